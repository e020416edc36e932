"""A station's observations from NOAA, its copy, the mirror or the cache."""

from datetime import datetime

import pytest

from gasdr.base.errors import InputError
from gasdr.downloads.settings import Services
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario
from served_files import A_DAY, WINTER, celsius, kept, observed
from weather_service import (
    GHCNH_HEADER,
    HTML_PAGE,
    OHARE,
    STATION_LIST,
    STATIONS,
    Reply,
    ghcnh_row,
    ghcnh_text,
    services_at,
    year_path,
)

JANUARY = ghcnh_text({time: value for time, value in WINTER.items() if time.year == 2019})


def wind(keys, path):
    return build_weather("test", Scenario(**keys), 3600, path, "study.yaml").frame.get("wind_m_s")


def test_a_station_s_wind_is_cached_without_its_flagged_readings(service, get, offline):
    winds = {time: "40.0|2" if time.hour == 6 else f"{time.day}|1" for time in WINTER}
    rows = (ghcnh_row(time, WINTER[time], wind=winds[time]) for time in WINTER if time.year == 2019)
    service.files[year_path(2019)] = GHCNH_HEADER + "".join(rows)
    assert list(wind(A_DAY, get(A_DAY))) == [10] * 24 + [11]
    assert list(wind(A_DAY, get(A_DAY, services=services_at(offline)))) == [10] * 24 + [11]


def test_a_year_cached_without_wind_serves_offline_and_is_renewed_online(get, cache, offline):
    rows = (f"{OHARE}|A|{time.isoformat()}|{value}|\n" for time, value in WINTER.items())
    (cache / "stations").mkdir(parents=True)
    (cache / "stations" / f"GHCNh_{OHARE}_2019.psv").write_text(
        "STATION|Station_name|DATE|temperature|temperature_Quality_Code\n" + "".join(rows)
    )
    old = get(A_DAY, services=services_at(offline))
    assert wind(A_DAY, old) is None
    assert celsius(A_DAY, old) == observed(datetime(2019, 1, 10), 25)
    assert set(wind(A_DAY, get(A_DAY))) == {5.1}


@pytest.mark.parametrize("station", ["ORD", "kord", OHARE])
def test_a_station_is_cached_for_offline_use(service, get, offline, station):
    keys = {"station": station, "start": "2019-01-10 00:51", "timezone": "America/Chicago"}
    assert celsius(keys, get(keys)) == observed(datetime(2019, 1, 10, 6), 25)
    keys["start"] = "2019-01-12 00:51"
    path = get(keys, services=services_at(offline))
    assert celsius(keys, path) == observed(datetime(2019, 1, 12, 6), 25)


def test_a_run_across_new_year_joins_two_files(get):
    keys = {"station": "ORD", "start": "2018-12-31 12:51-06:00", "hours": 12}
    assert celsius(keys, get(keys)) == observed(datetime(2018, 12, 31, 18), 13)


def test_a_run_from_new_year_takes_the_last_reading_of_the_old_one(get):
    keys = {"station": OHARE, "start": "2019-01-01 00:00"}
    before, after = WINTER[datetime(2018, 12, 31, 23, 51)], WINTER[datetime(2019, 1, 1, 0, 51)]
    assert celsius(keys, get(keys))[0] == pytest.approx(before + (after - before) * 9 / 60)


def test_flags_survive_the_cache(service, get):
    time = datetime(2019, 1, 10, 5, 51)
    service.files[year_path(2019)] = JANUARY.replace(
        ghcnh_row(time, WINTER[time]), ghcnh_row(time, WINTER[time] - 5, quality="s")
    )
    weather = build_weather("test", Scenario(**A_DAY), 3600, get(A_DAY), "study.yaml")
    assert weather.frame["temperature_k"][5] - 273.15 == pytest.approx(WINTER[time], abs=0.2)
    assert any("flags" in note and "2019-01-10 05:51" in note for note in weather.notes)


def test_the_coldest_stretch_of_a_period(service, get):
    service.add_station({time: -20 if time.day == 3 else 0 for time in WINTER})
    search = {"start": "coldest", "search_from": "2018-12-29", "search_until": "2019-01-15"}
    keys = {"station": "ORD", "hours": 23, **search}
    assert celsius(keys, get(keys)) == pytest.approx([-20] * 24)
    with pytest.raises(InputError, match="the search needs 2018-12-29 to 2019-02-15, but the"):
        get({**keys, "search_until": "2019-02-15"})


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(""), "was empty"),
        (HTML_PAGE, "web page"),
        (Reply(GHCNH_HEADER), "no temperatures"),
        (Reply("Too many connections\n"), "could not be read"),
        (Reply(JANUARY, sent_bytes=40_000), "cut off"),
        (Reply(JANUARY[:-30]), "cut off"),
        (Reply(status=503), "status 503"),
    ],
    ids=["empty", "html", "header", "text", "hung-up", "half-a-row", "busy"],
)
def test_a_bad_reply_is_asked_again_and_never_cached(service, get, cache, reply, cause):
    service.faults[year_path(2019)] = [reply] * (service.services.tries + 1)
    with pytest.raises(InputError, match=f"could not be downloaded: .*{cause}"):
        get(A_DAY)
    assert not kept(cache)
    assert celsius(A_DAY, get(A_DAY)) == observed(datetime(2019, 1, 10), 25)


