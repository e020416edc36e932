"""What commit 441fd39, the first release, made. remake.py says how."""

import shutil
import tarfile
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def release():
    """The folder of the release under test. A later release's own folder overrides this."""
    return Path(__file__).parent


@pytest.fixture(scope="module")
def made(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(release / "made.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    return folder


@pytest.fixture
def old_project(release, tmp_path, monkeypatch):
    """The release's `gasdr init` folder with our tiny studies in it, as the working directory."""
    for part in ("project", "inputs"):
        shutil.copytree(release / part, tmp_path / "project", dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path / "project")
    return tmp_path / "project"
