"""Writes the tables of docs/validation.md: our homes beside logs, pilots and ResStock."""

import re
from collections.abc import Iterable
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from gasdr.base.errors import GasdrError
from gasdr.base.units import FAHRENHEIT_PER_KELVIN, JOULES_PER_THERM
from gasdr.control.case import Case
from gasdr.control.prepared import timeline_of
from gasdr.downloads.fetch import fetch
from gasdr.downloads.settings import Services
from gasdr.files.content import read_bytes
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.balance import LogBalance
from gasdr.houses.logs.fit.coefficients import Ratios
from gasdr.houses.logs.fit.each_home import fit_homes
from gasdr.houses.logs.fit.forecasts import Forecasts
from gasdr.houses.logs.fit.screening import complete_steps, daily_means, split_days
from gasdr.houses.logs.fit.table import join_fits
from gasdr.houses.logs.reading.homes import LoggedHome
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.reading.loading import Loader
from gasdr.houses.logs.reading.series import Log
from gasdr.houses.logs.settings import Logs
from gasdr.houses.logs.simulated_house import for_simulation
from gasdr.houses.logs.stock import stock_of
from gasdr.houses.resstock.settings import ResStock
from gasdr.houses.resstock.steady_check import beside_resstock, steady_heating
from gasdr.houses.settings import Download, HouseSource
from gasdr.houses.sources import build_houses
from gasdr.physics.fleet import flow_of
from gasdr.study.load import load_study
from gasdr.study.project import DOWNLOAD_CACHE, Configuration
from gasdr.study.schema import Study
from gasdr.study.sweeps import expand_runs
from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario

CHECKOUT = Path(__file__).resolve().parents[1]
PAGE = CHECKOUT / "docs" / "validation.md"
STUDY = "config/studies/measured-homes.yaml"
HOUSES = 1000
FITTED = "Fitted"
EVENT_FROM, EVENT_HOURS, STAGGER_HOURS = 29, 4, 2  # from 05:00 on the second day
MILD_C, COLD_C = 5, -10

_GITHUB = "https://raw.githubusercontent.com"
RESSTOCK = HouseSource(
    url=f"{_GITHUB}/NREL/buildstock-query/51cc4717298301f7dae4788835c35084af483345/tests/"
    "reference_files/largeee_test_runs_small_run_baseline_20230810_100_baseline.parquet",
    sha256="9f6a3e697f3dde7ebe36f7ecc0961376f6aee9582b041f7484c43ec6f885d914",
)
CHICAGO = Scenario(
    url=f"{_GITHUB}/valdiman/PUF_PAS_Model/49533f49691d4b6eae2b2b3211fca3a0db3e6b3f/Output/Data/"
    "isd_light/725300-94846/725300-94846-2018",
    sha256="8fe8b70d9f6278aa2c987d8ce0858a9fc4ef2bcc0b001999c675471f7d4da6c7",
)
# By the number in a station's file name: its place, latitude and longitude.
STATIONS = {
    "725300": ("Chicago", 41.99, -87.93),
    "725240": ("Cleveland", 41.41, -81.85),
    "724010": ("Richmond", 37.51, -77.32),
    "722195": ("Atlanta", 33.78, -84.52),
    "722430": ("Houston", 29.98, -95.36),
    "724940": ("San Francisco", 37.62, -122.37),
    "722880": ("Burbank", 34.20, -118.36),
}
NEAR_KM = 200


def markdown(header: str, rows: Iterable[Iterable[object]]) -> str:
    lines = [f"| {header} |", "|" + "---|" * (header.count("|") + 1)]
    return "\n".join(lines + [f"| {' | '.join(map(str, row))} |" for row in rows])


def percent(share: float) -> str:
    return f"{100 * share:z.0f} %".replace("-", "−")


def error_of_the_house(log: Log, settings: Logs, fit: pd.Series) -> float:
    """Of the pooled house that studies use, on the same forecasts as the fit's `error_k`."""
    to_fit, to_judge = split_days(log, settings)
    judged = Forecasts(LogBalance(log, to_fit & complete_steps(log)), to_judge)
    house = for_simulation(Ratios(*fit[list(Ratios._fields)]))._replace(delay_h=0)
    return judged.error_k(judged.predict(house))


