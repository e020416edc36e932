"""Tables of the features that only some studies use."""

from operator import attrgetter

import pandas as pd

from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.presentation.selection import PEAK_CUT
from gasdr.presentation.tables.table import RUN_COLUMNS, VIOLATIONS, Column, Exhibit, grouped
from gasdr.presentation.tables.utility import over_seeds
from gasdr.presentation.view import View
from gasdr.results.labels import counted, listed

_CUT = Column(PEAK_CUT, "Hourly peak cut (%)", 1)


def _shortfall(view: View) -> Column:
    return Column("shortfall_max_deg", f"Worst shortfall ({view.degrees})", 1)


def _having(view: View, key: str) -> pd.DataFrame:
    return view.settings[view.settings[key].notna()]


def frontier(view: View) -> Exhibit | None:
    if (rows := view.frontier) is None:
        return None
    names = view.runs.set_index("run")[["setting", "programme"]]
    rows = rows.join(names, on="run").assign(
        limit_deg=rows["max_shortfall_k"] * view.per_kelvin,
        cap_kg_h=rows["cap_kg_s"] * SECONDS_PER_HOUR,
        peak_hourly_kg_h=rows["peak_hourly_kg_s"] * SECONDS_PER_HOUR,
    )
    ceiling = "Ceiling" + rows["baseline_run"].map(names["setting"]).str.removeprefix("Baseline")
    rows = rows.fillna({"setting": ceiling, "programme": ceiling})
    columns = [
        *RUN_COLUMNS,
        Column("limit_deg", f"Limit ({view.degrees})", 1),
        Column("cap_kg_h", f"Cap ({view.flow_unit})", 2, unit=view.gas),
        *grouped(
            "Hourly peak",
            Column("peak_hourly_kg_h", view.flow_unit, 2, unit=view.gas),
            (PEAK_CUT, "Cut (%)", 1),
            ("share_of_ceiling_pct", "Of ceiling (%)", 0),
        ),
        Column("within_limits", "Within limits"),
        Column("recovered", "Recovered"),
        Column("recovery_hours", "Recovery (h)", 1),
        VIOLATIONS,
    ]
    caption = (
        "The deepest cap that was found for each limit on the shortfall. The ceiling is a proven "
        "bound: no controller that keeps the limits can cut the hourly peak further."
    )
    return Exhibit("frontier", "The deepest safe caps", caption, rows, columns)


def winters(view: View) -> Exhibit | None:
    if (rows := view.winters) is None:
        return None
    flows = {
        "cap_every_winter": "Cap, every winter",
        "cap_nine_in_ten": "Cap, nine of ten",
        "baseline_peak_hourly": "Highest baseline peak",
    }
    rows = rows.join(view.runs.set_index("run")[["setting", "programme"]], on="run").assign(
        **{f"{key}_kg_h": rows[f"{key}_kg_s"] * SECONDS_PER_HOUR for key in flows}
    )
    columns = [
        Column("winters", "Scenario"),
        Column("setting", "Setting"),
        *grouped(
            "Winters",
            ("winters_counted", "Counted", 0),
            ("winters_with_safe_cap", "With a safe cap", 0),
            ("winters_not_recovered", "Not recovered", 0),
            ("worst_winter", "Worst", None),
        ),
        *grouped(
            f"Gas flow ({view.flow_unit})",
            *(Column(f"{key}_kg_h", text, 2, unit=view.gas) for key, text in flows.items()),
        ),
    ]
    left_out = [year for each in view.study["winters"].values() for year in each["left_out"]]
    caption = (
        "The caps that kept homes comfortable and safe when they were replayed in each winter. "
        "Supply limits and pressure are not counted here."
    )
    if left_out:
        caption += f" Left out for too little data: {listed(left_out, 10)}."
    return Exhibit("winters", "Caps over many winters", caption, rows, columns)


def mass(view: View) -> Exhibit | None:
    settings = [
        setting
        for answer in view.answers
        if answer.named and answer.other_masses
        for setting in sorted([answer.named, *answer.other_masses], key=attrgetter("mass_factor"))
    ]
    if not settings:
        return None
    columns = [
        Column("mass_factor", "Mass factor", 2),
        _CUT,
        _shortfall(view),
        Column("coldest_indoor_deg", f"Coldest home ({view.degrees})", 1),
        VIOLATIONS,
    ]
    caption = "The answer's programme, with the same cap, when every home stores less or more heat."
    rows = view.settings.loc[view.setting_of[[setting.run for setting in settings]]]
    return over_seeds(view, "mass", "How the answer moves with mass", caption, columns, rows)


def draws(view: View) -> Exhibit | None:
    if view.draw_count == 1:
        return None
    names = [name for answer in view.answers for name in (answer.named or answer.baseline).runs]
    columns = [
        *RUN_COLUMNS,
        Column("peak_hourly_kg_h", f"Hourly peak ({view.flow_unit})", 2, unit=view.gas),
        _CUT,
        Column("gas_saved_net_pct", "Real saving (%)", 2),
        _shortfall(view),
        Column("coldest_indoor_deg", f"Coldest home ({view.degrees})", 1),
        VIOLATIONS,
    ]
    caption = (
        "The answer's programme on each draw of the houses, against that draw's own baseline. The "
        "baseline stands where no programme qualifies."
    )
    rows = view.runs[view.runs["run"].isin(names)]
    return Exhibit("draws", "How the answer moves between draws", caption, rows, columns)


