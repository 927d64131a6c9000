"""A numba type for 16 numbers that move through the processor's vector registers together.

Kernels use it like a float: ``(load(x, (block, j)) - mean) * scale`` treats 16 rows at once.
LLVM maps it to whatever vector instructions the machine has. Spelling the vectors out keeps
the order of every sum the same on all machines, and does not rely on an optimiser's choices.

An array that holds such vectors is C-contiguous, with a last axis of length LANES. `load` and
`store` take a tuple that indexes the other axes, and check no bounds.
"""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from hybridlib._kernels.compilation import inlined

LANES = 16
# Running sums are kept one register wide, and added across only once, at the end.
SUM_LANES = 4
MAX_SCRATCH = 200

_FLOATS = ir.VectorType(ir.DoubleType(), LANES)
_BITS = ir.VectorType(ir.IntType(64), LANES)
_SUMS = ir.VectorType(ir.DoubleType(), SUM_LANES)
_MANTISSA_BITS = 52
_FUSE = ("contract",)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_vector = _VectorType()


def _pick(builder: Any, vector: Any, lanes: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes)
    return builder.shuffle_vector(vector, vector, mask)


def _registers(builder: Any, vector: Any) -> list[Any]:
    firsts = range(0, LANES, SUM_LANES)
    return [_pick(builder, vector, list(range(first, first + SUM_LANES))) for first in firsts]


def _as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == _vector:
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    first = builder.insert_element(ir.Constant(_FLOATS, None), number, ir.IntType(32)(0))
    return _pick(builder, first, [0] * LANES)


def _address(context: Any, builder: Any, signature: Any, args: Any, pointee: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, args[0])
    given = zip(cgutils.unpack_tuple(builder, args[1]), index_type, strict=True)
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in given]
    indices.append(context.get_constant(types.intp, 0))
    shape = [*cgutils.unpack_tuple(builder, array.shape)[:-1], indices[-1].type(pointee.count)]
    first = cgutils.get_item_pointer2(context, builder, array.data, shape, shape, "C", indices)
    return builder.bitcast(first, pointee.as_pointer())


def _holds_vectors(array: Any, index: Any) -> bool:
    return array.layout == "C" and array.dtype == types.float64 and array.ndim == len(index) + 1


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Return the vector ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, _FLOATS), align=8)

    return (_vector(array, index), generate) if _holds_vectors(array, index) else None


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Set ``array[index]`` to the vector."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, _FLOATS), align=8)

    return (types.void(array, index, _vector), generate) if _holds_vectors(array, index) else None


@intrinsic
def accumulate(typing: Any, sums: Any, index: Any, vector: Any) -> Any:
    """Add the vector's lanes into ``sums[index]``, whose length is SUM_LANES."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args, _SUMS)
        total = builder.load(address, align=8)
        for part in _registers(builder, args[2]):
            total = builder.fadd(total, part, flags=_FUSE)
        builder.store(total, address, align=8)

    return (types.void(sums, index, _vector), generate) if _holds_vectors(sums, index) else None


@intrinsic
def clear(typing: Any, array: Any) -> Any:
    """Fill a contiguous array with zeros."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        memory = context.make_array(array)(context, builder, args[0])
        cgutils.memset(builder, memory.data, builder.mul(memory.nitems, memory.itemsize), 0)

    return (types.void(array), generate) if array.layout == "C" else None