def errors(fits: pd.DataFrame, logs: dict[str, Log], settings: Logs) -> str:
    rows = []
    for _, home in fits.iterrows():
        if not home["accepted"]:
            rows.append([home["id"], *[""] * 6, "Left out: " + home["reason"].partition(". ")[0]])
            continue
        errors_k = [*home[["error_k", "error_one_node_k", "error_persistence_k"]]]
        errors_k.append(error_of_the_house(logs[home["id"]], settings, home))
        best, low, high = (home[f"time_constant{end}_h"] for end in ("", "_low", "_high"))
        rows.append(
            [
                home["id"],
                f"{home['days_judged']:.0f}",
                *(f"{k:.2f}" for k in errors_k),
                f"{best:.0f} ({low:.0f} to {high:.0f})",
                "Yes" if home["shows_cooling"] else "No",
            ]
        )
    header = 'Home | Days judged | Two nodes, K | One node | "No change" | The house that is used'
    return markdown(header + " | Time constant, h | Shows how it cools", rows)


def run_times(fits: pd.DataFrame) -> str:
    rows = []
    for home in fits.itertuples():
        both = (home.run_hours_measured, home.run_hours_predicted)
        heaviest = np.argsort(both[0], kind="stable")[-5:]
        rows.append(
            (
                home.id,
                len(both[0]),
                *(f"{hours.mean():.1f}" for hours in both),
                percent(home.run_time_bias_pct / 100),
                percent(home.run_time_error_pct / 100),
                percent(both[1][heaviest].sum() / both[0][heaviest].sum() - 1),
            )
        )
    header = "Home | Days | Measured, h a day | Predicted | Error of the total | "
    return markdown(header + "Median error of a day | Error on the five heaviest days", rows)


def flows(houses: pd.DataFrame, study: Study, mean_c: float) -> list[np.ndarray]:
    """Gas by hour in kg, with no event, with all homes together, and staggered."""
    keys = study.model_dump(include={"state_step_s", "control_step_s", "deadband_k"})
    keys |= {
        "warm_up_hours": study.warm_up_hours,
        "houses": {"generate": {"count": len(houses), "stock": "lived-in"}},
        "weather": {"day": {"design_day": {"mean_c": mean_c, "swing_k": 8}, "hours": 54}},
        "setback": {
            "drop_k": 4 / FAHRENHEIT_PER_KELVIN,
            "start_hour": EVENT_FROM,
            "event_hours": EVENT_HOURS,
            "stagger_hours": [0, STAGGER_HOURS],
        },
    }
    event, found = Study.model_validate(keys), []
    weather = build_weather("day", event.weather["day"], event.state_step_s, None, STUDY).frame
    for run in expand_runs(event, STUDY).values():
        case = Case.of(run, houses, *timeline_of(run, pa.Table.from_pandas(weather)))
        found.append(
            flow_of(case.fleet, case.timeline, run.controller.propose(case).on).reshape(54, -1)
        )
    return [flow.sum(axis=1) * event.control_step_s for flow in found]


def events(stocks: dict[str, pd.DataFrame], study: Study) -> str:
    rows = []
    for name, houses in stocks.items():
        therms_a_home = study.physics.higher_heating_value_j_kg / JOULES_PER_THERM / len(houses)
        for mean_c in (MILD_C, COLD_C):
            usual, *others = (flow[EVENT_FROM:][:24] for flow in flows(houses, study, mean_c))
            for stagger, flow in zip((0, STAGGER_HOURS), others, strict=True):
                saved, end = np.cumsum(usual - flow), EVENT_HOURS + stagger - 1
                rows.append(
                    (
                        name,
                        f"{mean_c} °C".replace("-", "−"),
                        f"Over {stagger} h" if stagger else "Together",
                        percent(saved[end] / usual[: end + 1].sum()),
                        f"{saved[end] * therms_a_home:.2f}" if name != FITTED else "",
                        percent(saved[end + 2] / saved[end]),
                        percent(saved[-1] / saved[end]),
                        f"{100 * saved[-1] / usual.sum():.1f} %",
                        percent(flow.max() / usual.max() - 1),
                    )
                )
    header = "Homes | Day's mean | Starts | Cut in event hours | Therms a home | "
    header += "Saving left after 2 h | "
    return markdown(header + "Left after the day | Cut over the day | Rise of the peak hour", rows)


