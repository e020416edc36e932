"""Fetches a study's remote files, by way of the project's cache and mirror."""

import shutil
from collections.abc import Callable
from pathlib import Path

from gasdr.base.atomic import atomic
from gasdr.downloads.fetch import fetch
from gasdr.houses.settings import HouseSource
from gasdr.network.settings import NetworkSource
from gasdr.study.project import DOWNLOAD_CACHE, Configuration
from gasdr.weather.settings import Scenario

Downloader = Callable[[HouseSource | Scenario | NetworkSource], Path]


def downloader(configuration: Configuration, study_file: str) -> Downloader:
    """A function from a source to the path of a verified copy. `study_file` is for errors."""
    mirror, services = configuration.mirror_folder, configuration.services
    return lambda source: fetch(source, DOWNLOAD_CACHE, mirror, services, study_file)


def keep_copy(downloaded: Path, output: str | Path) -> None:
    with atomic(output) as draft:
        shutil.copyfile(downloaded, draft)