@intrinsic
def scratch(typing: Any) -> Any:
    """Return room for MAX_SCRATCH vectors, which LLVM keeps in registers where it can."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.alloca_once(builder, _FLOATS, size=MAX_SCRATCH)

    return types.CPointer(_vector)(), generate


def _on_vectors(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Make a code generator from LLVM instructions on vectors. A number stands for 16 copies."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        given = zip(args, signature.args, strict=True)
        return emit(builder, *(_as_vector(context, builder, *each) for each in given))

    return generate


def _unary(emit: Callable[[Any, Any], Any]) -> Any:
    return intrinsic(lambda typing, a: (_vector(a), _on_vectors(emit)))


def _binary(emit: Callable[[Any, Any, Any], Any], result: Any = _vector) -> Any:
    return intrinsic(lambda typing, a, b: (result(a, b), _on_vectors(emit)))


def _define(operators: tuple[Any, ...], instruction: str) -> None:
    generate = _on_vectors(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FUSE))
    for each in operators:
        type_callable(each)(lambda context: lambda a, b: _vector if _vector in (a, b) else None)
        for operands in [(_vector, _vector), (_vector, types.Number), (types.Number, _vector)]:
            lower_builtin(each, *operands)(generate)


_define((operator.add, operator.iadd), "fadd")
_define((operator.sub, operator.isub), "fsub")
_define((operator.mul, operator.imul), "fmul")
_define((operator.truediv,), "fdiv")


def _emit_any_greater(builder: Any, a: Any, b: Any) -> Any:
    pairs = zip(_registers(builder, a), _registers(builder, b), strict=True)
    greater = reduce(builder.or_, (builder.fcmp_ordered(">", *pair) for pair in pairs))
    lanes = builder.bitcast(greater, ir.IntType(SUM_LANES))
    return builder.icmp_unsigned("!=", lanes, lanes.type(0))


def _bitwise(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def on_bits(builder: Any, a: Any, b: Any) -> Any:
        bits = emit(builder, builder.bitcast(a, _BITS), builder.bitcast(b, _BITS))
        return builder.bitcast(bits, _FLOATS)

    return _binary(on_bits)


_SHIFT = ir.Constant(_BITS, [_MANTISSA_BITS] * LANES)
splat = _unary(lambda builder, a: a)  # A vector with one number in every lane.
maximum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
minimum = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
any_greater = _binary(_emit_any_greater, types.boolean)
_add_to_exponent = _bitwise(lambda builder, a, b: builder.add(a, builder.shl(b, _SHIFT)))
_subtract_from_exponent = _bitwise(lambda builder, a, b: builder.sub(a, builder.shl(b, _SHIFT)))
_exponent_into = _bitwise(lambda builder, a, b: builder.or_(builder.lshr(a, _SHIFT), b))


def _polynomial(function: Any, degree: int, low: float, high: float) -> Any:
    """Approximate `function` at Chebyshev points, which is close to the best fit of odd degree."""
    series = np.polynomial.Chebyshev.interpolate(function, degree, domain=[low, high])
    coefficients = series.convert(kind=np.polynomial.Polynomial).coef[::-1].tolist()
    constants = [ir.Constant(_FLOATS, [each] * LANES) for each in coefficients]

    def emit(builder: Any, x: Any) -> Any:
        def multiply_add(a: Any, b: Any, c: Any) -> Any:
            return builder.fadd(builder.fmul(a, b, flags=_FUSE), c, flags=_FUSE)

        # Odd and even powers make two short chains, which the processor runs side by side.
        square, (odd, even) = builder.fmul(x, x, flags=_FUSE), constants[:2]
        for i in range(2, len(constants), 2):
            odd = multiply_add(odd, square, constants[i])
            even = multiply_add(even, square, constants[i + 1])
        return multiply_add(odd, x, even)

    return _unary(emit)


_exp2_near_0 = _polynomial(np.exp2, 7, -0.5, 0.5)
# log2((1 + r) / (1 - r)) / r, as a function of r².
_log2_series = _polynomial(lambda s: 2 * np.arctanh(s**0.5) / s**0.5 / math.log(2), 5, 0, 0.03)
# Adding this rounds a float to a whole number, which lands in the lowest bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
_EXPONENT_BIAS = 1023
_ROOT_2 = math.sqrt(2)


@inlined
def exp2(x: Any) -> Any:
    """Return 2**x for x < 1023, to 1e-10 of its value, and at least 2**-500.

    The lower limit keeps later products clear of subnormal numbers, which are slow.
    """
    x = maximum(x, -500.0)
    whole = x + _ROUNDER
    return _add_to_exponent(_exp2_near_0(x - (whole - _ROUNDER)), whole)


@inlined
def log2(x: Any) -> Any:
    """Return the base-2 logarithm of a positive, normal x, with an error below 1e-13."""
    exponent = _exponent_into(x * _ROOT_2, _ROUNDER) - (_ROUNDER + _EXPONENT_BIAS)
    mantissa = _subtract_from_exponent(x, exponent + _ROUNDER)  # From 0.71 to 1.41.
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return exponent + ratio * _log2_series(ratio * ratio)


@inlined
def log2_1p(x: Any) -> Any:
    """Return log2(1 + x) for 0 <= x <= 1e300, keeping the digits of a tiny x."""
    exponent = _exponent_into((x + 1.0) * _ROOT_2, _ROUNDER) - (_ROUNDER + _EXPONENT_BIAS)
    power = _add_to_exponent(1.0, exponent + _ROUNDER)
    ratio = (x + (1.0 - power)) / (x + (1.0 + power))
    return exponent + ratio * _log2_series(ratio * ratio)


def aligned_zeros(*shape: int) -> np.ndarray:
    """Return zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    spare = np.zeros(size + 8)
    first = -spare.ctypes.data % 64 // 8
    return spare[first : first + size].reshape(shape)
