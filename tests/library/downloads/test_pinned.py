"""Files with a checksum, and what all downloads share: the mirror, the cache and waiting."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from hashlib import sha256

import pytest
import yaml

from gasdr.base.errors import InputError
from gasdr.downloads import web
from gasdr.downloads.fetch import fetch
from gasdr.downloads.settings import Services
from gasdr.houses.settings import HouseSource
from projects import CHECKOUT
from served_files import A_DAY, TABLE, celsius, kept, observed
from weather_service import (
    HTML_PAGE,
    Reply,
    services_at,
)


def pinned(url):
    return {"url": f"{url}/data/my%20table.csv", "sha256": sha256(TABLE).hexdigest()}


def test_a_pinned_file_is_downloaded_once_and_again_if_its_copy_is_damaged(service, get, cache):
    path = get(pinned(service.url))
    houses = HouseSource(**pinned(service.url))
    assert fetch(houses, cache, None, service.services, "study.yaml") == path
    assert len(service.requests) == 1
    path.write_bytes(TABLE[:-3])
    assert get(pinned(service.url)).read_bytes() == TABLE


def test_a_wrong_checksum_is_refused_and_shown(service, get, cache):
    with pytest.raises(InputError, match=f"its sha256 is {sha256(TABLE).hexdigest()} and not 000"):
        get({**pinned(service.url), "sha256": "0" * 64})
    assert not kept(cache)


def test_the_mirror_comes_before_the_network_and_is_checked(service, get, tmp_path):
    (mirrored := tmp_path / "my table.csv").write_bytes(TABLE)
    assert get(pinned(service.url), tmp_path) == mirrored
    mirrored.write_bytes(TABLE + b"\n")
    with pytest.raises(InputError, match=r"my table\.csv: its sha256 is"):
        get(pinned(service.url), tmp_path)
    assert not service.requests


def test_offline_it_says_which_file_to_put_where_after_one_wait(get, offline, tmp_path, waits):
    with pytest.raises(InputError, match=r"put my table\.csv in a folder and set GASDR_MIRROR"):
        get(pinned(offline), services=services_at(offline, first_wait_s=1))
    assert waits == [1]
    with pytest.raises(InputError, match=f"GASDR_MIRROR folder {tmp_path}/typo, which does not"):
        get(pinned(offline), tmp_path / "typo")


@pytest.fixture
def waits(monkeypatch):
    slept = []
    monkeypatch.setattr("tenacity.nap.time.sleep", slept.append)
    return slept


def test_waits_grow_until_a_busy_server_answers(service, get, waits):
    service.faults["/data/my%20table.csv"] = [Reply(status=503), Reply(status=429), HTML_PAGE]
    path = get(pinned(service.url), services=services_at(service.url, first_wait_s=1))
    assert (path.read_bytes(), waits) == (TABLE, [1, 2, 4])


@pytest.mark.parametrize(
    ("status", "asked", "wait"),
    [(429, "20", 20), (503, "20", 20), (503, "0", 1), (503, "soon", 1), (503, "-5", 1)],
)
def test_it_waits_as_long_as_the_server_asks(service, get, waits, status, asked, wait):
    service.faults["/data/my%20table.csv"] = [Reply(status=status, retry_after=asked), HTML_PAGE]
    path = get(pinned(service.url), services=services_at(service.url, first_wait_s=1))
    assert (path.read_bytes(), waits) == (TABLE, [wait, 2])


def test_it_waits_until_the_date_that_the_server_gives(service, get, waits):
    date = format_datetime(datetime.now(UTC) + timedelta(seconds=300), usegmt=True)
    service.faults["/data/my%20table.csv"] = [Reply(status=429, retry_after=date)]
    assert get(pinned(service.url)).read_bytes() == TABLE
    assert 240 < waits[0] <= 300


def test_a_wait_of_an_hour_is_reported_and_not_sat_out(service, get, waits):
    service.faults["/data/my%20table.csv"] = [Reply(status=429, retry_after="3600")]
    with pytest.raises(InputError, match="asked for a wait of at least 60 minutes"):
        get(pinned(service.url))
    assert (waits, len(service.requests)) == ([], 1)


@pytest.mark.parametrize("status", [403, 404])
def test_a_refusal_is_not_asked_again(service, get, status):
    service.faults["/data/my%20table.csv"] = [Reply(status=status)]
    with pytest.raises(InputError, match=f"status {status}"):
        get(pinned(service.url))
    assert len(service.requests) == 1


def test_an_oversized_reply_is_refused(service, get, monkeypatch):
    monkeypatch.setattr(web, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="larger than"):
        get(pinned(service.url))


def test_an_unwritable_cache_is_named(service, get, cache):
    cache.write_text("a file where the folder should be")
    with pytest.raises(InputError, match="cannot be saved there"):
        get(pinned(service.url))


def test_jobs_may_fetch_the_same_thing_at_once(service, get, cache):
    with ThreadPoolExecutor(4) as jobs:
        tables = list(jobs.map(lambda _: get(pinned(service.url)).read_bytes(), range(12)))
        days = list(jobs.map(lambda _: celsius(A_DAY, get(A_DAY)), range(4)))
    assert tables == [TABLE] * 12
    assert days == [observed(datetime(2019, 1, 10), 25)] * 4
    assert not list(cache.rglob("*.partial"))


def test_the_services_in_the_manual_are_the_defaults():
    page = (CHECKOUT / "docs/weather.md").read_text(encoding="utf-8")
    (block,) = re.findall(r"```yaml\n(services:.*?)```", page, re.DOTALL)
    assert yaml.safe_load(block) == {"services": Services().model_dump()}
