"""Replays Montréal's measured thermostat event, and writes its table in docs/validation.md.

The data set is Hydro-Québec's, under CC BY-NC 4.0: it is for research, and not for commercial use.
It has whole-home electricity. Set GASDR_MIRROR where there is no network.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from validation import CHECKOUT, PAGE, markdown, percent, with_tables

from gasdr.base.errors import GasdrError
from gasdr.downloads.fetch import fetch
from gasdr.downloads.settings import Services
from gasdr.notebook import run_study
from gasdr.study.project import DOWNLOAD_CACHE, Configuration
from gasdr.weather.settings import Scenario

DATA_SET = Scenario(
    url="https://raw.githubusercontent.com/jupall/lcpr-data/"
    "70820312b871c3834de8b058979f7f9eb1d05585/dataset/lcpr_dataset_english.csv.zip",
    sha256="024b84339703a07958a6e4d9d69109111fcea7f47fa1772644c22fa016c9e784",
)
EVENT_HOURS = [6, 7, 8, 9]
HOURS = range(1, 24)  # the data set often lacks hour 0
# Until the first of these, the set points show events that are not flagged. In the week between
# them, energy a home falls for good, for no known reason.
PERIODS = [("2022-11-22", "2023-11-26"), ("2023-12-04", "2024-03-31")]
LEVEL_AFTER_THE_FALL = 0.55
WINTER_MONTHS = [11, 12, 1, 2, 3]
MOST_KW_A_HOME = 20
MEASURED = ["kw", "set_point_c", "indoor_c"]
HOUSES = 2000


def hourly_means(data_set: Path) -> pd.DataFrame:
    """Over the three substations, at every hour on the local clock."""
    names = {
        "average_temperature_setpoint": "set_point_c",
        "average_inside_temperature": "indoor_c",
        "average_outside_temperature": "outdoor_c",
        "average_solar_radiance": "sun",
        "challenge_flag": "event",
        "weekend_holiday": "day_off",
    }
    others = ["timestamp_local", "connected_clients", "total_energy_consumed"]
    rows = pd.read_csv(data_set, usecols=[*names, *others], compression="zip").rename(columns=names)
    time, homes = pd.to_datetime(rows["timestamp_local"]), rows["connected_clients"]
    rows["kw"] = (rows["total_energy_consumed"] / homes).where(lambda kw: kw <= MOST_KW_A_HOME)
    weighted = rows[["kw", *names.values()]].mul(homes, axis=0).groupby(time).sum(skipna=False)
    hours = weighted.div(homes.groupby(time).sum(), axis=0).asfreq("h")
    hours.loc[PERIODS[1][0] :, "kw"] /= LEVEL_AFTER_THE_FALL
    return hours.assign(outdoor_c=hours["outdoor_c"].interpolate())


def with_references(hours: pd.DataFrame) -> pd.DataFrame:
    """Adds `usual_kw` and so on: a regression for each period and hour, on days with no event."""
    outdoor = hours["outdoor_c"]
    lagged = {f"outdoor_{h}h": outdoor.ewm(halflife=h).mean() for h in (6, 24)}
    causes = hours[["outdoor_c", "sun", "day_off"]].assign(constant=1.0, **lagged)
    is_quiet = hours["event"].groupby(hours.index.date).transform("max") == 0
    known = is_quiet & causes.join(hours[MEASURED]).notna().all(axis=1)
    winter = hours[hours.index.month.isin(WINTER_MONTHS)]
    usual = []
    for first, last in PERIODS:
        period = winter[first:last].index
        for hour in HOURS:
            times = period[period.hour == hour]
            fitted = times[known[times]]
            slopes = np.linalg.lstsq(causes.loc[fitted], hours.loc[fitted, MEASURED])[0]
            usual.append(causes.loc[times] @ slopes)
    return hours.join(pd.concat(usual).set_axis([f"usual_{name}" for name in MEASURED], axis=1))


def event_days(hours: pd.DataFrame) -> list[pd.Timestamp]:
    """Those with the morning event and no other."""
    flagged = hours.index[hours["event"] > 0]
    by_day = flagged.hour.groupby(flagged.normalize())
    return [day for day, during in by_day.items() if list(during) == EVENT_HOURS]


def mean_event(hours: pd.DataFrame) -> pd.DataFrame:
    """The mean over the event days by hour, from −24 for the day before to 24."""
    around = pd.RangeIndex(-24, 25, name="hour")
    days = [
        hours.reindex(day + pd.to_timedelta(around, "h")).set_axis(around)
        for day in event_days(hours)
    ]
    whole = [day.where(day[MEASURED].notna().all(axis=1), axis=0) for day in days]
    event = pd.concat(whole).groupby("hour").mean()
    return event.assign(
        outdoor_c=pd.concat(days)["outdoor_c"].groupby("hour").mean(),
        offset_k=event["set_point_c"] - event["usual_set_point_c"],
        indoor_change_k=event["indoor_c"] - event["usual_indoor_c"],
    )


def on_the_hour(offsets_k: pd.Series) -> pd.Series:
    """The logged set points change about half an hour after the energy does.

    So an hour in which the preheat or the event starts or ends takes the next hour's offset.
    """
    changing = [EVENT_HOURS[0] - 2, EVENT_HOURS[0], EVENT_HOURS[-1] + 1]
    return offsets_k.mask(offsets_k.index.isin(changing)).bfill()


def replay(outdoor_c: pd.Series, offsets_k: pd.Series, mass_factor: float) -> pd.DataFrame:
    """`lived-in` homes by hour of the event's day, with the columns that `figures` needs."""
    with tempfile.TemporaryDirectory() as folder:
        weather, schedule = Path(folder, "weather.csv"), Path(folder, "events.csv")
        times = pd.Timestamp("2024-02-01") + pd.to_timedelta(outdoor_c.index, "h")
        outdoor_c.set_axis(times.rename("time")).rename("temperature_c").to_csv(weather)
        start = offsets_k.index + 24
        events = {"start_hour": start, "end_hour": start + 1, "offset_k": offsets_k}
        pd.DataFrame(events).to_csv(schedule, index=False)
        results = run_study(
            {
                "houses": {"generate": {"count": HOUSES, "seed": 1, "stock": "lived-in"}},
                "weather": {"event": {"file": weather, "hours": 48, "timezone": "UTC-5"}},
                "state_step_s": 300,
                "control_step_s": 600,
                "deadband_k": 1,
                "warm_up_hours": 24,
                "mass_factor": mass_factor,
                "set_points": {"schedule": schedule},
            }
        )
    flow = results.read("flow").merge(results.summary[["run", "controller"]])
    hourly = flow.groupby(["controller", flow["hour"].astype(int) - 24])
    means = hourly[["gas_kg_s", "indoor_mean_k"]].mean()
    usual, sent = means.loc["baseline"], means.loc["set_points"]
    return pd.DataFrame(
        {
            "usual": usual["gas_kg_s"],
            "used": sent["gas_kg_s"],
            "indoor_change_k": sent["indoor_mean_k"] - usual["indoor_mean_k"],
        }
    )


