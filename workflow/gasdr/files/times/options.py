"""What the user says about the times in a file."""

from dataclasses import dataclass
from datetime import tzinfo

from gasdr.base.errors import InputError
from gasdr.files.times.zones import parse_zone


@dataclass(frozen=True)
class TimeOptions:
    """All but `label` are named as the settings that error messages tell the user to give."""

    label: str  # the file's name in messages
    timezone: str | None = None  # the user's clock, and the file's unless it states another
    file_timezone: str | None = None  # the clock of times without an offset, whatever is stated
    day_first: bool | None = None
    time_column: str | None = None
    gas_day_start_hour: int | None = None

    @property
    def zone(self) -> tzinfo | None:
        return None if self.timezone is None else parse_zone(self.timezone)

    def error(self, place: str, cause: str, remedy: str) -> InputError:
        return InputError(self.label, place, cause, remedy)