def mornings(logs: list[Log], stocks: dict[str, pd.DataFrame], study: Study) -> str:
    shapes = []
    for log in logs:
        cool = daily_means(log, np.ones(len(log.day), bool)).index
        firing = pd.Series(log.firing)[np.isin(log.day, cool)]
        by_hour = firing.groupby(log.slot[firing.index] // log.per_hour).mean().to_numpy()
        shapes.append(by_hour / by_hour.mean())
    days = {f"The {len(logs)} logs that are used": np.mean(shapes, axis=0)}
    for name, houses in stocks.items():
        days[name] = flows(houses.assign(other_gas_kg_s=0.0), study, MILD_C)[0][24:48]
    return markdown(
        "Homes | Heaviest hour | Its gas over the day's mean | Lightest hour | Its gas",
        (
            (name, *(text for hour in (day.argmax(), day.argmin()) for text in _hour(day, hour)))
            for name, day in days.items()
        ),
    )


def _hour(day: np.ndarray, hour: np.intp) -> tuple[str, str]:
    return f"{hour:02}:00", f"{day[hour] / day.mean():.1f}"


def resstock(homes: list[LoggedHome], download: Download) -> str:
    theirs = beside_resstock(ResStock(file="ResStock's run"), Physics(), download(RESSTOCK))
    years = [CHICAGO, *(Scenario(url=home.weather, sha256=home.weather_sha256) for home in homes)]
    ratios = {}
    for number, (place, north, east) in STATIONS.items():
        path = download(next(year for year in years if f"/{number}-" in str(year.url)))
        record = read_record(WeatherFile(read_bytes(path, place), place, Scenario(file=place)))
        across = (theirs["longitude"] - east) * np.cos(np.radians(north))
        near = theirs[111 * np.hypot(theirs["latitude"] - north, across) < NEAR_KM]
        ours = steady_heating(near, record.temperature_k.to_numpy())
        output = near["furnace_burn_rate"] * near["heating_value_j_kg"] * near["efficiency"]
        ratios[place] = pd.DataFrame(
            {
                "gas": ours["heating_gas_j"] / near["resstock_heating_gas_j"],
                "peak": ours["peak_heat_w"] / near["resstock_peak_heat_w"],
                "flat_out": ours["peak_heat_w"] >= output,
            }
        )
    ratios["All"] = everywhere = pd.concat(ratios.values())
    ratios["All below the furnace's limit"] = everywhere[~everywhere["flat_out"].astype(bool)]
    return markdown(
        "Station | Homes | Year's heating gas | Peak heat | Peaks at the furnace's limit",
        (
            (place, len(of), _spread(of["gas"]), _spread(of["peak"]), of["flat_out"].sum())
            for place, of in ratios.items()
            if len(of)
        ),
    )


def _spread(values: pd.Series) -> str:
    ends = f" ({values.min():.2f} to {values.max():.2f})" if len(values) > 1 else ""
    return f"{values.median():.2f}{ends}"


def tables(download: Download) -> dict[str, str]:
    with chdir(CHECKOUT):
        study = load_study(Path(STUDY))
        one_draw = {"count": HOUSES, "seed": [1]}
        logs, physics = study.houses.section.model_copy(update=one_draw), study.physics
        homes, _ = list_homes(logs, physics)
    fits = join_fits([fit_homes(homes, logs, download)], homes, physics).to_pandas()
    accepted = set(fits.loc[fits["accepted"], "id"])
    used = {home.id: Loader(download).load(home) for home in homes if home.id in accepted}
    lived_in = HouseSource.model_validate({"generate": {"count": HOUSES, "stock": "lived-in"}})
    stocks = {
        FITTED: complete(stock_of(fits, [], logs, physics).table, physics),
        "`lived-in`": build_houses(lived_in, physics, None).table,
    }
    return {
        "errors": errors(fits, used, logs),
        "run times": run_times(fits[fits["accepted"]]),
        "mornings": mornings([*used.values()], stocks, study),
        "events": events(stocks, study),
        "resstock": resstock(homes, download),
    }


def with_tables(page: str, made: dict[str, str]) -> str:
    """Each takes the place of the rows under its name's comment."""
    for name, table in made.items():
        mark = f"<!-- table: {name} -->\n\n"
        before, after = page.split(mark)
        page = f"{before}{mark}{table}\n" + re.sub(r"\A(\|.*\n)*", "", after)
    return page


def main() -> None:
    where = (CHECKOUT / DOWNLOAD_CACHE, Configuration().mirror_folder, Services(), STUDY)
    try:
        made = tables(lambda source: fetch(source, *where))
    except GasdrError as error:
        raise SystemExit(f"error: {error}") from None
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8"), made), encoding="utf-8")
    print("\n\n".join(made.values()))


if __name__ == "__main__":
    main()
