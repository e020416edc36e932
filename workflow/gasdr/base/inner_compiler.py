"""Numba's compiler for a kernel that another kernel calls. It stops short of machine code.

Numba copies a callee's LLVM code into each caller, and optimises and assembles it again there.
By default, a kernel three calls deep goes through both four times, and only the last result runs.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_NAME_PREFIX = "kernel "


def _defined_in(module: Any) -> list[Any]:
    return [function for function in module.functions if not function.is_declaration]


class _LinkOnlyLibrary(JITCodeLibrary):
    """A Numba that lacks these two methods never calls them, and so compiles as by default."""

    def _optimize_final_module(self) -> None:
        """Only if it calls no kernel. Those that call it then run as fast as by default."""
        if not any(each.name.startswith(_NAME_PREFIX) for each in self._linking_libraries):
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        """Callers get a copy of the functions. Of the module itself, only the data is assembled."""
        self._shared_module = self._final_module.clone()
        for function in _defined_in(self._shared_module):
            if function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr  # so a caller drops it once inlined
        for function in _defined_in(self._final_module):
            function.linkage = Linkage.available_externally
        super()._finalize_final_module()


class InnerCompiler(Compiler):
    """For Numba's option `pipeline_class`."""

    def compile_extra(self, func: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        self.state.library = _LinkOnlyLibrary(codegen, _NAME_PREFIX + func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)
