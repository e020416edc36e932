"""A loopback stand-in for NOAA's file server, the forecast API and any host of pinned files."""

import json
import math
import socket
import threading
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from gasdr.downloads.settings import Services

OHARE = "USW00094846"
STATION_LIST = "/ghcnh/doc/ghcnh-station-list.csv"
HOURLY_FORECAST = "/nws/gridpoints/LOT/76,73/forecast/hourly"
GHCNH_HEADER = (
    "STATION|Station_name|DATE|Year|Month|Day|Hour|Minute|LATITUDE|LONGITUDE|ELEVATION|temperature"
    "|temperature_Measurement_Code|temperature_Quality_Code|temperature_Report_Type"
    "|temperature_Source_Code|temperature_Source_Station_ID|dew_point_temperature"
    "|wind_speed|wind_speed_Quality_Code\n"
)
STATIONS = (
    "GHCN_ID,LATITUDE,LONGITUDE,ELEVATION,STATE,NAME,GSN,(US)HCN_(US)CRN,WMO_ID,ICAO,ISO_CODE\n"
    "USI0000KORD,42.0,-87.9,200.0,IL,A SHORTER RECORD,,,,KORD,US\n"
    f"{OHARE},42.0,-87.9,200.0,IL,CHICAGO OHARE,,,72530,KORD,US\n"
    "USW00014922,44.9,-93.2,250.0,MN,MINNEAPOLIS,,,72658,KMSP,US\n"
)


@dataclass
class Reply:
    body: bytes | str = b""
    status: int = 200
    sent_bytes: int | None = None  # hang up after this much of the announced body
    retry_after: str | None = None


HTML_PAGE = Reply("<!DOCTYPE html>\n<html><body>Service busy</body></html>")


def made_up_celsius(time):
    """A daily cycle on a yearly one that is coldest in mid-January."""
    days = (time - datetime(time.year, 1, 15)) / timedelta(days=1)
    return round(8 - 15 * math.cos(math.tau * days / 365) - 3 * math.cos(math.tau * days), 1)


def hourly(first, last, celsius=made_up_celsius):
    """Readings by naive UTC time, both ends included."""
    count = int((last - first) / timedelta(hours=1)) + 1
    times = (first + timedelta(hours=hour) for hour in range(count))
    return {time: celsius(time) for time in times}


def ghcnh_row(time, celsius, quality="1", source="223", station=OHARE, wind="5.1|1"):
    return (
        f"{station}|CHICAGO OHARE|{time:%Y-%m-%dT%H:%M:%S|%Y|%m|%d|%H|%M}|42.0|-87.9|200.0|"
        f"{celsius}||{quality}|FM15|{source}|ICAO-KORD|-40.0|{wind}\n"
    )


def ghcnh_text(readings, station=OHARE):
    return GHCNH_HEADER + "".join(ghcnh_row(*row, station=station) for row in readings.items())


def year_path(year, station=OHARE):
    return f"/ghcnh/access/by-year/{year}/psv/GHCNh_{station}_{year}.psv"


def forecast_text(fahrenheit, start=None, updated=None):
    """An hourly forecast that begins at the current hour, six hours behind UTC."""
    now = datetime.now(UTC).astimezone(timezone(timedelta(hours=-6)))
    start = start or now.replace(minute=0, second=0, microsecond=0)
    periods = [
        {
            "startTime": (start + timedelta(hours=hour)).isoformat(),
            "temperature": value,
            "temperatureUnit": "F",
        }
        for hour, value in enumerate(fahrenheit)
    ]
    properties = {"updateTime": (updated or start).isoformat(), "periods": periods}
    return json.dumps({"properties": properties}, indent=1)


def services_at(url, **settings):
    folders = {"ghcnh_url": "ghcnh", "ghcnh_fallback_url": "copy", "forecast_url": "nws"}
    addresses = {key: f"{url}/{folder}" for key, folder in folders.items()}
    return Services(**addresses | {"first_wait_s": 0, "timeout_s": 10} | settings)


class WeatherService:
    """Serves `files` by path, after any `faults` queued for that path, and else status 404."""

    def __init__(self, url):
        self.url = url
        self.services = services_at(url)
        self.files = {STATION_LIST: STATIONS}
        self.faults = defaultdict(list)
        self.requests = []

    def add_station(self, readings, station=OHARE):
        for year in {time.year for time in readings}:
            in_year = {time: value for time, value in readings.items() if time.year == year}
            self.files[year_path(year, station)] = ghcnh_text(in_year, station)

    def copy_noaa(self):
        """Put what NOAA's main address holds at the fallback address too, which starts empty."""
        for path in [path for path in self.files if path.startswith("/ghcnh/")]:
            self.files[path.replace("/ghcnh/", "/copy/")] = self.files[path]

    def add_forecast(self, point, fahrenheit, start=None):
        link = {"forecastHourly": self.url + HOURLY_FORECAST}
        self.files[f"/nws/points/{point}"] = json.dumps({"properties": link})
        self.files[HOURLY_FORECAST] = forecast_text(fahrenheit, start)

    def answer(self, path, user_agent):
        self.requests.append(path)
        if path.startswith("/nws/") and "gasdr" not in user_agent:
            return Reply("Access denied", 403)
        if self.faults[path]:
            return self.faults[path].pop(0)
        return Reply(self.files[path]) if path in self.files else Reply("Not found", 404)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        reply = self.server.service.answer(self.path, self.headers.get("User-Agent", ""))
        body = reply.body.encode() if isinstance(reply.body, str) else reply.body
        self.send_response(reply.status)
        self.send_header("Content-Length", str(len(body)))
        if reply.retry_after:
            self.send_header("Retry-After", reply.retry_after)
        self.end_headers()
        self.wfile.write(body[: reply.sent_bytes])

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.service = WeatherService(f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield server.service
        finally:
            server.shutdown()


@contextmanager
def closed_port():
    """The address of a loopback port that is ours and refuses connections."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{reserved.getsockname()[1]}"
