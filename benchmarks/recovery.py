"""How well fits recover simulated homes, and how often their intervals hold the truth."""

import sys
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from gasdr.houses.logs.fit.each_home import fit_log
from gasdr.houses.logs.fit.table import interval_names
from gasdr.houses.logs.reading.log_file import LogFile
from gasdr.houses.logs.reading.series import read_log
from gasdr.houses.logs.settings import Logs

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from simulated_logs import ZONE, TrueHome, as_plain, simulate

HOMES = 20
NAMES = ("time_constant_h", "air_share", "lift_k", "coupling_ratio", "gain_k", "sun_k")
# Minutes between readings, and what differs from a home with a setback and light draughts.
CASES = {
    "five minutes": (5, {}),
    "hourly": (60, {}),
    "draughty": (5, {"draughts_k": 3}),
    "no setback": (5, {"night_drop_k": 0}),
}


def main() -> None:
    for case, (minutes, changes) in CASES.items():
        rng, errors, covered = np.random.default_rng(1), [], []
        for seed in range(1000, 1000 + HOMES):
            home = TrueHome(
                *rng.uniform([25, 0.15, 3, 50, 2, 2], [70, 0.4, 8, 80, 5, 6]), **changes
            )
            readings = simulate(home, seed, 90, "2023-01-01").resample(f"{minutes}min").mean()
            readings["heat_s"] *= minutes / 5
            log = read_log([LogFile(as_plain(readings).encode(), case)], ZoneInfo(ZONE), None)
            row = fit_log(log, Logs(file=case))
            errors.append([abs(row[name] / getattr(home, name) - 1) for name in NAMES[:3]])
            for name in NAMES:
                low, high = interval_names(name)
                covered.append(row[low] <= getattr(home, name) <= row[high])
        medians = ", ".join(f"{error:.1%}" for error in np.median(errors, axis=0))
        print(
            f"{case:12}  median error of time constant, air share and lift: {medians}; all within "
            f"10 % in {(np.max(errors, axis=1) <= 0.1).sum()} of {HOMES}; "
            f"covered {np.mean(covered):.0%}"
        )


if __name__ == "__main__":
    main()
