"""The one reduction of a setting's runs, over winters, draws and assumptions alike."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from gasdr.base.units import FAHRENHEIT_PER_KELVIN, SECONDS_PER_HOUR, to_kelvin
from gasdr.control.run import Run
from gasdr.results.answer.standing import Standing
from gasdr.results.common_cap import failures_allowed
from gasdr.results.metrics.peaks import flattening_pct
from gasdr.results.verdict import limits_in
from gasdr.study.criteria import criteria_of
from gasdr.study.schema import Study

Row = Mapping[str, Any]  # of the summary, with None for a null
_PEAK = "peak_hourly_kg_s"


class _OverWinters:
    """Runs that differ only in their winter, or a single run."""

    def __init__(self, own: list[Row], rows: Mapping[str, Row], worst_scenario: str) -> None:
        self.peak = max(row[_PEAK] for row in own)
        self.baseline_peak = max(rows[row["baseline_run"]][_PEAK] for row in own)
        self.baseline_day_mean = max(row["baseline_day_mean_kg_s"] or 0 for row in own)
        self.row = max(own, key=lambda row: (row["weather"] == worst_scenario, row[_PEAK]))

    @property
    def cut_pct(self) -> float | None:
        """Of the highest hourly peak in any of the winters."""
        usual = self.baseline_peak
        return 100 * (usual - self.peak) / usual if usual else None


def reduce_runs(
    study: Study, runs: Sequence[Run], rows: Mapping[str, Row], worst_scenario: str
) -> Standing:
    """`rows` is the summary, by run."""
    own = [rows[run.name] for run in runs]

    def extreme(pick: Callable[..., Any], key: str) -> Any:
        return pick((row[key] for row in own if row.get(key) is not None), default=None)

    alike: dict[str, list[Row]] = {}
    for run, row in zip(runs, own, strict=True):
        alike.setdefault(run.name.removeprefix(run.weather), []).append(row)
    variants = [_OverWinters(each, rows, worst_scenario) for each in alike.values()]
    variants.sort(key=lambda variant: variant.cut_pct or 0)
    least, lead = variants[0], variants[0].row
    day = least.baseline_day_mean
    draws = {row["house_seed"] for row in own}
    failing = {row["house_seed"] for row in own if row["violations"]}
    saving = min(own, key=lambda row: row["gas_saved_net_pct"] or 0)
    homes, has_peak_day = lead["homes_taking_part"], not lead["peak_gas_day_missed"]
    relief_kg = (least.baseline_peak - least.peak) * SECONDS_PER_HOUR
    return Standing(
        run=lead["run"],
        violations=limits_in(row["violations"] for row in own),
        is_acceptable=len(failing) <= failures_allowed(len(draws), study.safe_share),
        peak_hourly_cut_pct=least.cut_pct,
        shortfall_max_k=(extreme(max, "shortfall_taking_part_max_f") or 0) / FAHRENHEIT_PER_KELVIN,
        runs=[run.name for run in runs],
        baseline_run=lead["baseline_run"],
        mass_factor=lead["mass_factor"],
        draws=len(draws),
        draws_within_limits=len(draws) - len(failing),
        comfort_limit_k=criteria_of(study, runs[0]).max_shortfall_k,
        cap_kg_s=lead["cap_kg_s"],
        baseline_peak_hourly_kg_s=least.baseline_peak,
        peak_hourly_kg_s=least.peak,
        peak_hourly_cut_most_pct=variants[-1].cut_pct,
        peak_hourly_cut_any_winter_pct=extreme(min, "peak_hourly_cut_pct"),
        baseline_peak_ratio=least.baseline_peak / day if day else None,
        flattening_cut_pct=flattening_pct(least.peak, least.baseline_peak, day) if day else None,
        gas_burnt_change_pct=lead["gas_burnt_change_pct"],
        gas_deferred_pct=lead["gas_deferred_pct"],
        peak_gas_day_cut_pct=lead["peak_gas_day_cut_pct"] if has_peak_day else None,
        peak_gas_day_part_hours=lead["peak_gas_day_part_hours"],
        peak_hour_relief_per_home_kg=relief_kg / homes if homes else None,
        peak_day_relief_per_home_kg=lead["peak_day_relief_per_home_kg"] if has_peak_day else None,
        least_saving_run=saving["run"],
        gas_saved_net_pct=saving["gas_saved_net_pct"],
        homes_taking_part=(extreme(min, "homes_taking_part"), extreme(max, "homes_taking_part")),
        coldest_indoor_k=to_kelvin(extreme(min, "coldest_indoor_f"), "F"),
        recovery_hours=extreme(max, "recovery_hours"),
        homes_made_unsafe=extreme(max, "homes_made_unsafe"),
        homes_cold_anyway=extreme(max, "homes_cold_anyway"),
        homes_overriding=extreme(max, "homes_overriding"),
        cap_passed_pct=extreme(max, "cap_passed_pct"),
        hourly_limit_used_pct=extreme(max, "hourly_limit_used_pct"),
        gas_day_limit_used_pct=extreme(max, "gas_day_limit_used_pct"),
        lowest_pressure_bar=extreme(min, "lowest_pressure_bar"),
        homes_below_minimum_pressure=extreme(max, "homes_below_minimum_pressure"),
        hours_below_minimum_pressure=extreme(max, "hours_below_minimum_pressure"),
    )
