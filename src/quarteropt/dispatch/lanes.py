"""Arithmetic on 32 float32 values at once, for numba. LLVM maps it to the processor's own vector width.

Numba's automatic vectoriser spends more on set-up than on work in loops this short. Nothing here fuses or
reorders operations, so every processor gives the same bits.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, overload, register_model

# Callers leave out an intrinsic's first argument, which numba's type hints do not know.
intrinsic: Any = extending.intrinsic

WIDTH = 32
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INT = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _Lanes()


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _as_lanes(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors, with each scalar repeated in all lanes."""
    vectors = []
    for value, kind in zip(values, signature.args, strict=True):
        if kind != _LANES:
            scalar = context.cast(builder, value, kind, types.float32)
            first = builder.insert_element(ir.Constant(_FLOATS, ir.Undefined), scalar, _INT(0))
            value = builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INT, WIDTH), None))
        vectors.append(value)
    return vectors


def _data(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, values[0]).data


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    first = builder.gep(_data(context, builder, signature, values), [values[1]])
    return builder.bitcast(first, _FLOATS.as_pointer())


def _binary(emit: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(typing: Any, a: Any, b: Any) -> Any:
        return _LANES(a, b), lambda *args: emit(args[1], *_as_lanes(*args))

    return operation


def _define(symbol: Any, instruction: str) -> None:
    operation = _binary(lambda builder, a, b: getattr(builder, instruction)(a, b))

    @overload(symbol, strict=False)
    def select(a: Any, b: Any) -> Any:
        return (lambda a, b: operation(a, b)) if _LANES in (a, b) else None


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
lesser = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
greater = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


@intrinsic
def where_above(typing: Any, value: Any, limit: Any, above: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, c, d = _as_lanes(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered(">", a, b), c, d)

    return _LANES(value, limit, above, otherwise), emit


@intrinsic
def lane_numbers(typing: Any) -> Any:
    return _LANES(), lambda *args: ir.Constant(_FLOATS, [float(lane) for lane in range(WIDTH)])


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """`array[start : start + WIDTH]`, unchecked."""
    return _LANES(array, types.intp), lambda *args: args[1].load(_address(*args), align=4)


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, lanes), emit


@intrinsic
def truncate(typing: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.sitofp(builder.fptosi(values[0], ir.VectorType(_INT, WIDTH)), _FLOATS)

    return _LANES(lanes), emit


@intrinsic
def gather(typing: Any, array: Any, start: Any, offsets: Any) -> Any:
    """`array[start + offsets]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.gep(_data(context, builder, signature, values), [values[1]])
        whole = builder.fptosi(values[2], ir.VectorType(_INT, WIDTH))
        result = ir.Constant(_FLOATS, ir.Undefined)
        for lane in map(_INT, range(WIDTH)):
            value = builder.load(builder.gep(first, [builder.extract_element(whole, lane)]))
            result = builder.insert_element(result, value, lane)
        return result

    return _LANES(array, types.intp, offsets), emit
