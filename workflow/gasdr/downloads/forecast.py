"""The National Weather Service's current hourly forecast for a point."""

import json
from hashlib import sha256
from pathlib import Path

import pandas as pd

from gasdr.base.errors import InputError
from gasdr.base.units import SECONDS_PER_HOUR
from gasdr.downloads.copies import Copies
from gasdr.downloads.settings import Services
from gasdr.downloads.web import BadReply, DownloadFailure, NotFound, download
from gasdr.files.times.clocks import show
from gasdr.weather.cleaning import Record
from gasdr.weather.formats.nws import update_time
from gasdr.weather.readings import WeatherFile
from gasdr.weather.record import read_record
from gasdr.weather.scenario import choose_run, source_label
from gasdr.weather.settings import Place, Scenario


def fetch_forecast(
    place: Place, scenario: Scenario, copies: Copies, services: Services, study_file: str
) -> Path:
    label, base = source_label(scenario), services.forecast_url.rstrip("/")

    def current(body: bytes) -> tuple[bytes, Record]:
        try:
            record = read_record(WeatherFile(body, label, scenario))
        except InputError as error:
            raise BadReply(f"the reply could not be read ({error.cause})") from None
        # A stalled office goes on serving its last forecast, from the current hour.
        began = record.temperature_k.index[0]
        made = min(began, update_time(body) or began, key=pd.Timestamp.timestamp)
        age_s = pd.Timestamp.now("UTC").timestamp() - made.timestamp()
        if age_s > services.forecast_max_age_hours * SECONDS_PER_HOUR:
            raise BadReply(f"the reply was a stale forecast, from {show(made)}")
        return body, record

    point = ",".join(_four_decimals(degrees) for degrees in (place.latitude, place.longitude))
    url = points_url = f"{base}/points/{point}"
    try:
        url = base + download(points_url, services, _hourly_path)
        body, record = download(url, services, current)
    except DownloadFailure as failure:
        if isinstance(failure, NotFound) and url == points_url:
            cause = f"the National Weather Service has no hourly forecast for this point at {url}"
            remedy = (
                "Give a point in the United States, where longitudes are negative. If it is one, "
                "check services.forecast_url in config/config.yaml"
            )
        else:
            cause = f"{url} could not be downloaded: {failure}"
            remedy = "Try again later, or give a saved forecast as the scenario's `file`"
        raise InputError(study_file, label, cause, remedy) from None
    choose_run(record, scenario, scenario.hours * SECONDS_PER_HOUR, f"in {study_file}")
    return copies.keep(f"forecasts/{point}-{sha256(body).hexdigest()[:16]}.json", body)


def _four_decimals(degrees: float) -> str:
    return f"{degrees:.4f}".rstrip("0").rstrip(".")


def _hourly_path(body: bytes) -> str:
    """Only the link's path is followed, so every request goes to the configured service."""
    try:
        link = json.loads(body)["properties"]["forecastHourly"]
        if link is None:
            raise NotFound
        return link[link.index("/gridpoints/") :]
    except (ValueError, KeyError, TypeError, AttributeError):
        raise BadReply("the reply held no link to an hourly forecast") from None
