"""The `gasdr` command, which makes a project folder or checks a study."""

import argparse
import shlex
import signal
import sys
from importlib.metadata import version
from pathlib import Path

from gasdr import BUNDLE
from gasdr.base.errors import GasdrError, InputError

SNAKEFILE = BUNDLE / "workflow" / "Snakefile"

_THIN_SNAKEFILE = """\
# The rules are those of the installed gasdr, so upgrading it upgrades this project.
from gasdr.cli import SNAKEFILE


include: SNAKEFILE


# Snakemake takes no default target from an included file.
rule _all:
    default_target: True
    input:
        rules.all.input,
"""


def init(folder: Path) -> None:
    """Write a Snakefile, the configuration, the shipped studies and the profiles."""
    files = {Path("Snakefile"): _THIN_SNAKEFILE.encode()}
    for part in ("config", "profiles"):
        shipped = sorted(path for path in (BUNDLE / part).rglob("*") if path.is_file())
        files |= {path.relative_to(BUNDLE): path.read_bytes() for path in shipped}
    for name in files:
        if (path := folder / name).exists() or path.is_symlink():
            cause = "this file exists, so nothing was written"
            raise InputError(path, "", cause, "Choose another folder")
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        cause = f"the project cannot be written there ({error.strerror})"
        raise InputError(folder, "", cause, "Choose a folder that you can write to") from None


def check(study: str) -> list[str]:
    """What is understood of a study, given by its name or by the path of its file."""
    # Every project's Snakefile imports this module, so the library is loaded only here.
    from gasdr.runner.inspection import describe_study
    from gasdr.study.folder import study_names, study_path

    path = Path(study)
    is_path = path.is_file() or path.name != study or path.suffix in (".yaml", ".yml")
    return describe_study(path if is_path and study not in study_names() else study_path(study))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="gasdr", description="Gas demand response studies.")
    parser.add_argument("--version", action="version", version=version("gasdr"))
    commands = parser.add_subparsers(dest="command", required=True)
    about = "make a folder in which `snakemake` runs the example study"
    commands.add_parser("init", help=about, description=about).add_argument("DIR", type=Path)
    about = "read a study with its houses and weather, and say what was understood or is wrong"
    checking = commands.add_parser("check", help=about, description=about)
    checking.add_argument("NAME", help="a study in config/studies, or the path of a study file")
    return parser


def main(arguments: list[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    try:
        if given.command == "check":
            lines = check(given.NAME)
        else:
            init(given.DIR)
            folder = shlex.quote(str(given.DIR))
            lines = ["Made a project. To run the example:", f"  cd {folder}", "  snakemake"]
    except (GasdrError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    print("\n".join(lines))


if __name__ == "__main__":
    main()
