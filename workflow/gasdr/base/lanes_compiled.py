"""Teaches Numba the blocks of `lanes.py`, as LLVM's vectors, through its extension interface."""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.registry import cpu_target
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
)

from gasdr.base.lanes import LANES

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_LANE_NUMBERS = [ir.IntType(32)(lane) for lane in range(LANES)]


class BlockType(types.Type):
    """A number that meets a block is copied into every lane."""

    def __init__(self) -> None:
        super().__init__("Block")

    def can_convert_from(self, typing: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None


BLOCK = BlockType()


@register_model(BlockType)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, block_type: BlockType) -> None:
        super().__init__(manager, block_type, _VECTOR)


@lower_cast(types.Number, BlockType)
def _in_every_lane(context: Any, builder: Any, number_type: Any, _: Any, number: Any) -> Any:
    number, block = context.cast(builder, number, number_type, types.float64), _VECTOR(None)
    for lane in _LANE_NUMBERS:
        block = builder.insert_element(block, number, lane)
    return block


def _define(function: Callable[..., Any], instruction: str) -> None:
    @infer_global(function)
    class ResultType(AbstractTemplate):
        # A target has Numba try this rule first, and not after a dozen slow ones that fail.
        metadata = {"target": "cpu"}  # noqa: RUF012

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return BLOCK(BLOCK, BLOCK) if BLOCK in arguments else None

    @lower_builtin(function, BlockType, BlockType)
    def emit(context: Any, builder: Any, signature: Any, blocks: Any) -> Any:
        return getattr(builder, instruction)(*blocks)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)


def _view(context: Any, builder: Any, array_type: Any, array: Any, view_type: Any) -> Any:
    source = context.make_array(array_type)(context, builder, array)
    view = context.make_array(view_type)(context, builder)
    size = partial(context.get_constant, types.intp)
    *shape, last = cgutils.unpack_tuple(builder, source.shape)
    *strides, _ = cgutils.unpack_tuple(builder, source.strides)
    context.populate_array(
        view,
        data=builder.bitcast(source.data, view.data.type),
        shape=[*shape, builder.sdiv(last, size(LANES))],
        strides=[*strides, size(8 * LANES)],
        itemsize=size(8 * LANES),
        meminfo=source.meminfo,
    )
    context.nrt.incref(builder, view_type, view._getvalue())
    return view._getvalue()


@intrinsic
def in_lanes(typing: Any, arrays: Any) -> Any:
    if any(each.layout != "C" or each.dtype != types.float64 for each in arrays):
        return None
    views = types.Tuple([types.Array(BLOCK, each.ndim, "C", aligned=False) for each in arrays])

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        each = zip(arrays, cgutils.unpack_tuple(builder, arguments[0]), views, strict=True)
        return context.make_tuple(builder, views, [_view(context, builder, *one) for one in each])

    return views(arrays), emit


def _larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", other, one), other, one)


@intrinsic
def lane_max(typing: Any, one: Any, other: Any) -> Any:
    return BLOCK(BLOCK, BLOCK), lambda context, builder, _, blocks: _larger(builder, *blocks)


def _across(combine: Callable[[Any, Any, Any], Any]) -> Any:
    def emit(context: Any, builder: Any, signature: Any, blocks: Any) -> Any:
        numbers = (builder.extract_element(blocks[0], lane) for lane in _LANE_NUMBERS)
        return reduce(partial(combine, builder), numbers)

    return types.float64(BLOCK), emit


@intrinsic
def max_across(typing: Any, block: Any) -> Any:
    return _across(_larger)


@intrinsic
def sum_across(typing: Any, block: Any) -> Any:
    return _across(ir.IRBuilder.fadd)


def numba_type_of(name: str) -> Any:
    typing = cpu_target.typing_context
    typing.refresh()  # a kernel that is being compiled has not yet seen this module
    cpu_target.target_context.refresh()
    return typing.resolve_value_type(globals()[name])