def pressure(view: View) -> Exhibit | None:
    if not view.has_network:
        return None
    unit = view.pressure
    columns = [
        *RUN_COLUMNS,
        *grouped(
            "Lowest pressure",
            Column("lowest_pressure_bar", unit.name, 3, unit=unit),
            ("lowest_pressure_hour", "At hour", 1),
            ("lowest_pressure_node", "At node", None),
        ),
        *grouped(
            "Below the minimum",
            ("homes_below_minimum_pressure", "Homes", 0),
            ("hours_below_minimum_pressure", "Hours", 1),
        ),
        Column("homes_unserved", "Homes unserved", 0),
        _CUT,
        Column("gas_saved_net_pct", "Real saving (%)", 2),
        _shortfall(view),
    ]
    caption = (
        f"Pressures are gauge, and the minimum is {view.minimum_bar * unit.scale:g} {unit.name}. A "
        "home is unserved if the pipes cannot deliver its gas at all."
    )
    return Exhibit("pressure", "Pressure in the network", caption, view.runs, columns)


def overrides(view: View) -> Exhibit | None:
    columns = [
        Column("homes_overriding", "Homes overriding", 0),
        *grouped("Hourly peak cut", (PEAK_CUT, "%", 1), ("override_cost_pct", "Points lost", 1)),
        *grouped(
            "Cap passed",
            ("cap_passed_first_hour", "First at hour", 1),
            ("cap_passed_hours", "For (h)", 1),
            ("cap_passed_pct", "By (%)", 1),
        ),
    ]
    caption = (
        "When people turn the heat back up is your assumption. The points lost are against the "
        "same setting with no overrides."
    )
    rows = _having(view, "tolerance_k")
    return over_seeds(view, "overrides", "What overrides cost", caption, columns, rows)


def margins(view: View) -> Exhibit | None:
    columns = [
        Column("margin_cost_kg", f"Gas that it costs ({view.gas.name})", 2, unit=view.gas),
        Column("homes_outside_band", "Homes outside their band", 1),
        _shortfall(view),
        _CUT,
    ]
    caption = "Against the same setting with no margin, deferred gas counted."
    rows = _having(view, "margin_cost_kg")
    return over_seeds(view, "margins", "The margin for a wrong forecast", caption, columns, rows)


def economics(view: View) -> Exhibit | None:
    if "programme_cost" not in view.settings:
        return None
    rows, money = _having(view, "programme_cost"), view.report.currency
    columns = [
        Column("programme_cost", f"Incentives ({money})", 0),
        *grouped(
            f"A therm of relief costs ({money})",
            ("cost_per_peak_hour_therm", "Peak hour", 2),
            ("cost_per_peak_day_therm", "Peak day", 2),
        ),
        Column("break_even_incentive", f"Break-even incentive ({money})", 2),
        *grouped(
            f"Change in a home's bill ({money})",
            ("bill_change_mean", "Mean", 2),
            ("bill_change_min", "Least", 2),
            ("bill_change_max", "Most", 2),
        ),
    ]
    report = view.report
    caption = (
        f"Each home that takes part is paid {report.incentive_per_home:g} {money}, which its bill "
        f"counts. A therm of relief is valued at {report.peak_hour_value_per_therm:g} {money} in "
        f"the peak hour and {report.peak_day_value_per_therm:g} on the peak gas day. A dash means "
        "that there is no relief. bills.parquet has every home."
    )
    return over_seeds(view, "economics", "Cost of relief, and bills", caption, columns, rows)


def represented(view: View) -> Exhibit | None:
    if not view.dwellings:
        return None
    gas, amount = view.gas, view.gas.name
    columns = [
        Column("peak_hourly_kg_h", f"Hourly peak ({view.flow_unit})", 0, unit=gas),
        Column("peak_gas_day_kg", f"Peak gas day ({amount})", 0, unit=gas),
        Column("gas_kg", f"Burnt ({amount})", 0, unit=gas),
        *grouped(
            "Really saved",
            Column("gas_saved_net_kg", amount, 0, unit=gas),
            ("cost_saved_net", f"Cost ({view.report.currency})", 0),
            ("co2_saved_net_kg", "CO₂ (kg)", 0),
        ),
        Column("homes_made_unsafe", "Dwellings made unsafe", 0),
    ]
    keys = [column.key + suffix for column in columns for suffix in ("", "_sd")]
    rows = view.settings.assign(**view.settings[keys] * view.scale)
    caption = (
        f"Scaled up from {counted(view.house_count, 'simulated home')}, which all other tables "
        "describe. So many real homes would have a smoother peak."
    )
    title = f"Totals for the {view.dwellings:,.0f} dwellings represented"
    return over_seeds(view, "represented", title, caption, columns, rows)
