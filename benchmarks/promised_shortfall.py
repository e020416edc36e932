"""Writes the first tables of docs/validation.md: the promised shortfall beside the real one."""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from validation import CHECKOUT, PAGE, markdown, with_tables

sys.path.append(str(CHECKOUT / "tests"))
from safe_caps import PROMISED_K, Outcome, judge, ochre, simulated

OCHRE = CHECKOUT.parent / "shared" / "ochre"
# What differs from all twelve homes in the sunny snap, and the control step in seconds.
CASES = {
    "OCHRE's default air": ({}, 300),
    "Heavier air": ({"air": 20}, 300),
    "Windy and overcast": ({"snap": "windy"}, 300),
    "Default air, 600 s steps": ({}, 600),
    "Heavier air, 600 s steps": ({"air": 20}, 600),
    "Logs with no wind or sun": ({"measured": False}, 300),
    "Only the six with a setback": ({"setback": True}, 300),
    "Only the six without": ({"setback": False}, 300),
}
# Of eight homes. Seeds below 100 were seen while the method was chosen.
WITH_SETBACK = {"Half set back": 4, "None sets back": 0}
SEEDS = range(100, 110)


def signed(share: float) -> str:
    return f"{100 * share:+z.1f} %".replace("-", "−")


def number(value: float, digits: int, unit: str) -> str:
    return "" if np.isnan(value) else f"{value:.{digits}f} {unit}"


def falls(errors: pd.Series) -> list[str]:
    medians = errors.abs().groupby(level=0).median().reindex([True, False])
    return [number(100 * median, 0, "%") for median in medians]


def ochre_row(name: str, found: Outcome) -> list[str]:
    return [
        name,
        f"{found.cut_pct:.0f} %",
        f"{PROMISED_K} K",
        number(found.shortfall_k, 1, "K"),
        number(found.cap_kw, 0, "kW"),
        number(found.true_cap_kw, 0, "kW"),
        signed(found.gas_error),
        signed(found.peak_error),
        *falls(found.fall_errors),
    ]


def in_ochre(folder: Path) -> str:
    rows = []
    for name, (changes, step_s) in CASES.items():
        found = judge(ochre(OCHRE, **changes), folder, step_s)
        rows.append(ochre_row(name, found))
        print(*rows[-1], f"covered {found.falls_covered.mean():.0%}", sep=" | ", flush=True)
    header = "Case | Cut | Promised shortfall | Real shortfall | Named cap | Deepest safe cap | "
    return markdown(header + "Gas | Peak hour | Fall, with a setback | Fall, without", rows)


def in_other_homes(folder: Path) -> str:
    rows = []
    for name, count in WITH_SETBACK.items():
        fleets = [judge(simulated(folder, seed, with_setback=count), folder) for seed in SEEDS]
        real = np.array([each.shortfall_k for each in fleets])
        rows.append(
            [
                name,
                f"{(real <= PROMISED_K).sum()} of {len(real)}",
                f"{np.median(real):.1f} K ({real.min():.1f} to {real.max():.1f})",
                signed(max((each.gas_error for each in fleets), key=abs)),
                signed(max((each.peak_error for each in fleets), key=abs)),
                *falls(pd.concat(each.fall_errors for each in fleets)),
                f"{100 * np.mean([each.falls_covered for each in fleets]):.0f} %",
            ]
        )
        print(*rows[-1], real.round(2), sep=" | ", flush=True)
    header = "Logs | Promise kept | Real shortfall | Worst gas | Worst peak hour | "
    return markdown(header + "Fall, with a setback | Fall, without | Falls in their interval", rows)


def main() -> None:
    tables = {"ochre": in_ochre, "other homes": in_other_homes}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables)
    only = parser.parse_args().only
    if only != "other homes" and not OCHRE.is_dir():
        raise SystemExit(f"error: {OCHRE} is missing. Without it, give --only 'other homes'")
    with TemporaryDirectory() as folder:
        made = {name: make(Path(folder)) for name, make in tables.items() if only in (None, name)}
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8"), made), encoding="utf-8")


if __name__ == "__main__":
    main()
