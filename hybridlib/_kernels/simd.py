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
from numba.extending import intrinsic, models, overload, register_model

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
def scratch(typing: Any) -> Any:
    """Return room for MAX_SCRATCH vectors, which LLVM keeps in registers where it can."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.alloca_once(builder, _FLOATS, size=MAX_SCRATCH)

    return types.CPointer(_vector)(), generate


def _lanewise(emit: Callable[[Any, Any, Any], Any], result: Any = _vector) -> Any:
    """Make a function of two vectors from LLVM instructions. A number stands for 16 copies."""

    @intrinsic
    def operation(typing: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            given = zip(args, signature.args, strict=True)
            return emit(builder, *(_as_vector(context, builder, *each) for each in given))

        return result(a, b), generate

    return operation


def _overload(operators: tuple[Any, ...], instruction: str) -> None:
    operation = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FUSE))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba compares this with the lambda
        return (lambda a, b: operation(a, b)) if _vector in (a, b) else None

    for each in operators:
        overload(each, jit_options={"forceinline": True})(choose)


_overload((operator.add, operator.iadd), "fadd")
_overload((operator.sub, operator.isub), "fsub")
_overload((operator.mul, operator.imul), "fmul")
_overload((operator.truediv,), "fdiv")


def _emit_any_greater(builder: Any, a: Any, b: Any) -> Any:
    pairs = zip(_registers(builder, a), _registers(builder, b), strict=True)
    greater = reduce(builder.or_, (builder.fcmp_ordered(">", *pair) for pair in pairs))
    lanes = builder.bitcast(greater, ir.IntType(SUM_LANES))
    return builder.icmp_unsigned("!=", lanes, lanes.type(0))


def _bitwise(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def on_bits(builder: Any, a: Any, b: Any) -> Any:
        bits = emit(builder, builder.bitcast(a, _BITS), builder.bitcast(b, _BITS))
        return builder.bitcast(bits, _FLOATS)

    return _lanewise(on_bits)


_SHIFT = ir.Constant(_BITS, [_MANTISSA_BITS] * LANES)
_first = _lanewise(lambda builder, a, b: a)
maximum = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
any_greater = _lanewise(_emit_any_greater, types.boolean)
_add_to_exponent = _bitwise(lambda builder, a, b: builder.add(a, builder.shl(b, _SHIFT)))
_subtract_from_exponent = _bitwise(lambda builder, a, b: builder.sub(a, builder.shl(b, _SHIFT)))
_exponent_into = _bitwise(lambda builder, a, b: builder.or_(builder.lshr(a, _SHIFT), b))


@inlined
def splat(value: float) -> Any:
    """Return a vector with `value` in every lane."""
    return _first(value, value)


def _coefficients(function: Any, degree: int, low: float, high: float) -> tuple[float, ...]:
    """Interpolate at Chebyshev points, which is close to the best fit. Highest power first."""
    series = np.polynomial.Chebyshev.interpolate(function, degree, domain=[low, high])
    return tuple(series.convert(kind=np.polynomial.Polynomial).coef[::-1].tolist())


_EXP2 = _coefficients(np.exp2, 7, -0.5, 0.5)
_LOG2 = _coefficients(lambda s: 2 * np.arctanh(s**0.5) / s**0.5 / math.log(2), 5, 0, 0.03)
# Adding this rounds a float to a whole number, which lands in the lowest bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
_EXPONENT_BIAS = 1023


@inlined
def _polynomial(coefficients: tuple[float, ...], x: Any) -> Any:
    """Evaluate a polynomial of odd degree as two halves, which the processor runs side by side."""
    square = x * x
    odd, even = splat(coefficients[0]), splat(coefficients[1])
    for i in range(2, len(coefficients), 2):
        odd = odd * square + coefficients[i]
        even = even * square + coefficients[i + 1]
    return odd * x + even


@inlined
def exp2(x: Any) -> Any:
    """Return 2**x for x < 1023, to 1e-10 of its value, and at least 2**-500.

    The lower limit keeps later products clear of subnormal numbers, which are slow.
    """
    x = maximum(x, -500.0)
    whole = x + _ROUNDER
    return _add_to_exponent(_polynomial(_EXP2, x - (whole - _ROUNDER)), whole)


@inlined
def log2(x: Any) -> Any:
    """Return the base-2 logarithm of a positive, normal x, with an error below 1e-13."""
    exponent = _exponent_into(x * math.sqrt(2), _ROUNDER) - (_ROUNDER + _EXPONENT_BIAS)
    mantissa = _subtract_from_exponent(x, exponent + _ROUNDER)  # From 0.71 to 1.41.
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return exponent + ratio * _polynomial(_LOG2, ratio * ratio)


def aligned_zeros(*shape: int) -> np.ndarray:
    """Return zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape)
    spare = np.zeros(size + 8)
    first = -spare.ctypes.data % 64 // 8
    return spare[first : first + size].reshape(shape)
