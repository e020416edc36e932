"""Settings under which a study's runs would not be like the meter that it is calibrated to."""

from collections.abc import Iterator

from gasdr.study.schema import Study

_LEAST_WARM_UP_HOURS = 12


def calibration_warnings(study: Study) -> Iterator[str]:
    if not (settings := study.calibrate):
        return
    if max(study.warm_up_hours) < _LEAST_WARM_UP_HOURS:
        yield (
            "The homes start each run unsettled, so its first hours will not match the meter. Set "
            "warm_up_hours to 24."
        )
    if study.network and not settings.dwellings:
        yield (
            "The pipes carry the simulated homes' gas, which is not scaled up to the meter. If "
            "those are all the homes behind it, give their number as calibrate.dwellings."
        )
    if study.network and (settings.homes_share or 1) < 1:
        yield (
            "The gas that is not homes' is drawn at the homes' own nodes. Remove any fixed loads "
            "of the network that stand for the same gas."
        )
