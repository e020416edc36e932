"""Every run, and what a utility asks of each setting."""

import pandas as pd

from gasdr.base.units import FAHRENHEIT_PER_KELVIN
from gasdr.presentation.selection import drawn, featured, featured_rule
from gasdr.presentation.tables.table import RUN_COLUMNS, VIOLATIONS, Column, Exhibit, grouped
from gasdr.presentation.tables.trust import DEVIATION, OPTIMALITY, with_optimality
from gasdr.presentation.view import View
from gasdr.results.verdict import CYCLING_K

# The gas table's CSV file has each amount in kg and in therms, whatever a reader is shown.
_GAS_KEYS = (
    *("gas_saved_net_kg", "gas_saved_net_pct", "gas_saved_net_therms", "cost_saved_net"),
    *("co2_saved_net_kg", "gas_saved_kg", "gas_deferred_kg", "gas_kg", "gas_therms", "cost"),
)
_COMFORT_KEYS = (
    *("degree_hours_deg", "degree_hours_added_deg", "coldest_indoor_deg"),
    *("coldest_indoor_change_deg", "homes_below_safety", "homes_below_safety_added", "safe"),
)


def every_run(view: View) -> Exhibit:
    columns = [
        *RUN_COLUMNS,
        Column("peak_kg_h", f"Peak ({view.flow_unit})", 2, unit=view.gas),
        Column("gas_kg", f"Gas ({view.gas.name})", 2, unit=view.gas),
        *grouped(
            f"Deviation ({view.degrees})",
            ("deviation_mean_deg", "Mean", 2),
            ("deviation_median_deg", "Median", 2),
            ("deviation_max_deg", "Worst", 2),
        ),
        OPTIMALITY,
        VIOLATIONS,
    ]
    caption = f"The peak is the largest {view.step_words} total flow. {DEVIATION}"
    rows = with_optimality(view.runs)
    return Exhibit("runs", "Every run", caption, rows, columns, technical=True)


def over_seeds(
    view: View,
    name: str,
    title: str,
    caption: str,
    columns: list[Column],
    rows: pd.DataFrame,
    csv_keys: tuple[str, ...] = (),
) -> Exhibit | None:
    """A table of settings. How far each is optimal is left to its CSV file."""
    if rows.empty:
        return None
    if rows["seeds"].max() > 1:
        caption += " Over several seeds, a cell is the mean ± the sample standard deviation."
        columns, csv_keys = [Column("seeds", "Seeds", 0), *columns], ("seeds", *csv_keys)
    columns = [*RUN_COLUMNS, *columns]
    keys = ("setting", *csv_keys, *(column.key for column in columns), OPTIMALITY.key)
    return Exhibit(name, title, caption, with_optimality(rows), columns, csv_keys=keys)


def gas(view: View) -> Exhibit | None:
    report, unit = view.report, view.gas
    columns = [
        *grouped(
            "Really saved",
            Column("gas_saved_net_kg", unit.name, 2, unit=unit),
            ("gas_saved_net_pct", "%", 2),
            ("cost_saved_net", f"Cost ({report.currency})", 2),
            ("co2_saved_net_kg", "CO₂ (kg)", 2),
        ),
        *grouped(
            "Less than baseline",
            Column("gas_saved_kg", unit.name, 2, unit=unit),
            Column("gas_deferred_kg", "Of it, deferred", 2, unit=unit),
        ),
        *grouped(
            "Burnt",
            Column("gas_kg", unit.name, 1, unit=unit),
            ("cost", f"Cost ({report.currency})", 2),
            ("co2_kg", "CO₂ (kg)", 1),
        ),
    ]
    caption = (
        "Deferred gas would warm the homes to the baseline's temperatures at the end of the run, "
        f"so it is not a real saving. A therm costs {report.price_per_therm:g} {report.currency} "
        f"and gives {report.co2_kg_per_therm:g} kg of CO₂."
    )
    title = "Gas, cost and CO₂ against the baseline"
    return over_seeds(view, "gas", title, caption, columns, view.settings, _GAS_KEYS)


def peaks(view: View) -> Exhibit | None:
    def flow(key: str) -> Column:
        return Column(f"{key}_kg_h", view.flow_unit, 2, unit=view.gas)

    settings = view.settings
    columns = [
        *grouped("Hourly peak", flow("peak_hourly"), ("peak_hourly_cut_pct", "Cut (%)", 1)),
        *grouped(f"{view.step_words} peak", flow("peak"), ("peak_cut_pct", "Cut (%)", 1)),
    ]
    caption = "A negative cut is a higher peak. Pipes buffer spikes much shorter than an hour."
    if settings["cap_kg_h"].notna().any():
        columns += grouped("Cap", flow("cap"))
    if settings["rebound_peak_kg_h"].notna().any():
        columns += grouped("Rebound", flow("rebound_peak"), ("rebound_pct", "Over baseline (%)", 1))
        caption += (
            f" The rebound is the {view.step_words} peak in the {view.report.rebound_hours:g} h "
            "after the run's event or, if it has none, after its scenario's earliest-ending one."
        )
    if settings["peak_gas_day_kg"].notna().any():
        columns += grouped(
            "Peak gas day",
            Column("peak_gas_day_kg", view.gas.name, 1, unit=view.gas),
            ("peak_gas_day_cut_pct", "Cut (%)", 1),
        )
        if settings["peak_gas_day_part_hours"].notna().any():
            columns += grouped("Peak gas day", ("peak_gas_day_part_hours", "In the run (h)", 0))
        if view.runs.eval("peak_gas_day_missed & peak_gas_day_kg.notna()").any():
            caption += " A heavier gas day than the one shown lies mostly outside the run."
    return over_seeds(view, "peaks", "Peaks against the baseline", caption, columns, settings)


