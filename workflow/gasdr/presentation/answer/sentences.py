"""An answer in a few plain sentences."""

from collections.abc import Iterator

from gasdr.presentation.answer.phrases import (
    change,
    difference,
    flow,
    flow_number,
    joined,
    subject,
    supply_used,
    temperature,
    what_it_breaks,
)
from gasdr.presentation.answer.sending import what_to_send
from gasdr.presentation.view import View
from gasdr.results.answer.choice import LEAST_GAIN_PCT
from gasdr.results.answer.standing import Answer, Standing
from gasdr.results.labels import counted, listed

_UNSEEN_K = 0.05


def _winters_of(view: View, setting: Standing) -> int:
    return len({view.run(name)["weather"] for name in setting.runs})


def _in_winters(view: View, answer: Answer, setting: Standing) -> str:
    """Such as `the 3 winters`, or nothing if it was run in one scenario."""
    count, every = _winters_of(view, setting), len(view.years(answer.weather))
    if count == 1:
        return ""
    return f"the {count} winters" if count == every else f"{count} of the {every} winters"


def _winters_not_tried(view: View, answer: Answer, setting: Standing) -> Iterator[str]:
    """A controller's `weather` may leave out winters, and then nothing is known of it there."""
    years, own = view.years(answer.weather), {view.run(name)["weather"] for name in setting.runs}
    if untried := [year for scenario, year in years.items() if scenario not in own]:
        text = f"It was not tried in the winter{'s' if untried[1:] else ''} of {listed(untried, 5)}"
        if answer.worst_scenario not in own:
            text += f"; {years[answer.worst_scenario]} has the highest peak of all"
        yield f"{text}."


def _variations(view: View, setting: Standing) -> str:
    """What its runs differ in, besides the winter."""
    parts = [f"{setting.draws} draws of the homes"] if setting.draws > 1 else []
    if len(setting.runs) > setting.draws * _winters_of(view, setting):
        parts.append("the assumptions that the study lists")
    return " and ".join(parts)


def _peak(view: View, answer: Answer, named: Standing) -> str:
    least, most = named.peak_hourly_cut_pct or 0, named.peak_hourly_cut_most_pct or 0
    peak = "the gas burnt in the peak hour"
    if winters := _in_winters(view, answer, named):
        peak = f"the gas burnt in the highest peak hour of {winters}"
    effect, spread = f"{'cuts' if least > -LEAST_GAIN_PCT else 'raises'} {peak}", ""
    if round(least, 1) != round(most, 1):
        spread = f" at worst (a cut of {most:z.1f} % at best, over {_variations(view, named)})"
    before = flow_number(view, named.baseline_peak_hourly_kg_s)
    return (
        f"{subject(view, named)} {effect} by {abs(least):.1f} %{spread}, from {before} to "
        f"{flow(view, named.peak_hourly_kg_s)}."
    )


def cap_for_nine_winters_in_ten(view: View, answer: Answer, named: Standing) -> float | None:
    """In kg/s, if it is below the answer's cap and winters are all that the runs differ in."""
    if view.winters is None or _variations(view, named):
        return None
    rows = view.winters[view.winters["winters"] == answer.weather]
    own = view.programme(view.run(named.run), ["common_cap"])
    for run, cap in zip(rows["run"], rows["cap_nine_in_ten_kg_s"], strict=True):
        if view.programme(view.run(run)) == own and cap < (named.cap_kg_s or 0):
            return cap
    return None


def _one_cap(view: View, answer: Answer, named: Standing) -> Iterator[str]:
    if named.cap_kg_s is None or len(named.runs) == 1:
        return
    over = joined(list(filter(None, [_in_winters(view, answer, named), _variations(view, named)])))
    cap = f"{flow_number(view, named.cap_kg_s)} {view.gas.name} an hour"
    text = f"One cap, {cap}, was tried over {over}"
    if lower := cap_for_nine_winters_in_ten(view, answer, named):
        text += f"; {flow_number(view, lower)} keeps homes comfortable in nine winters of ten"
    yield f"{text}."
    if named.cap_kg_s > named.baseline_peak_hourly_kg_s:
        yield "It is above that peak hour, but holds at every control step."


