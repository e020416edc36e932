"""The phrases that the answer's sentences, caveats and findings share."""

from collections.abc import Sequence

import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.measures import rounded
from gasdr.presentation.view import View
from gasdr.results.answer.standing import Standing
from gasdr.results.labels import counted
from gasdr.results.verdict import FLOW_ROUNDING

_BROKEN = {
    "comfort": "homes leave the comfort limits",
    "safety": "homes fall below the safety temperature",
    "cap": "the cap is passed",
    "supply": "a supply limit is passed",
    "pressure": "homes fall below the minimum pressure",
    "recovery": "homes have not recovered by the end of the run",
}


def joined(parts: Sequence[str]) -> str:
    """Such as `a, b and c`."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def change(cut_pct: float) -> str:
    if round(cut_pct, 1) == 0:
        return "is unchanged"
    return f"{'falls' if cut_pct > 0 else 'rises'} by {abs(cut_pct):.1f} %"


def difference(view: View, kelvin: float) -> str:
    return f"{kelvin * view.per_kelvin:.1f} {view.degrees}"


def temperature(view: View, kelvin: float) -> str:
    return f"{view.temperature(kelvin):z.1f} {view.degrees}"


def flow_number(view: View, kg_s: float) -> str:
    """Of all the dwellings represented, in the reader's unit an hour."""
    return rounded(kg_s * SECONDS_PER_HOUR * view.scale * view.gas.scale)


def flow(view: View, kg_s: float) -> str:
    whose = f" over {view.dwellings:,.0f} dwellings" if view.dwellings else ""
    return f"{flow_number(view, kg_s)} {view.gas.name} an hour{whose}"


def subject(view: View, setting: Standing) -> str:
    """The programme, with how many homes really take part in it."""
    run, details = view.run(setting.run), []
    if pd.notna(run["keep_pressure"]) and run["keep_pressure"]:
        details.append("a check on the pressure at every step")
    fewest, most = setting.homes_taking_part
    if fewest < view.house_count:
        homes = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
        details.append(f"{homes} of {view.house_count:,} homes taking part")
    return view.words.action(run["controller"]) + (f", with {joined(details)}," if details else "")


def _share_of_limit(pct: float) -> str:
    """Rounding must not make a limit that is passed look kept."""
    return f"{max(pct, 100.1):.1f} %" if 100 * FLOW_ROUNDING < pct < 101 else f"{pct:.0f} %"


def supply_used(setting: Standing, briefly: bool = False) -> str:
    used = {"hourly": setting.hourly_limit_used_pct, "gas day's": setting.gas_day_limit_used_pct}
    shares = {limit: _share_of_limit(pct) for limit, pct in used.items() if pct is not None}
    if briefly:
        return joined(list(shares.values()))
    return joined([f"{share} of the {limit} supply limit" for limit, share in shares.items()])


def limits_broken(violations: str) -> str:
    """From a cell of the summary's `violations`."""
    return joined([_BROKEN[limit] for limit in violations.split(",")])


def _with_figures(view: View, setting: Standing, limit: str) -> str:
    allowed = setting.comfort_limit_k
    if limit == "comfort" and allowed is not None and setting.shortfall_max_k > allowed:
        reached = difference(view, setting.shortfall_max_k)
        return f"homes fall up to {reached} short against a limit of {difference(view, allowed)}"
    if limit == "comfort":
        return "homes get warmer than the comfort limits allow"
    if limit == "safety":
        return f"it takes {counted(setting.homes_made_unsafe, 'home')} below {view.safety_words}"
    if limit == "cap":
        return f"the cap is passed by up to {setting.cap_passed_pct:.1f} %"
    if limit == "supply":
        return f"it takes {supply_used(setting)}"
    if limit == "pressure":
        homes = counted(setting.homes_below_minimum_pressure or 0, "home")
        return f"it leaves {homes} below the minimum pressure"
    return _BROKEN[limit]


def what_it_breaks(view: View, setting: Standing) -> str:
    """Every limit that any of its runs breaks, with the worst figure of each."""
    return joined([_with_figures(view, setting, limit) for limit in setting.violations])
