"""Imports the Python files in a project's `controllers/` folder, and says where they fail.

They are imported as a package of their own, so the folder is never on `sys.path`, where a file
called `random.py` would replace Python's module for everything else in the process.
"""

import ast
import builtins
import sys
import textwrap
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import resolve_name, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from gasdr.base.errors import GasdrError, InputError

FOLDER = Path("controllers")
_PACKAGE = "gasdr_project_controllers"
_LONGEST_CAUSE = 300


def project_file(name: str) -> Path:
    return FOLDER / f"{name}.py"


def project_names() -> list[str]:
    """Of the files that could be controllers. Those that start with . or _ cannot."""
    return sorted(path.stem for path in FOLDER.glob("[!._]*.py") if path.is_file())


def is_project_code(module: str) -> bool:
    return module.partition(".")[0] == _PACKAGE


def import_project_file(name: str) -> ModuleType:
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    with blaming_project_code(project_file(name)):
        return import_module(f"{_PACKAGE}.{name}")


def forget_project_code() -> None:
    """The next import reads the files again, in whatever the working directory is by then."""
    for module in list(filter(is_project_code, sys.modules)):
        del sys.modules[module]


def files_imported_by(name: str) -> list[Path]:
    """The file, and those in the folder that it imports, directly or not, even in a function."""
    found, pending = set[Path](), [f"{_PACKAGE}.{name}"]
    while pending:
        module = pending.pop()
        if (path := _source_of(module)) and path not in found:
            found.add(path)
            pending += _imports_in(path, module)
    return sorted(found)


def project_fault(error: BaseException) -> InputError | None:
    """The error in short, at the last line of the project's code that it passed through, if any."""
    if isinstance(error, SyntaxError) and Path(error.filename or "").is_relative_to(_folder()):
        return _fault(str(error.filename), f"line {error.lineno}", error, error.msg)
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if is_project_code(str(frame.f_globals.get("__name__"))):
            return _fault(frame.f_code.co_filename, f"line {line}", error, str(error))
    return None


@contextmanager
def blaming_project_code(otherwise: Path | None = None) -> Iterator[None]:
    """Turns a failure in the project's code into an InputError.

    `otherwise` is the file to blame for any other failure. By default that is raised as it is.
    """
    try:
        yield
    except (GasdrError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        if fault := project_fault(error):
            raise fault from error
        if otherwise:
            raise _fault(str(otherwise), "", error, str(error)) from error
        raise


def as_shown(file: str) -> Path:
    """A path in the folder as the user would type it, from the top of the project."""
    path = Path(file)
    return FOLDER / path.relative_to(_folder()) if path.is_relative_to(_folder()) else path


def _fault(file: str, place: str, error: BaseException, message: str) -> InputError:
    first_paragraph = message.replace(f"{_PACKAGE}.", "").partition("\n\n")[0]
    said = textwrap.shorten(first_paragraph, _LONGEST_CAUSE, placeholder=" …").rstrip(".")
    cause = f"{type(error).__name__}: {said}" if said else type(error).__name__
    return InputError(as_shown(file), place, cause, "Correct your controller's code")


def _folder() -> Path:
    return FOLDER.absolute()


def _stem_of(module: str) -> Path:
    return FOLDER.joinpath(*module.split(".")[1:])


def _source_of(module: str) -> Path | None:
    stem = _stem_of(module)
    files = [stem / "__init__.py"] + ([] if stem == FOLDER else [stem.with_suffix(".py")])
    return next(filter(Path.is_file, files), None)


def _in_package(name: str, importer: str) -> str | None:
    """What `import helpers` or `import controllers.helpers` means, if that is in the folder."""
    first = name.partition(".")[0]
    if first == FOLDER.name:
        return _PACKAGE + name.removeprefix(first)
    beside = f"{_PACKAGE}.{first}"
    is_there = _source_of(beside) or any(_stem_of(beside).glob("*.py"))
    is_another = first in sys.stdlib_module_names or first == "gasdr" or beside == importer
    return f"{_PACKAGE}.{name}" if is_there and not is_another else None


def _imports_in(path: Path, module: str) -> Iterator[str]:
    """The folder's modules that a file may import, with the packages that hold them."""
    try:
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except (SyntaxError, ValueError, OSError):
        return  # importing the file will say what is wrong with it
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    for node in nodes:
        names: list[str | None] = []
        if isinstance(node, ast.Import):
            names = [_in_package(alias.name, module) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level <= package.count(".") + 1:
            typed = "." * node.level + (node.module or "")
            if base := resolve_name(typed, package) if node.level else _in_package(typed, module):
                names = [base, *(f"{base}.{alias.name}" for alias in node.names)]
        yield from filter(None, names)
    yield module.rpartition(".")[0] or _PACKAGE


def _import(
    name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
) -> ModuleType:
    """The `import` statement as the project's files have it: it finds the files beside them."""
    inside = not level and _in_package(name, (globals or {}).get("__name__", ""))
    if not inside:
        return builtins.__import__(name, globals, locals, fromlist, level)
    module = builtins.__import__(inside, globals, locals, fromlist)
    first = name.partition(".")[0]
    return module if fromlist or first == FOLDER.name else sys.modules[f"{_PACKAGE}.{first}"]


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        """Never from cached bytecode, which misses an edit that keeps a file's size and second."""
        return self.source_to_code(self.get_data(self.path), self.path)

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import}
        super().exec_module(module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not is_project_code(fullname):
            return None
        if source := _source_of(fullname):
            file = str(source.absolute())
            return spec_from_file_location(fullname, file, loader=_Loader(fullname, file))
        return ModuleSpec(fullname, None, is_package=True) if _stem_of(fullname).is_dir() else None


_FINDER = _Finder()