def _breaches(view: View, named: Standing) -> Iterator[str]:
    if named.violations and named.is_acceptable:
        others = named.draws - named.draws_within_limits
        yield (
            f"It keeps every limit on {named.draws_within_limits} of the {named.draws} draws; on "
            f"the other{'' if others == 1 else f' {others}'}, {what_it_breaks(view, named)}."
        )
    elif named.violations:
        yield (
            "No programme that was tried keeps both the minimum pressure and every other limit; "
            "of those that keep the others, this one comes nearest."
        )


def comfort_limit_taken(view: View, setting: Standing) -> str:
    limits = (view.study["settings"]["frontier"] or {}).get("max_shortfall_k", [])
    if len(limits) < 2 or setting.comfort_limit_k is None:
        return ""
    taken = difference(view, setting.comfort_limit_k)
    return f" (the comfort limit taken is {taken}, of the {len(limits)} listed)"


def _comfort(view: View, answer: Answer, setting: Standing) -> str:
    who = (
        "No home" if setting.homes_taking_part[0] == view.house_count else "No home that takes part"
    )
    hours, recovery = setting.recovery_hours, ""
    if hours and "recovery" not in setting.violations:
        recovery = f", and homes recover in {hours:.1f} h"
    as_usual = abs(setting.coldest_indoor_k - answer.baseline.coldest_indoor_k) < _UNSEEN_K
    anyway = " with or without it" if as_usual and setting.homes_cold_anyway else ""
    return (
        f"{who} falls more than {difference(view, setting.shortfall_max_k)} below what an ideal "
        f"thermostat would give it{comfort_limit_taken(view, setting)}. The coldest home reaches "
        f"{temperature(view, setting.coldest_indoor_k)}{anyway}{recovery}."
    )


def _gas(view: View, answer: Answer, named: Standing) -> Iterator[str]:
    year = view.years(answer.weather).get(view.run(named.run)["weather"])
    start = "Gas" if year is None else f"In {year}, the worst winter, gas"
    if year is not None and _winters_of(view, named) < len(view.years(answer.weather)):
        start = f"In the winter of {year}, gas"
    burnt, deferred, end = -(named.gas_burnt_change_pct or 0), named.gas_deferred_pct or 0, ""
    if deferred >= LEAST_GAIN_PCT:
        end = f"; reheating the homes afterwards takes another {deferred:.1f} %"
    elif deferred <= -LEAST_GAIN_PCT:
        end = f"; homes end it with {-deferred:.1f} % stored as heat"
    yield f"{start} burnt over the whole run {change(burnt)}{end}."
    if named.peak_gas_day_cut_pct is not None:
        hours = named.peak_gas_day_part_hours
        part = f", {hours:g} h of which are in the run," if hours else ""
        yield f"On the peak gas day{part} it {change(named.peak_gas_day_cut_pct)}."
    if year is not None and (least := named.peak_hourly_cut_any_winter_pct or 0) < -LEAST_GAIN_PCT:
        yield f"In one winter it raises that winter's own peak by {-least:.1f} %."


def _per_home(view: View, named: Standing) -> Iterator[str]:
    def amount(kg: float) -> str:
        return f"{view.gas.words(abs(kg))} {'less' if kg >= 0 else 'more'}"

    if (hour_kg := named.peak_hour_relief_per_home_kg) is not None:
        day_kg = named.peak_day_relief_per_home_kg
        day = "" if day_kg is None else f" and {amount(day_kg)} on the peak gas day"
        yield f"For each home that takes part, that is {amount(hour_kg)} in the peak hour{day}."


def _supply(view: View, answer: Answer) -> Iterator[str]:
    if view.study["settings"]["supply"]:
        own = f", and this {supply_used(answer.named, briefly=True)}" if answer.named else ""
        yield f"Plain thermostats take {supply_used(answer.baseline)}{own}."


