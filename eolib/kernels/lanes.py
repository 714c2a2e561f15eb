"""Operations on vectors, which numba cannot spell. They are plain LLVM IR, for any processor.

A block is 16 consecutive int32 values, handled at once and without a branch. An argument `blocks`
says how many blocks by its length, which for a tuple is known at compile time. Empty counts as one.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from eolib.kernels.compile import intrinsic

LANES = 16
_BYTE, _INT, _LONG = (ir.IntType(bits) for bits in (8, 32, 64))


def _vector_at(builder: Any, pointer: Any, offset: Any, lanes: int) -> Any:
    vector = ir.VectorType(pointer.type.pointee, lanes)
    return builder.bitcast(builder.gep(pointer, [offset]), vector.as_pointer())


def _data(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return context.make_array(signature.args[0])(context, builder, args[0]).data


def _width(blocks: Any) -> int:
    return LANES * max(len(blocks), 1)


def _step(builder: Any, element: Any, lanes: int, lane: Any) -> Any:
    """A vector of 1 after `lane` and 0 up to it. It is one aligned load from a table."""
    name = f"eolib.steps.{element.width}.{lanes}"
    table = builder.module.globals.get(name)
    if table is None:
        rows = [int(column > row) for row in range(lanes) for column in range(lanes)]
        table = cgutils.global_constant(builder, name, ir.ArrayType(element, len(rows))(rows))
        table.align = 64
    first = builder.bitcast(table, element.as_pointer())
    return builder.load(_vector_at(builder, first, builder.mul(lane, _LONG(lanes)), lanes), align=1)


def _shift(builder: Any, pointer: Any, offset: Any, lanes: int, gaining: Any, losing: Any) -> None:
    gain, loss = (_step(builder, pointer.type.pointee, lanes, lane) for lane in (gaining, losing))
    vector = _vector_at(builder, pointer, offset, lanes)
    builder.store(builder.add(builder.load(vector, align=1), builder.sub(gain, loss)), vector, align=1)


@intrinsic
def shift_after(_: Any, array: Any, offset: Any, gaining: Any, losing: Any) -> Any:
    """In the block at `offset`, add 1 after lane `gaining` and take 1 after lane `losing`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        _shift(builder, _data(context, builder, signature, args), args[1], LANES, *args[2:])

    return types.void(array, types.uint64, types.uint64, types.uint64), build


@intrinsic
def count_at_most(_: Any, array: Any, offset: Any, blocks: Any, limit: Any) -> Any:
    """How many values of the blocks at `offset` are at most `limit`."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = _width(blocks)
        values = builder.load(
            _vector_at(builder, _data(context, builder, signature, args), args[1], lanes), align=4
        )
        first = builder.insert_element(values.type(ir.Undefined), builder.trunc(args[3], _INT), _INT(0))
        limits = builder.shuffle_vector(first, first, values.type([0] * lanes))
        mask = builder.bitcast(builder.icmp_signed("<=", values, limits), ir.IntType(lanes))
        return builder.trunc(builder.ctpop(builder.zext(mask, ir.IntType(max(lanes, 64)))), _LONG)

    return types.uint64(array, types.uint64, blocks, types.uint64), build


@intrinsic
def new_register(_: Any, blocks: Any) -> Any:
    """A byte of 0 for each lane, which LLVM keeps out of memory. It lasts until the caller returns."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zeros = ir.VectorType(_BYTE, _width(blocks))(None)
        return builder.bitcast(cgutils.alloca_once_value(builder, zeros), _BYTE.as_pointer())

    return types.CPointer(types.int8)(blocks), build


@intrinsic
def shift_register(_: Any, register: Any, blocks: Any, gaining: Any, losing: Any) -> Any:
    """`shift_after`, for a register."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        _shift(builder, args[0], _LONG(0), _width(blocks), *args[2:])

    return types.void(register, blocks, types.uint64, types.uint64), build


@intrinsic
def add_register(_: Any, array: Any, blocks: Any, register: Any) -> Any:
    """Add a register to the first blocks of an array."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        target, source = (
            _vector_at(builder, pointer, _LONG(0), _width(blocks))
            for pointer in (_data(context, builder, signature, args), args[2])
        )
        values, changes = builder.load(target, align=4), builder.load(source, align=1)
        builder.store(builder.add(values, builder.sext(changes, values.type)), target, align=4)

    return types.void(array, blocks, register), build
