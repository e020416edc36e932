"""Two compilers for Numba's option `pipeline_class`, which each make only what will be used.

By default Numba makes every function twice over: as machine code for Python to call, and as LLVM
code that is copied into any kernel that calls it, to be optimised and assembled again there.

The libraries here override private methods. A Numba that lacks them compiles as by default.
"""

from typing import Any

from llvmlite import ir
from llvmlite.binding import Linkage, parse_assembly
from numba.core.cgutils import voidptr_t
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from gasdr.base.frame_stack import with_room_for_calls

_NAME_PREFIX = "kernel "


def _defined_in(module: Any) -> list[Any]:
    return [function for function in module.functions if not function.is_declaration]


class _LlvmCodeOnly(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Only kernels that call no other. The rest gain nothing before their caller's turn."""
        if not any(each.name.startswith(_NAME_PREFIX) for each in self._linking_libraries):
            super()._optimize_final_module()

    def _finalize_final_module(self) -> None:
        """Callers get the functions. All that is assembled is the pointers that Numba will set."""
        self._shared_module = self._final_module
        for function in _defined_in(self._shared_module):
            if function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr  # so a caller drops it once inlined
        pointers = ir.Module()
        pointers.triple = self._shared_module.triple
        for variable in self._shared_module.global_variables:
            if variable.linkage == Linkage.common:
                pointer = ir.GlobalVariable(pointers, voidptr_t, variable.name)
                pointer.linkage, pointer.initializer = "common", voidptr_t(None)
        self._final_module = parse_assembly(str(pointers))
        super()._finalize_final_module()


class _MachineCodeOnly(JITCodeLibrary):
    def _get_module_for_linking(self) -> Any:
        """Empty functions. Every job parses this module from the cache, for its names alone."""
        names, no_arguments = ir.Module(), ir.FunctionType(ir.VoidType(), [])
        for function in _defined_in(self._final_module):
            body = ir.Function(names, no_arguments, function.name).append_basic_block()
            ir.IRBuilder(body).unreachable()
        return parse_assembly(str(names))


class _KernelCompiler(Compiler):
    library_class: type[JITCodeLibrary]

    @with_room_for_calls
    def compile_extra(self, func: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        self.state.library = self.library_class(codegen, _NAME_PREFIX + func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class CompilerForKernels(_KernelCompiler):
    """Of the form that other kernels call."""

    library_class = _LlvmCodeOnly

    def define_pipelines(self) -> Any:
        """With no code to unpack Python's arguments, which takes as long as most kernels do.

        That is not set as an option, since Numba compiles `np.empty`, `max` and the like anew for
        each set of options. By now it has taken the copy by which it looks those up.
        """
        self.state.flags.no_cpython_wrapper = True
        return super().define_pipelines()


class CompilerForPython(_KernelCompiler):
    """Of the form that Python calls."""

    library_class = _MachineCodeOnly