def _pressure(view: View, setting: Standing) -> str:
    lowest = view.pressure.words(setting.lowest_pressure_bar or 0)
    minimum = f"the minimum of {view.minimum_bar * view.pressure.scale:g} {view.pressure.name}"
    if not (homes := setting.homes_below_minimum_pressure):
        return f"every home stays above {minimum} (the lowest pressure is {lowest})"
    return (
        f"pressure falls to {lowest}, with {counted(homes, 'home')} below {minimum} for up to "
        f"{setting.hours_below_minimum_pressure:.1f} h"
    )


def _plain_thermostats(view: View, answer: Answer) -> str:
    usual, winters = answer.baseline, _in_winters(view, answer, answer.baseline)
    peak = max(view.run(name)["peak_hourly_kg_s"] for name in usual.runs)
    at = "at" if len(usual.runs) == 1 else "at up to"
    return (
        f"Plain thermostats peak {at} {flow(view, peak)}{f' in {winters}' if winters else ''}, and "
        f"the coldest home reaches {temperature(view, usual.coldest_indoor_k)}."
    )


def _no_answer(view: View, answer: Answer) -> str:
    goal = (
        "keeps the pressure" if "pressure" in answer.baseline.violations else "cuts the peak hour"
    )
    if not view.results.summary["homes_taking_part"].any():
        return "No home takes part in any programme, so nothing changes."
    if not answer.passed_over:
        return f"No programme that was tried {goal}."
    winters = _in_winters(view, answer, answer.passed_over)
    where = f", in each of {winters}" if winters else ""
    limits = (
        "every other limit" if "pressure" in answer.baseline.violations else "keeps every limit"
    )
    return f"No programme that was tried {goal} and {limits}{where}."


def _saving(view: View, answer: Answer, saver: Standing) -> Iterator[str]:
    least = "at least " if len(saver.runs) > 1 else ""
    yield (
        f"{subject(view, saver)} does save {least}{saver.gas_saved_net_pct:.1f} % of the gas, not "
        f"counting what it only defers, and the peak hour {change(saver.peak_hourly_cut_pct or 0)}"
        f"{f'; but {what_it_breaks(view, saver)}' if saver.violations else ''}."
    )
    yield from _winters_not_tried(view, answer, saver)
    yield _comfort(view, answer, saver)


def flattening(answer: Answer) -> str:
    """How sharp the baseline's peak is, and how much of the cut is owed to that."""
    if (ratio := answer.baseline_peak_ratio) is None:
        return ""
    text = f"Plain thermostats' peak hour is {ratio:.2f} times the mean of their heaviest 24 hours"
    cut, flattened = answer.peak_hourly_cut_pct or 0, answer.flattening_cut_pct or 0
    if cut < LEAST_GAIN_PCT:
        return f"{text}."
    if cut - flattened < LEAST_GAIN_PCT:
        return f"{text}; all of the cut is only the flattening of that."
    return f"{text}; {flattened:.1f} of the cut's {cut:.1f} points are only the flattening of that."


def sentences(view: View, answer: Answer) -> tuple[list[str], list[str]]:
    """Those that must never be left out, and the rest."""
    named = answer.named
    if not answer.baseline.peak_hourly_kg_s:
        return ["The homes burn no gas in this weather, so there is nothing to cut or save."], []
    first = []
    if view.has_network:
        first.append(f"With plain thermostats, {_pressure(view, answer.baseline)}.")
    if not answer.candidates:
        first += [_plain_thermostats(view, answer), "No programme was run in this scenario."]
        return first, list(_supply(view, answer))
    if not named:
        rest = [_plain_thermostats(view, answer), *_supply(view, answer)]
        rest += _saving(view, answer, answer.saving) if answer.saving else []
        return [*first, _no_answer(view, answer)], rest
    first += [_peak(view, answer, named), *_winters_not_tried(view, answer, named)]
    if view.has_network:
        first.append(f"With it, {_pressure(view, named)}.")
    rest = [*what_to_send(view, named), *_one_cap(view, answer, named)]
    rest.append(_comfort(view, answer, named))
    return [*first, *_breaches(view, named)], [
        *rest,
        *_gas(view, answer, named),
        *_per_home(view, named),
        *_supply(view, answer),
    ]