def relief(view: View) -> Exhibit | None:
    rows = view.settings[view.settings["run"] != view.settings["baseline_run"]]
    is_simple = [view.words.controllers[name].needs_only_set_points for name in rows["controller"]]
    rows = rows.assign(needs=["Set points" if each else "Direct control" for each in is_simple])
    per_home = [Column("peak_hour_relief_per_home_kg", "Peak hour", 3, unit=view.gas)]
    if rows["peak_day_relief_per_home_kg"].notna().any():
        per_home.append(Column("peak_day_relief_per_home_kg", "Peak gas day", 3, unit=view.gas))
    columns = [
        Column("needs", "Needs"),
        Column("homes_taking_part", "Homes taking part", 0),
        *grouped(f"Relief for each ({view.gas.name})", *per_home),
        VIOLATIONS,
    ]
    caption = (
        "Relief is the baseline's gas less the programme's, so a negative one is more gas. Any "
        "smart thermostat takes set points. Direct control switches each furnace at every step."
    )
    return over_seeds(view, "relief", "Relief for each enrolled home", caption, columns, rows)


def comfort(view: View) -> Exhibit | None:
    digits = int(view.settings["seeds"].max() > 1)
    columns = [
        *grouped(
            f"Shortfall ({view.degrees})",
            ("shortfall_mean_deg", "Mean", 1),
            ("shortfall_max_deg", "Worst", 1),
        ),
        Column("degree_hours_added_deg", f"Added ({view.degrees}·h)", 1),
        Column("coldest_indoor_deg", f"Coldest home ({view.degrees})", 1),
        *grouped(
            f"Homes below {view.safety_words}",
            ("homes_made_unsafe", "Made so", digits),
            ("homes_cold_anyway", "Cold anyway", 0),
        ),
        Column("safe", "Safe"),
        *grouped("Recovery", ("recovery_hours", "Hours", 1), ("recovered", "By the end", None)),
        VIOLATIONS,
    ]
    caption = (
        "A home's shortfall is the furthest that it falls below what an ideal thermostat would "
        "give it. The degree-hours that are added to the baseline's are a mean over homes. A "
        f"setting is safe if, on every seed, it takes no home below {view.safety_words}, and none "
        f"that is below that anyway over {CYCLING_K * view.per_kelvin:g} {view.degrees} lower. "
        "Recovery is counted from the coldest moment."
    )
    title = "Who gets cold"
    return over_seeds(view, "comfort", title, caption, columns, view.settings, _COMFORT_KEYS)


def _by_type(view: View, rows: pd.DataFrame, types: pd.Series) -> pd.DataFrame:
    rows = rows.assign(
        type=types.array.take(rows["house"].to_numpy()),
        deviation=view.difference(rows["deviation_f"]),
        degree_hours=view.difference(rows["degree_hours_k"] * FAHRENHEIT_PER_KELVIN),
        coldest=view.temperature(rows["coldest_k"]),
        shortfall=rows["shortfall_k"] * view.per_kelvin,
        below=rows["coldest_k"] < view.report.safety_temperature_k,
    )
    return rows.groupby(["run", "type"], sort=False, as_index=False).agg(
        homes=("house", "size"),
        deviation_mean_deg=("deviation", "mean"),
        deviation_max_deg=("deviation", "max"),
        degree_hours_deg=("degree_hours", "mean"),
        coldest_indoor_deg=("coldest", "min"),
        homes_below_safety=("below", "sum"),
        shortfall_max_deg=("shortfall", "max"),
    )


def dwelling_types(view: View) -> Exhibit:
    wanted = ["house", "deviation_f", "coldest_k", "degree_hours_k", "shortfall_k"]
    by_type = pd.concat(
        _by_type(view, part, view.types(seed))
        for seed, runs in view.runs.groupby("house_seed", dropna=False)["run"]
        for part in view.in_parts("house_results", runs.tolist(), wanted)
    )
    rows = view.runs[["run", "weather", "setting", "programme", "baseline_run"]].merge(
        by_type, on="run"
    )
    usual = by_type.set_index(["run", "type"])["deviation_mean_deg"].rename("usual")
    rows = rows.join(usual, on=["baseline_run", "type"])
    rows["deviation_mean_added_deg"] = rows["deviation_mean_deg"] - rows["usual"]
    columns = [
        *RUN_COLUMNS,
        Column("type", "Dwelling type"),
        Column("homes", "Homes", 0),
        *grouped(
            f"Deviation ({view.degrees})",
            ("deviation_mean_deg", "Mean", 2),
            ("deviation_mean_added_deg", "Added", 2),
            ("deviation_max_deg", "Worst", 2),
        ),
        Column("degree_hours_deg", f"Degree-hours ({view.degrees}·h)", 1),
        Column("coldest_indoor_deg", f"Coldest ({view.degrees})", 1),
        Column("homes_below_safety", f"Below {view.safety_words}", 0),
        Column("shortfall_max_deg", f"Worst shortfall ({view.degrees})", 1),
    ]
    shown = [setting["run"] for each in drawn(view) for setting in featured(view, each)]
    caption = f"Added is the mean deviation less the baseline's. {featured_rule(view)}"
    title = "Discomfort by dwelling type"
    return Exhibit("dwelling-types", title, caption, rows, columns, rows[rows["run"].isin(shown)])
