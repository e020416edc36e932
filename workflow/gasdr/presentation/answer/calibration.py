"""How well calibrated homes match their meter, and how far a scenario lies beyond it."""

from gasdr.presentation.answer.phrases import difference, temperature
from gasdr.presentation.view import View
from gasdr.results.answer.standing import Answer


def _coldest_day_k(view: View, scenario: str) -> float:
    """The lowest mean over 24 hours on end, or over the whole run if that is shorter."""
    series = view.results.weather(scenario)["temperature_k"].iloc[:-1]
    a_day = round(24 / view.step_h) * view.study["settings"]["control_step_s"]
    steps = min(a_day // view.study["settings"]["state_step_s"], len(series))
    return float(series.rolling(steps).mean().min())


def match_in_words(view: View, answer: Answer) -> str:
    if not (found := view.calibration):
        return ""
    own, measured = _coldest_day_k(view, answer.worst_scenario), found.coldest_day_k
    text = found.errors_in_words
    if found.is_hourly:
        text += (
            f" The homes' peak hour is then {found.score.peak_ratio:.2f} times the day's mean, and "
            f"the meter's {found.measured_peak_ratio:.2f}."
        )
    text += (
        " The scenario's coldest 24 hours average "
        f"{temperature(view, own)}, which is {difference(view, abs(measured - own))} "
        f"{'below' if own < measured else 'above'} the coldest day measured."
    )
    if (share := found.homes_share or 1) < 1:
        text += (
            f" Cuts are of all the meter's gas; no programme touches the {100 * (1 - share):.0f} % "
            "that is not homes'."
        )
    return text
