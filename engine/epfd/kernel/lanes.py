"""Sixteen float32 numbers as one value, for compiled code.

numba vectorises a loop only when LLVM can prove that safe and thinks it worthwhile. The kernel's loops look up tables,
and LLVM left them scalar. This type states the vector operations outright. LLVM turns each
into one AVX-512 instruction, two of AVX2, or four of SSE or NEON, so nothing here depends on the processor.

Arithmetic works between ``Lanes``, and with plain floats. Indices count elements of the flattened array, and are not
checked.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 16
Lanes: TypeAlias = Any  # exists only inside compiled code

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(_INT, WIDTH)
_ROW = ir.VectorType(ir.FloatType(), 4)
_FLAGS = ("contract", "reassoc", "nsz")


class _LanesType(types.Type):
    pass


_LANES = _LanesType("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _FLOATS)  # type: ignore[no-untyped-call]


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
        return _broadcast(builder, context.cast(builder, value, kind, types.float32))
    return value


def _broadcast(builder: Any, value: Any) -> Any:
    single = builder.insert_element(ir.VectorType(value.type, WIDTH)(None), value, _INT(0))
    return _pick(builder, single, single, [0] * WIDTH)


def _pick(builder: Any, first: Any, second: Any, places: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(_INT, len(places))(places))


def _call(builder: Any, name: str, vector: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32"), [vector])


def _address(builder: Any, data: Any, index: Any, kind: Any = _FLOATS) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _rows(builder: Any, table: Any, starts: list[Any]) -> list[Any]:
    parts = [builder.load(_address(builder, table, builder.zext(at, ir.IntType(64)), _ROW), align=4) for at in starts]
    whole = _joined(builder, parts)
    return [_pick(builder, whole, whole, list(range(column, 4 * WIDTH, 4))) for column in range(4)]


def _square(builder: Any, array: Any, index: Any, stride: Any) -> list[Any]:
    return [_address(builder, array, builder.add(index, builder.mul(stride, stride.type(k))), _ROW) for k in range(4)]


def _joined(builder: Any, parts: list[Any]) -> Any:
    while len(parts) > 1:
        both = list(range(2 * parts[0].type.count))
        parts = [_pick(builder, first, second, both) for first, second in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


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
    whole = builder.fptosi(index, _INTS)
    return _rows(builder, table, [builder.extract_element(whole, _INT(i)) for i in range(WIDTH)])


@_operation(types.void)
def store_indices(builder: Any, array: Any, index: Any, value: Any) -> None:
    """As ``store``, but whole numbers into an int32 array."""
    builder.store(builder.fptosi(value, _INTS), _address(builder, array, index, _INTS), align=4)


@_operation(types.UniTuple(_LANES, 4))
def look_up_stored(builder: Any, table: Any, array: Any, index: Any, stride: Any, offset: Any) -> Any:
    """As ``look_up``, at ``offset`` + ``stride`` × indices that are stored, which are cheaper to reach than lanes."""
    first, stride = builder.gep(array, [index]), builder.trunc(stride, _INT)
    starts = [builder.mul(builder.load(builder.gep(first, [_INT(i)])), stride) for i in range(WIDTH)]
    return _rows(builder, builder.gep(table, [offset]), starts)


@_operation(_LANES)
def load_square(builder: Any, array: Any, index: Any, stride: Any) -> Any:
    """Four rows of four elements. Each row begins ``stride`` after the one before."""
    return _joined(builder, [builder.load(row, align=4) for row in _square(builder, array, index, stride)])


@_operation(types.void)
def add_to_square(builder: Any, array: Any, index: Any, stride: Any, value: Any) -> None:
    """Add to the elements that ``load_square`` reads."""
    for k, row in enumerate(_square(builder, array, index, stride)):
        part = _pick(builder, value, value, list(range(4 * k, 4 * k + 4)))
        builder.store(builder.fadd(builder.load(row, align=4), part), row, align=4)


@_operation(types.void)
def prefetch(builder: Any, array: Any, index: Any) -> None:
    """Ask for an element of any array to be brought into the cache."""
    address = _address(builder, array, index, ir.IntType(8))
    kind = ir.FunctionType(ir.VoidType(), [address.type, _INT, _INT, _INT])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [address, _INT(0), _INT(3), _INT(1)])  # to read; keep it near; data


@_operation(types.UniTuple(_LANES, 2))
def split_bits(builder: Any, value: Any, count: Any) -> Any:
    """Each positive float's bits as two whole numbers: all but the last ``count``, and those."""
    shift = _broadcast(builder, builder.trunc(count, _INT))
    bits = builder.bitcast(value, _INTS)
    leading = builder.lshr(bits, shift)
    return [builder.sitofp(part, _FLOATS) for part in (leading, builder.sub(bits, builder.shl(leading, shift)))]


@_operation(_LANES)
def low_half(builder: Any, value: Any) -> Any:
    """The floats whose leading sixteen bits are the last sixteen of these."""
    return builder.bitcast(builder.shl(builder.bitcast(value, _INTS), _INTS([16] * WIDTH)), _FLOATS)


@_operation(_LANES)
def shift_in(builder: Any, value: Any, number: Any) -> Any:
    """The number, followed by all but the last lane."""
    return _pick(builder, value, number, [WIDTH, *range(WIDTH - 1)])


@_operation(types.float64)
def lane(builder: Any, value: Any, index: Any) -> Any:
    """One lane."""
    return builder.fpext(builder.extract_element(value, index), ir.DoubleType())


@_operation(_LANES)
def sqrt(builder: Any, value: Any) -> Any:
    """Lane by lane."""
    return _call(builder, "sqrt", value)


@_operation(_LANES)
def whole_part(builder: Any, value: Any) -> Any:
    """Lane by lane, for values below 2³¹."""
    return builder.sitofp(builder.fptosi(value, _INTS), _FLOATS)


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


@_operation(types.int64)
def first_lane(builder: Any, bits: Any) -> Any:
    """The lowest lane whose bit is set."""
    return builder.cttz(bits, ir.IntType(1)(1))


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
_define_operator((operator.truediv, operator.itruediv), "fdiv")
