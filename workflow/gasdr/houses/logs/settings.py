"""The study file's section for homes fitted to thermostat logs."""

from datetime import date
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from gasdr.base.fields import Settings, file_name_alone
from gasdr.base.limits import MAX_HOUSES
from gasdr.files.times.zones import ZoneName
from gasdr.houses.seeded import Seeds


def _as_date(value: Any) -> Any:
    try:
        return date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError(f"{value!r} is not a date. Write it as 2018-01-31") from None


Day = Annotated[date, BeforeValidator(_as_date)]
Period = tuple[date, date]


class Logs(Settings):
    """Homes fitted to their thermostats' logs. A file name alone stands for `file`."""

    file: str | None = Field(
        None, min_length=1, description="A table of logs, with one row a home."
    )
    folder: str | None = Field(
        None,
        min_length=1,
        description="A folder or pattern of logs, in place of `file`. Each file, zip or subfolder "
        "is one home's log. Files whose names differ only in dates belong to one home.",
    )
    timezone: ZoneName | None = Field(None, description="The clock of all homes in `folder`.")
    weather: str | None = Field(
        None,
        min_length=1,
        description="The weather of the homes in `folder`, in place of the logs' own: an airport "
        "code, a GHCN id or a weather file.",
    )
    count: int | None = Field(
        None,
        ge=1,
        le=MAX_HOUSES,
        description="Houses to draw from the fits and their intervals. By default, each home "
        "gives one house.",
    )
    seed: Seeds = Field(
        [1],
        description="Seed of the draw of the fits' errors. Seed 1 is the most likely draw, and "
        "several consecutive ones give the answer a range.",
    )
    copies_alike: bool | None = Field(
        None,
        description="Whether all houses from one home share one draw of its coefficients. By "
        "default, if there are several seeds.",
    )
    fit_from: Day | None = Field(None, description="First day to fit on, as 2018-01-31.")
    fit_until: Day | None = Field(None, description="Last day to fit on.")
    judge_from: Day | None = Field(
        None,
        description="First day to judge the fits on. By default, the days that are not fitted on "
        "or, if no period is given, three days in every twelve.",
    )
    judge_until: Day | None = Field(None, description="Last day to judge the fits on.")
    homes_per_job: int = Field(25, ge=1, le=1000, description="The most homes that a job fits.")

    @model_validator(mode="after")
    def _table_or_folder(self) -> Self:
        if self.file and self.folder:
            raise ValueError("file and folder are given together. Keep one")
        if not self.file and not self.folder:
            raise ValueError("no logs are named. Add file or folder")
        if self.folder and not self.timezone:
            raise ValueError("the homes' clock is not given. Add timezone, as America/Chicago")
        if self.file and (self.timezone or self.weather):
            raise ValueError("timezone and weather only apply to a folder. Put them in the table")
        return self

    @model_validator(mode="after")
    def _periods_apart(self) -> Self:
        fit, judge = self.fit_period, self.judge_period
        for name, period in (("fit", fit), ("judge", judge)):
            if period and period[0] > period[1]:
                raise ValueError(f"{name}_until is before {name}_from. Swap them")
        if fit and judge and fit[0] <= judge[1] and judge[0] <= fit[1]:
            raise ValueError(
                "the days to fit on and those to judge on overlap. End one before the other starts"
            )
        return self

    @model_validator(mode="after")
    def _drawn(self) -> Self:
        if self.count is None and self.copies_alike:
            raise ValueError(
                "copies_alike has no effect unless homes have copies. Add count, or remove it"
            )
        return self

    @property
    def shares_draws(self) -> bool:
        return len(self.seed) > 1 if self.copies_alike is None else self.copies_alike

    @property
    def label(self) -> str:
        """What messages call the logs."""
        return str(self.file or self.folder)

    @property
    def fit_period(self) -> Period | None:
        return _period(self.fit_from, self.fit_until)

    @property
    def judge_period(self) -> Period | None:
        return _period(self.judge_from, self.judge_until)


def _period(first: date | None, last: date | None) -> Period | None:
    return (first or date.min, last or date.max) if first or last else None


LogsOrFile = Annotated[Logs, file_name_alone(Logs)]
