"""The numbers of the graphics track's events, objects and effects."""

from __future__ import annotations

from smafc.formats.smaf import numbers
from smafc.score.graphics import STANDARD, Place, systems_in

TIME_BASES = numbers.TIME_BASES | {ms: 0x14 + i for i, ms in enumerate(range(60, 101, 10))}
NOP, RESET_ORIGIN = b"\x00", b"\x01"
BACKDROP, ORIGIN, USER_EVENT = 0x20, 0x21, 0x22
OBJECT_TYPES = range(0x40, 0x80)
TEXT, BITMAP, IMAGE, RECTANGLE, BLOCK, IMAGE_TILE, BITMAP_TILE = range(1, 8)
OVERRIDE, WIPE, WIPE_LETTERS, BANNER, TRAVEL, BLINK, COLOR_BLINK, FILL = range(0x80, 0x88)
Systems = tuple[int, int]
DEFAULT_SYSTEMS = (STANDARD, STANDARD)
SAME_SYSTEM = 3
DIRECT_COLORS, INDEX_COLORS = 0, 1
SHIFT_JIS, FIRST_UNICODE = 0x00, 0x20  # among SMAF's code types
MOST_OPTION_DATA = 248  # bytes: the header has room for 255, and the screen's size takes 7


PRIVATE_USE = range(0xE000, 0xF900)


# Rows 14 and 15 of JIS X 0208, in Shift-JIS.
GAIJI: list[bytes] = [
    code.to_bytes(2, "big")
    for code in (*range(0x879F, 0x87FD), *range(0x8840, 0x887F), *range(0x8880, 0x889F))
]


def systems(place: Place) -> Systems:
    return place[0].system, place[1].system


def changed_systems(current: Systems, byte: int) -> Systems:
    """After a coordinates parameter, or the byte before a place."""
    x, y = systems_in(byte)
    current_x, current_y = current
    return current_x if x == SAME_SYSTEM else x, current_y if y == SAME_SYSTEM else y
