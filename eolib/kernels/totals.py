"""From a rank to a grade: running totals of the vertices in each grade, in one of two forms.

*Flat*, for up to 128 grades: one row, searched at once. An update gathers its changes in a register
and adds them to the row at its end.

*A tree*, for more: block 1 is the root, lane i of block b leads to block 16 b + i, and grade g is at
index first_leaf + g. A hub then costs a few steps more, not a step for each of its grades.

In both, a lane holds the number of vertices under the lanes before it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eolib.kernels.compile import inline, u64
from eolib.kernels.lanes import LANES, add_register, count_at_most, shift_after, shift_register

ONE, LANE_BITS, LAST_LANE = np.uint64(1), np.uint64(4), np.uint64(LANES - 1)

_FLAT_BLOCKS = (1, 2, 4, 8)  # each is compiled when it is first met
_FLAT_DEGREE = 62  # two flips then move at most 126 vertices, which fits the bytes of a register


class Totals(NamedTuple):
    lanes: NDArray[np.int32]
    blocks: tuple[int, ...]  # an item for each block of a flat row; none for a tree
    first_leaf: np.uint64


def count(sizes: NDArray[np.int64], highest_degree: int) -> Totals:
    """The totals for grades of these sizes."""
    fitting = [blocks for blocks in _FLAT_BLOCKS if LANES * blocks >= len(sizes)]
    if fitting and highest_degree <= _FLAT_DEGREE:
        return Totals(_aligned(_running(sizes, LANES * fitting[0])), (0,) * fitting[0], np.uint64(0))
    levels = [_running(sizes, LANES)]
    while len(sizes) > LANES:
        sizes = np.add.reduceat(sizes, np.arange(0, len(sizes), LANES))
        levels.insert(0, _running(sizes, LANES))
    lanes = np.zeros(LANES ** len(levels) + len(levels[-1]), np.int32)
    for depth, level in enumerate(levels, 1):
        lanes[LANES**depth :][: len(level)] = level
    return Totals(_aligned(lanes), (), np.uint64(LANES ** len(levels)))


def _running(sizes: NDArray[np.int64], width: int) -> NDArray[np.int32]:
    """For each item, the sum of those before it in its row of `width`."""
    rows = np.pad(sizes, (0, -len(sizes) % width)).reshape(-1, width)
    return (rows.cumsum(axis=1) - rows).ravel().astype(np.int32)


def _aligned(lanes: NDArray[np.int32]) -> NDArray[np.int32]:
    """A copy with one cache line to a block."""
    room = np.empty(len(lanes) + LANES, np.int32)
    copy = room[-room.ctypes.data % 64 // 4 :][: len(lanes)]
    copy[:] = lanes
    return copy


@inline
def grade_at(totals: Totals, rank: Any) -> Any:
    if len(totals.blocks):
        return count_at_most(totals.lanes, u64(0), totals.blocks, rank) - ONE
    lane = ONE
    while lane < totals.first_leaf:
        block = lane << LANE_BITS
        lane = block + count_at_most(totals.lanes, block, totals.blocks, rank) - ONE
        rank -= u64(totals.lanes[lane])
    return lane - totals.first_leaf


@inline
def move(totals: Totals, register: Any, old: Any, new: Any) -> None:
    """Count a vertex in grade `new`, not `old`. `grade_at` needs a `settle` first."""
    if len(totals.blocks):
        shift_register(register, totals.blocks, new, old)
        return
    old, new = old + totals.first_leaf, new + totals.first_leaf
    while old >= u64(2 * LANES):
        shift_after(totals.lanes, old & ~LAST_LANE, LAST_LANE, old & LAST_LANE)
        shift_after(totals.lanes, new & ~LAST_LANE, new & LAST_LANE, LAST_LANE)
        old, new = old >> LANE_BITS, new >> LANE_BITS
    shift_after(totals.lanes, u64(LANES), new & LAST_LANE, old & LAST_LANE)


@inline
def settle(totals: Totals, register: Any) -> None:
    if len(totals.blocks):
        add_register(totals.lanes, totals.blocks, register)
