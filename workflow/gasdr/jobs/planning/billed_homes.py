"""For the rules that fit homes to their bills."""

from pathlib import Path

from gasdr.base.checksums import file_checksum
from gasdr.base.errors import InputError
from gasdr.houses.bills.settings import READING_KEYS, Bills
from gasdr.jobs.planning.studies import Wildcards, plan_of
from gasdr.jobs.resources import Needs

_PACKED = {".gz", ".zip", ".parquet", ".xlsx"}
_PACKING = 10  # how many times smaller such a file is than its text


def _bills(wildcards: Wildcards) -> Bills:
    plan = plan_of(wildcards)
    if not plan.study.houses.bills:
        raise InputError(plan.file, "houses", "there are no bills to fit", "Add `bills`")
    return plan.study.houses.bills


def reading_settings(wildcards: Wildcards) -> str:
    return _bills(wildcards).model_dump_json(include={*READING_KEYS, "timezone"})


def weather_settings(wildcards: Wildcards) -> str:
    return _bills(wildcards).model_dump_json(include={"file", "weather", "timezone"})


def weather_checksums(wildcards: Wildcards) -> str:
    weather = _bills(wildcards).weather
    return " ".join(map(file_checksum, weather.own_files if weather else []))


def needs(wildcards: Wildcards) -> Needs:
    """Reading takes many times the size of the text. The fit takes less, and compiles."""
    file = Path(_bills(wildcards).file).expanduser()
    size = file.stat().st_size if file.is_file() else 0
    megabytes = 1e-6 * size * (_PACKING if file.suffix.lower() in _PACKED else 1)
    return Needs(megabytes=300 + 15 * megabytes, seconds=20 + 0.3 * megabytes)
