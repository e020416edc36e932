"""Calibration against measured and simulated meters, and what it costs.

    python benchmarks/calibration.py [prague] [recovery] [ochre] [speed]

`prague` downloads data that are for academic research only; set GASDR_MIRROR where there is no
network. `ochre` needs the reference data in ../shared/ochre.
"""

import resource
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from gasdr.notebook import run_study

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

import metered_town as towns  # noqa: E402
from measured_meters import ochre_errors, prague_scores  # noqa: E402


def prague(folder: Path) -> None:
    print(prague_scores().round(3).to_string())


def recovery(folder: Path) -> None:
    known = towns.town()
    rows = {"known": towns.known_figures(known)}
    for is_daily in (False, True):
        for noise in (0, 0.05):
            record, peak = towns.recovered(folder, known, noise, is_daily)
            name = f"{'daily' if is_daily else 'hourly'}, {noise:.0%} noise"
            rows[name] = towns.found_figures(record) | {"snap_peak_pct": 100 * peak}
    print(pd.DataFrame(rows).loc[[*rows["known"], "snap_peak_pct"]].round(3).to_string())


def ochre(folder: Path) -> None:
    print(ochre_errors(folder, ROOT.parent / "shared/ochre").round(1).to_string())


def speed(folder: Path) -> None:
    """From the files to the calibrated houses, with one short baseline run."""
    known = towns.town(5 * 365)
    default_steps = {"state_step_s": 60, "control_step_s": 180}
    for days, count in ((182, 500), (182, 500), (5 * 365, 500), (5 * 365, 5000)):
        meter = towns.meter_table(known.therms[: 24 * days])
        keys = towns.study_keys(folder, meter, known.outdoor_k[: 24 * days]) | default_steps
        keys["houses"]["generate"]["count"] = count
        keys["weather"]["snap"]["hours"] = 1
        start = time.process_time()
        run_study(keys, folder / "out")  # the first also loads the kernels
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        seconds = time.process_time() - start
        print(f"{len(meter):,} hours, {count:,} houses: {seconds:.1f} CPU s, {megabytes:.0f} MB")


if __name__ == "__main__":
    parts = {"prague": prague, "recovery": recovery, "ochre": ochre, "speed": speed}
    for name in sys.argv[1:] or parts:
        with TemporaryDirectory() as temporary:
            parts[name](Path(temporary))
