"""The gas day: the 24 hours by which pipelines nominate and bill."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from pydantic import Field, field_validator

from gasdr.base.fields import Settings
from gasdr.files.times.zones import parse_zone


class GasDay(Settings):
    """By default North America's. Weather that has no time zone is taken to be on this clock."""

    start_hour: int = Field(9, ge=0, le=23, description="Clock hour at which it starts.")
    timezone: str = Field("America/Chicago", description="Its clock, summer time included.")

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, value: str) -> str:
        parse_zone(value)
        return value

    def dates(self, times: Sequence[datetime]) -> list[date]:
        """The gas day of each moment, named after the date on which it starts."""
        zone, offset = parse_zone(self.timezone), timedelta(hours=self.start_hour)
        clock = (time.astimezone(zone) if time.tzinfo else time for time in times)
        return [(time.replace(tzinfo=None) - offset).date() for time in clock]

    def whole_days(self, times: Sequence[datetime], step_s: float) -> list[range]:
        """The steps of each gas day that lies wholly in a run whose steps start at `times`."""
        step = timedelta(seconds=step_s)
        dates = self.dates([times[0] - step, *times, times[-1] + step])
        starts = [t for t in range(len(times) + 1) if dates[t] != dates[t + 1]]
        return list(map(range, starts, starts[1:]))
