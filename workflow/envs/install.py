"""Brings .venv up to date with the requirements files named as arguments, and this checkout."""

import hashlib
import platform
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

VENV = Path(".venv")
PYTHON = VENV / "bin" / "python"
UNFINISHED = "unfinished"


def say(text: str) -> None:
    print(text, file=sys.stderr)


def obstacle(system: str, machine: str, python: tuple[int, int]) -> str | None:
    """Why the pins cannot be installed here, which pip would bury under a failed build."""
    if system.startswith(("win", "cygwin", "msys")):
        return "on Windows, gasdr needs WSL. Run `wsl --install`, then clone and run it in there."
    if (system, machine) == ("darwin", "x86_64") and python >= (3, 14):
        return (
            "on an Intel Mac, Numba exists only for Python 3.11 to 3.13. Install one of those, "
            "delete .venv if it is there, and name it: PYTHON=python3.13 ./run"
        )
    return None


def create_unless_usable() -> None:
    probe = "import pip.__main__, sys; sys.exit(sys.version_info < (3, 11))"
    with suppress(OSError):
        if subprocess.run([PYTHON, "-c", probe], capture_output=True).returncode == 0:
            return
    say(f"Creating {VENV}")
    try:
        venv.create(VENV, clear=True, symlinks=True, with_pip=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"error: {VENV} cannot be created: {error}. Check that this folder is writable and, "
            "on Debian or Ubuntu, install python3-venv."
        )


def pip_install(*arguments: str) -> None:
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*command, *arguments], stdout=sys.stderr).returncode:
        sys.exit(
            "error: the packages could not be installed, for the reason above. Check the "
            "connection to the package index and the free disk space, then run again."
        )


def install(source: str, content: bytes, *arguments: str) -> None:
    """Run pip, unless it has finished for this content and Python."""
    stamp = VENV / f"{source}.stamp"
    wanted = f"{sys.implementation.cache_tag} {hashlib.sha256(content).hexdigest()}"
    found = stamp.read_text() if stamp.exists() else None
    if found == wanted and PYTHON.exists():
        return
    create_unless_usable()
    say(f"Installing from {source} into {VENV}")
    # An interrupted pip can leave a package that looks installed and is not.
    repair = ["--ignore-installed"] if found == UNFINISHED else []
    stamp.write_text(UNFINISHED)
    pip_install(*repair, *arguments)
    stamp.write_text(wanted)


def main() -> None:
    if cause := obstacle(sys.platform, platform.machine(), sys.version_info[:2]):
        sys.exit(f"error: {cause}")
    import fcntl  # Windows has none

    with Path("pyproject.toml").open("rb") as project:
        with suppress(OSError):  # some network file systems have no such locks
            fcntl.flock(project, fcntl.LOCK_EX)
        for name in sys.argv[1:]:
            install(name, Path(name).read_bytes(), "--requirement", name)
        # An editable install points at this folder, so it is redone when the folder moves.
        here = project.read() + bytes(Path.cwd())
        install("pyproject.toml", here, "--no-deps", "--no-build-isolation", "--editable", ".")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted. The next run completes the set-up.")
