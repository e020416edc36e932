"""For the rules that read a meter and calibrate the houses to it."""

from gasdr.base.checksums import code_checksum, file_checksum
from gasdr.base.layout import calibration_file
from gasdr.calibration.settings import Calibrate, MeterSources
from gasdr.jobs.planning.sources import house_code
from gasdr.jobs.planning.studies import SCRIPTS, Wildcards, plan_of
from gasdr.jobs.resources import Needs


def _settings(wildcards: Wildcards) -> Calibrate:
    settings = plan_of(wildcards).study.calibrate
    assert settings, "only a study that is calibrated asks for these files"
    return settings


def meter_sources(wildcards: Wildcards) -> str:
    return _settings(wildcards).model_dump_json(include=set(MeterSources.model_fields))


def file_checksums(wildcards: Wildcards) -> list[str]:
    settings = _settings(wildcards)
    return list(map(file_checksum, [*settings.meter.own_files, *settings.weather.own_files]))


def baseline_settings(wildcards: Wildcards) -> str:
    return plan_of(wildcards).study.baseline_to_calibrate.model_dump_json()


def calibration_code(wildcards: Wildcards) -> str:
    own = code_checksum(SCRIPTS / "calibrate.py", SCRIPTS / "read_meter.py")
    return f"{own} {house_code(wildcards)}"


def first_draw(wildcards: Wildcards) -> list[str]:
    return [f"{plan_of(wildcards).results}/calibration.parquet"] if wildcards.get("seed") else []


def own_calibration(wildcards: Wildcards) -> list[str]:
    """Of the draw that is being prepared."""
    plan, seed = plan_of(wildcards), wildcards.get("seed")
    if not plan.study.calibrate:
        return []
    own_seed = plan.study.seed_to_calibrate(seed and int(seed))
    return [calibration_file(plan.results, plan.work, own_seed).as_posix()]


def needs(wildcards: Wildcards) -> Needs:
    """Enough for ten years of hours and a million houses, with the kernels to compile."""
    return Needs(megabytes=2000, seconds=120)