def test_a_year_that_ends_before_the_run_is_not_cached(service, get, cache):
    service.faults[year_path(2019)] = [Reply("".join(JANUARY.splitlines(True)[:25]))]
    with pytest.raises(InputError, match=r"needs 2019-01-10 00:51 UTC .* to 2019-01-01 23:51 UTC"):
        get(A_DAY)
    assert not kept(cache)


def test_a_cached_year_that_has_grown_is_downloaded_again(service, get):
    service.faults[year_path(2019)] = [Reply("".join(JANUARY.splitlines(True)[:99]))]
    get({**A_DAY, "start": "2019-01-02"})
    assert celsius(A_DAY, get(A_DAY)) == observed(datetime(2019, 1, 10), 25)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"station": "XYZ"}, "list has no airport KXYZ"),
        ({"station": "USW00099999"}, "list has no such station"),
        ({"station": "MSP"}, "no file of USW00014922 for 2019.*/ghcnh/access/.*GASDR_MIRROR"),
        ({"start": "2150-01-01"}, "no observations yet"),
    ],
)
def test_what_noaa_lacks_is_told_apart(get, keys, message):
    with pytest.raises(InputError, match=message):
        get({**A_DAY, **keys})


@pytest.mark.parametrize(
    "reply", [Reply(status=500), Reply(status=404), HTML_PAGE, Reply(STATIONS[:110])]
)
def test_an_outage_is_not_an_unknown_station(service, get, cache, reply):
    service.faults[STATION_LIST] = [reply] * service.services.tries
    with pytest.raises(InputError, match=r"station-list\.csv could not be downloaded"):
        get({**A_DAY, "station": "ORD"})
    assert not kept(cache)


@pytest.mark.parametrize("trouble", ["moved", "unreachable", "busy"])
def test_noaas_copy_stands_in_and_is_then_asked_first(service, get, offline, trouble):
    service.copy_noaa()
    service.faults[STATION_LIST] = [Reply(status=503)] * service.services.tries
    main = {"moved": f"{service.url}/old", "unreachable": offline, "busy": f"{service.url}/ghcnh"}
    keys = {"station": "ORD", "start": "2018-12-31 18:51", "hours": 12}
    path = get(keys, services=services_at(service.url, ghcnh_url=main[trouble]))
    assert celsius(keys, path) == observed(datetime(2018, 12, 31, 18), 13)
    assert all(path.startswith("/copy/") for path in service.requests if path.endswith(".psv"))


@pytest.mark.parametrize("station", ["ORD", "MSP", OHARE])
@pytest.mark.parametrize("list_is_cached", [False, True])
def test_a_moved_address_is_not_blamed_on_the_dates(service, get, station, list_is_cached):
    if list_is_cached:
        get({"station": "ORD", "start": "2018-12-29"})
    service.files.clear()
    with pytest.raises(InputError, match=r"moved.*services\.ghcnh_url.*GASDR_MIRROR") as error:
        get({**A_DAY, "station": station})
    assert all(f"{service.url}/{folder}/" in str(error.value) for folder in ("ghcnh", "copy"))
    assert "dates" not in str(error.value)


def test_a_year_that_only_the_copy_lacks_is_not_called_missing(service, get, cache):
    service.files[STATION_LIST.replace("/ghcnh/", "/copy/")] = STATIONS
    service.faults[year_path(2019)] = [Reply(status=503)] * service.services.tries
    with pytest.raises(InputError, match=r"status 503; .*this copy works but lacks.*Try again"):
        get(A_DAY)
    assert not kept(cache)


def test_a_server_of_ones_own_has_no_fallback_unless_one_is_given(service, get):
    assert Services().ghcnh_fallback_url == "https://noaa-ghcnh-pds.s3.amazonaws.com/hourly"
    assert Services(ghcnh_url=Services().ghcnh_url) == Services()
    own = Services(ghcnh_url=f"{service.url}/old")
    assert own.ghcnh_fallback_url is None
    assert Services.model_validate_json(own.model_dump_json()) == own
    with pytest.raises(InputError, match="moved"):
        get(A_DAY, services=own)


def test_a_station_comes_from_the_mirror_when_offline(get, offline, tmp_path):
    keys, services = {**A_DAY, "station": "ORD"}, services_at(offline)
    with pytest.raises(InputError, match=r"put ghcnh-station-list\.csv"):
        get(keys, tmp_path, services)
    (tmp_path / "ghcnh-station-list.csv").write_text(STATIONS)
    with pytest.raises(InputError, match=rf"put GHCNh_{OHARE}_2019\.psv"):
        get(keys, tmp_path, services)
    (tmp_path / f"GHCNh_{OHARE}_2019.psv").write_text(JANUARY)
    assert celsius(keys, get(keys, tmp_path, services)) == observed(datetime(2019, 1, 10), 25)


def test_a_mirrored_year_of_another_station_is_refused(get, tmp_path):
    (tmp_path / f"GHCNh_{OHARE}_2019.psv").write_text(ghcnh_text(WINTER, "USW00014922"))
    with pytest.raises(InputError, match="USW00014922"):
        get(A_DAY, tmp_path)
