"""Arithmetic on many values at once, for numba. LLVM maps it to the processor's own vector width.

There are two kinds of lanes: `WIDTH` float32 values of a series or a grid, and `DESIGNS` float64 values, one
for each of several designs. Numba's automatic vectoriser spends more on set-up than on work in loops this
short. Nothing here fuses or reorders operations, so every processor gives the same bits.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

# Callers leave out an intrinsic's first argument, which numba's type hints do not know.
intrinsic: Any = extending.intrinsic

WIDTH, DESIGNS = 32, 8
_INT = ir.IntType(32)


class _Lanes(types.Type):
    def __init__(self, scalar: Any, width: int) -> None:
        self.scalar, self.width = scalar, width
        super().__init__(name=f"Lanes({scalar}, {width})")

    @property
    def vector(self) -> Any:
        element = {"float32": ir.FloatType(), "float64": ir.DoubleType(), "bool": ir.IntType(1)}
        return ir.VectorType(element[self.scalar.name], self.width)


_LANES, _BY_DESIGN = _Lanes(types.float32, WIDTH), _Lanes(types.float64, DESIGNS)
_FLOATS, _DOUBLES = _LANES.vector, _BY_DESIGN.vector


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.vector)


def _kind(*arguments: Any) -> _Lanes:
    return next((kind for kind in arguments if isinstance(kind, _Lanes)), _LANES)


def _vector(context: Any, builder: Any, value: Any, given: Any, kind: _Lanes) -> Any:
    """A scalar is repeated in all lanes."""
    if isinstance(given, _Lanes):
        return value
    scalar = context.cast(builder, value, given, kind.scalar)
    first = builder.insert_element(ir.Constant(kind.vector, ir.Undefined), scalar, _INT(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(_INT, kind.width), None))


def _elementwise(emit: Callable[..., Any], kind: _Lanes, result: _Lanes, *arguments: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_vector(context, builder, value, given, kind) for value, given in pairs))

    return result(*arguments), generate


def _binary(emit: Callable[[Any, Any, Any], Any], compares: bool = False) -> Any:
    @intrinsic
    def operation(typing: Any, a: Any, b: Any) -> Any:
        kind = _kind(a, b)
        return _elementwise(emit, kind, _Lanes(types.boolean, kind.width) if compares else kind, a, b)

    return operation


def _define(symbol: Any, operation: Any) -> None:
    @overload(symbol, strict=False, jit_options={"forceinline": True})
    def select(a: Any, b: Any) -> Any:
        return (lambda a, b: operation(a, b)) if isinstance(a, _Lanes) or isinstance(b, _Lanes) else None


lesser = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
greater = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define(min, lesser)
_define(max, greater)
_define(operator.add, _binary(ir.IRBuilder.fadd))
_define(operator.sub, _binary(ir.IRBuilder.fsub))
_define(operator.mul, _binary(ir.IRBuilder.fmul))
_define(operator.truediv, _binary(ir.IRBuilder.fdiv))
_define(operator.and_, _binary(ir.IRBuilder.and_))
_define(operator.lt, _binary(lambda builder, a, b: builder.fcmp_ordered("<", a, b), compares=True))
_define(operator.le, _binary(lambda builder, a, b: builder.fcmp_ordered("<=", a, b), compares=True))
_define(operator.gt, _binary(lambda builder, a, b: builder.fcmp_ordered(">", a, b), compares=True))


@overload(operator.neg, strict=False, jit_options={"forceinline": True})
def _negative(a: Any) -> Any:
    return (lambda a: 0.0 - a) if isinstance(a, _Lanes) else None


@intrinsic
def where(typing: Any, condition: Any, then: Any, otherwise: Any) -> Any:
    kind = _BY_DESIGN if condition.width == DESIGNS else _LANES
    return _elementwise(ir.IRBuilder.select, kind, kind, condition, then, otherwise)


@intrinsic
def where_above(typing: Any, value: Any, limit: Any, above: Any, otherwise: Any) -> Any:
    def emit(builder: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", a, b), c, d)

    kind = _kind(value, limit, above, otherwise)
    return _elementwise(emit, kind, kind, value, limit, above, otherwise)


@intrinsic
def anywhere(typing: Any, condition: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = ir.IntType(condition.width)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(condition), emit


# Lanes along a series or a grid.


def _data(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, values[0]).data


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    first = builder.gep(_data(context, builder, signature, values), [values[1]])
    return builder.bitcast(first, _FLOATS.as_pointer())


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


# Lanes by design. Their arrays are in C order and have the designs last.


@intrinsic
def spread(typing: Any, value: Any) -> Any:
    """The same number for each design."""
    return _elementwise(lambda builder, vector: vector, _BY_DESIGN, _BY_DESIGN, value)


@intrinsic
def first_design(typing: Any, lanes: Any) -> Any:
    return types.float64(lanes), lambda *args: args[1].extract_element(args[3][0], _INT(0))


@intrinsic
def floor(typing: Any, lanes: Any) -> Any:
    def emit(builder: Any, vector: Any) -> Any:
        signature = ir.FunctionType(_DOUBLES, [_DOUBLES])
        function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.floor.v{DESIGNS}f64")
        return builder.call(function, [vector])

    return _elementwise(emit, _BY_DESIGN, _BY_DESIGN, lanes)


def _place(context: Any, builder: Any, signature: Any, values: Any, field: int = 0) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    shape, offset = cgutils.unpack_tuple(builder, array.shape), context.get_constant(types.intp, 0)
    index = zip(cgutils.unpack_tuple(builder, values[1]), signature.args[1], strict=True)
    steps = [context.cast(builder, value, kind, types.intp) for value, kind in index]
    for axis, length in enumerate(shape[:-1]):
        offset = builder.mul(offset, length)
        offset = builder.add(offset, steps[axis]) if axis < len(steps) else offset
    vectors = builder.bitcast(array.data, _DOUBLES.as_pointer())
    return builder.gep(vectors, [builder.add(offset, context.get_constant(types.intp, field))])


@intrinsic
def get(typing: Any, array: Any, index: Any) -> Any:
    """`array[*index, :]`, unchecked."""
    return _BY_DESIGN(array, index), lambda *args: args[1].load(_place(*args), align=8)


@intrinsic
def get_record(typing: Any, array: Any, index: Any, record: Any) -> Any:
    """`record(*array[*index])`, for a class of named tuples."""
    kind = types.NamedUniTuple(_BY_DESIGN, len(record.instance_class._fields), record.instance_class)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places = (_place(context, builder, signature, values, field) for field in range(kind.count))
        return context.make_tuple(builder, kind, [builder.load(place, align=8) for place in places])

    return kind(array, index, record), emit


@intrinsic
def put(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[*index] = value`, for lanes, a number, or a tuple of such."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        fields = [(values[2], value)]
        if isinstance(value, types.BaseTuple):
            fields = list(zip(cgutils.unpack_tuple(builder, values[2]), signature.args[2], strict=True))
        for field, (own, kind) in enumerate(fields):
            place = _place(context, builder, signature, values, field)
            builder.store(_vector(context, builder, own, kind, _BY_DESIGN), place, align=8)
        return context.get_dummy_value()

    return types.none(array, index, value), emit


@intrinsic
def borrowed(typing: Any, value: Any) -> Any:
    """A tuple of arrays that numba hands on without counting references, which is slow.

    The caller must keep the original alive.
    """

    def released(context: Any, builder: Any, kind: Any, own: Any) -> Any:
        if isinstance(kind, types.BaseTuple):
            pairs = zip(cast(Any, kind), cgutils.unpack_tuple(builder, own), strict=True)
            return context.make_tuple(builder, kind, [released(context, builder, *pair) for pair in pairs])
        if not isinstance(kind, types.Array):
            return own
        array = context.make_array(kind)(context, builder, own)
        array.meminfo = cgutils.get_null_value(array.meminfo.type)
        return array._getvalue()

    return value(value), lambda context, builder, _, values: released(context, builder, value, values[0])
