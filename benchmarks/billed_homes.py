"""Homes from bills: how well they are recovered, and what 100,000 customers cost.

    python benchmarks/billed_homes.py [recovery] [massachusetts] [scale]

`massachusetts` needs the reference data in ../shared/meters.
"""

import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from gasdr.base.units import CONDUCTANCE, from_kelvin

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))

import simulated_bills as truth  # noqa: E402
from billed import fit_table, known_figures, lived_in, massachusetts, snap_errors  # noqa: E402

DAYS = 2 * 365 + 20


def recovery(folder: Path) -> None:
    homes, outdoor_k = lived_in(560), truth.climate(DAYS, seed=5)
    print(f"coldest day fitted: {from_kelvin(truth.by_day(outdoor_k).min(), 'C'):.1f} °C")
    for seasons in (False, True):
        gas_w, indoor_k = truth.burn(homes, outdoor_k, seasons)
        known = known_figures(homes, outdoor_k, indoor_k)
        for noise in (0.03, 0.08):
            bills = truth.bills_of(truth.by_day(gas_w), noise)
            found = fit_table(folder, bills, truth.daily_table(outdoor_k))
            fits, said = found.fits, []
            for name, true in known.items():
                stem, _, unit = name.partition("|")
                best, low, high = (fits[f"{stem}{part}_{unit}"] for part in ("", "_low", "_high"))
                error = best - true if unit == "k" else 100 * (best / true - 1)
                covered = ((low <= true) & (true <= high)).mean()
                said.append(
                    f"{stem} {error.median():+.1f} ± {error.std():.1f}, {covered:.0%} within"
                )
            burnt = truth.burn(found.houses, outdoor_k)[0].sum() / gas_w.sum() - 1
            day, hour = snap_errors(homes, found.houses)
            print(f"seasons {seasons}, noise {noise:.0%}, {fits['accepted'].sum()} fitted:")
            print(f"  {'; '.join(said)}")
            print(f"  gas {burnt:+.1%}; snap's peak day {day:+.1%}, peak hour {hour:+.1%}")


def ten_homes(folder: Path) -> None:
    fits, theirs = massachusetts(folder, ROOT.parent / "shared/meters")
    ours = {
        f"ua{part}": CONDUCTANCE[-1].from_si(fits[f"ua{part}_w_k"])
        for part in ("", "_low", "_high")
    }
    table = theirs[["id", "their_ua_btu_h_f", "their_balance_f"]].assign(
        **ours,
        apart_pct=100 * (ours["ua"] / theirs["their_ua_btu_h_f"] - 1),
        balance_f=from_kelvin(fits["balance_point_k"], "F"),
        **fits[["bills", "held_out_error_pct", "coldest_bill_error_pct", "reason"]],
    )
    print(table.round(1).to_string(index=False))


def _timed(folder: Path) -> tuple[float, float, int]:
    fit_table(folder / "small")  # compiles
    start = time.process_time()
    houses = fit_table(folder).houses
    seconds = time.process_time() - start
    # Unlike getrusage, this leaves out the process that started this one. It needs Linux.
    peak_kb = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return seconds, int(peak_kb) / 1024, len(houses)


def _write(folder: Path, customers: int) -> int:
    """Two years of bills each, with a name and an address in every row."""
    outdoor_k, random = truth.climate(DAYS), np.random.default_rng(0)
    slope, balance, base = random.uniform((100, 284, 200), (700, 291, 900), (1000, 3)).T
    daily_w = base + slope * np.maximum(balance - truth.by_day(outdoor_k)[:, None], 0)
    folder.mkdir(exist_ok=True)
    truth.daily_table(outdoor_k).to_csv(folder / "weather.csv", index=False)
    rows = 0
    with (folder / "bills.csv").open("w", encoding="utf-8") as file:
        for first in range(0, customers, 1000):
            bills = truth.bills_of(daily_w, 0.06, first)
            bills = bills.assign(
                id=bills["id"] + first, name="A Customer", address="100 Any Street"
            )
            bills.to_csv(file, index=False, header=not first)
            rows += len(bills)
    return rows


def scale(folder: Path) -> None:
    _write(folder / "small", 1000)
    for customers in (10_000, 100_000):
        rows = _write(folder, customers)
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            seconds, megabytes, houses = fresh.submit(_timed, folder).result()
        print(f"{rows:,} bills to {houses:,} houses: {seconds:.1f} CPU s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    parts = {"recovery": recovery, "massachusetts": ten_homes, "scale": scale}
    for name in sys.argv[1:] or parts:
        with TemporaryDirectory() as temporary:
            parts[name](Path(temporary))
