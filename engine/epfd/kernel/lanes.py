"""Sixteen float32 numbers as one value, for compiled code.

numba vectorises a loop only when LLVM can prove it safe and thinks it worthwhile, and for the kernel's loop, which looks
up a table, it does not. This type states the vector operations outright. LLVM turns each into one AVX-512 instruction,
two of AVX2, or four of SSE or NEON, so nothing here depends on the processor.

``+``, ``-`` and ``*`` work between ``Lanes`` and with plain numbers. Indices count elements of the flattened array, and
are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 16
Lanes = Any  # exists only inside compiled code

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_FLAGS = ("contract", "reassoc", "nsz")


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")


@register_model(_LanesType)  # type: ignore[untyped-decorator]
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _FLOATS)


def _operation(result: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make a numba function of one that emits LLVM code; that gets numbers as lanes, and arrays as pointers."""

    def define(emit: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pairs = zip(signature.args[0], cgutils.unpack_tuple(builder, arguments[0]), strict=True)
            value = emit(builder, *(_lower(context, builder, kind, argument) for kind, argument in pairs))
            if isinstance(result, types.UniTuple):
                return context.make_tuple(builder, result, value)
            return context.get_dummy_value() if result == types.void else value

        def typed(_: Any, *arguments: Any) -> Any:
            return result(types.StarArgTuple.from_types(arguments)), generate

        return intrinsic(typed)

    return define


def _lower(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, builder, value).data
    if isinstance(kind, types.Float):
        single = builder.insert_element(_FLOATS(None), context.cast(builder, value, kind, types.float32), _INT(0))
        return _pick(builder, single, single, [0] * WIDTH)
    return value


def _pick(builder: Any, first: Any, second: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, len(places))(places))


def _call(builder: Any, name: str, vector: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32"), [vector])


def _address(builder: Any, data: Any, index: Any, kind: Any = _FLOATS) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _fold(builder: Any, vector: Any, combine: Callable[[Any, Any], Any]) -> Any:
    while (half := vector.type.count // 2) > 0:
        vector = combine(*(_pick(builder, vector, vector, list(range(first, first + half))) for first in (0, half)))
    return builder.fpext(builder.extract_element(vector, _INT(0)), ir.DoubleType())


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@_operation(_LANES)
def spread(_: Any, number: Any) -> Any:
    """The same float in every lane."""
    return number


@_operation(_LANES)
def load(builder: Any, array: Any, index: Any) -> Any:
    """Sixteen elements, from ``index`` on."""
    return builder.load(_address(builder, array, index), align=4)


@_operation(types.void)
def store(builder: Any, array: Any, index: Any, value: Any) -> None:
    """The inverse of ``load``."""
    builder.store(value, _address(builder, array, index), align=4)


@_operation(types.UniTuple(_LANES, 4))
def look_up(builder: Any, table: Any, index: Any) -> Any:
    """The four elements from each lane's whole-numbered index on. Sixteen loads and a transpose beat four gathers."""
    whole, row = builder.fptosi(index, ir.VectorType(_INT, WIDTH)), ir.VectorType(ir.FloatType(), 4)
    starts = [builder.zext(builder.extract_element(whole, _INT(lane)), ir.IntType(64)) for lane in range(WIDTH)]
    parts = [builder.load(_address(builder, table, start, row), align=4) for start in starts]
    while len(parts) > 1:
        both = list(range(2 * parts[0].type.count))
        parts = [_pick(builder, first, second, both) for first, second in zip(parts[::2], parts[1::2], strict=True)]
    return [_pick(builder, parts[0], parts[0], list(range(column, 4 * WIDTH, 4))) for column in range(4)]


@_operation(_LANES)
def sqrt(builder: Any, value: Any) -> Any:
    """Lane by lane."""
    return _call(builder, "sqrt", value)


@_operation(_LANES)
def whole_part(builder: Any, value: Any) -> Any:
    """Lane by lane, for values below 2³¹."""
    return builder.sitofp(builder.fptosi(value, ir.VectorType(_INT, WIDTH)), _FLOATS)


@_operation(_LANES)
def larger(builder: Any, a: Any, b: Any) -> Any:
    """Lane by lane."""
    return _larger(builder, a, b)


@_operation(_LANES)
def smaller(builder: Any, a: Any, b: Any) -> Any:
    """Lane by lane; ``b`` where ``a`` is NaN."""
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@_operation(_LANES)
def zero_where_above(builder: Any, value: Any, a: Any, b: Any) -> Any:
    """``value``, but zero in the lanes where ``a`` exceeds ``b``."""
    return builder.select(builder.fcmp_ordered(">", a, b), _FLOATS(None), value)


@_operation(types.int64)
def bits_above(builder: Any, a: Any, b: Any) -> Any:
    """An integer with a bit set for each lane in which ``a`` exceeds ``b``."""
    return builder.zext(builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(WIDTH)), ir.IntType(64))


@_operation(types.float64)
def total(builder: Any, value: Any) -> Any:
    """The sum of the lanes, in a fixed order."""
    return _fold(builder, value, builder.fadd)


@_operation(types.float64)
def largest(builder: Any, value: Any) -> Any:
    """Of the lanes."""
    return _fold(builder, value, lambda a, b: _larger(builder, a, b))


def _define_operator(symbols: tuple[Any, Any], instruction: str) -> None:
    apply = _operation(_LANES)(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FLAGS))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba wants the very signature of what it returns
        if _LANES in (a, b) and all(kind == _LANES or isinstance(kind, types.Float) for kind in (a, b)):
            return lambda a, b: apply(a, b)
        return None

    for symbol in symbols:
        overload(symbol, jit_options={"forceinline": True})(choose)


_define_operator((operator.add, operator.iadd), "fadd")
_define_operator((operator.sub, operator.isub), "fsub")
_define_operator((operator.mul, operator.imul), "fmul")