def figures(day: pd.DataFrame) -> list[str]:
    """`day` has `used` and `usual` energy, in any one unit, and `indoor_change_k`, by hour."""

    def change(hours: list[int]) -> float:
        return day.loc[hours, "used"].sum() / day.loc[hours, "usual"].sum() - 1

    first, last = EVENT_HOURS[0], EVENT_HOURS[-1]
    return [
        percent(change([first - 2, first - 1])),
        percent(-change(EVENT_HOURS)),
        percent(change([last + 1])),
        percent(change([last + 2])),
        f"{day.loc[last, 'indoor_change_k']:.1f}".replace("-", "−"),
    ]


def table_of(event: pd.DataFrame) -> str:
    outdoor_c, logged = event["outdoor_c"], event.loc[HOURS, "offset_k"]
    days = {
        "Measured": event.rename(columns={"kw": "used", "usual_kw": "usual"}),
        "Ours, with set points as logged": replay(outdoor_c, logged, 1),
        "Ours, with set points on the hour": replay(outdoor_c, on_the_hour(logged), 1),
        "The same, with twice the mass": replay(outdoor_c, on_the_hour(logged), 2),
    }
    header = "Homes | Rise in the 2 h before | Cut in the event | Rise in the first hour after | "
    header += "In the second | Indoor air in the event's last hour, K"
    return markdown(header, ([name, *figures(day)] for name, day in days.items()))


def main() -> None:
    where = (CHECKOUT / DOWNLOAD_CACHE, Configuration().mirror_folder, Services(), __file__)
    try:
        data_set = fetch(DATA_SET, *where)
    except GasdrError as error:
        raise SystemExit(f"error: {error}") from None
    table = table_of(mean_event(with_references(hourly_means(data_set))))
    page = with_tables(PAGE.read_text(encoding="utf-8"), {"montreal": table})
    PAGE.write_text(page, encoding="utf-8")
    print(table)


if __name__ == "__main__":
    main()
