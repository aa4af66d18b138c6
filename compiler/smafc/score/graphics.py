"""What the phone's screen shows. Times are exact milliseconds.

A colour is a byte: red, green and blue as 3:3:2 bits, or on an indexed screen a palette's number.
"""

from __future__ import annotations

from smafc.score.record import field, record
from smafc.score.time import Time
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

STANDARD, SYMMETRIC, LAYOUT = range(3)  # from the top left, from the bottom right, as a share
LAYOUT_END = 127
# What the coordinates parameter can say of an axis. The last leaves its system as it was.
SYSTEM_NAMES = ["standard", "symmetric", "layout", "same"]
# The colour "none". It is stored as the key colour, which is chosen only when a file is written.
SEE_THROUGH = -1
# Display parameters, and their numbers in SMAF.
PARAMETERS = {
    "font": 0x01, "size": 0x02, "direction": 0x03, "attribute": 0x04,
    "color": 0x10, "wipe_color": 0x11, "edge": 0x12, "wipe_edge": 0x13,
    "background": 0x14, "wipe_background": 0x15, "coordinates": 0x20,
    "backdrop": 0x30, "key_color": 0x31, "transparent": 0x32,
}  # fmt: skip
COLORS = [
    "color",
    "wipe_color",
    "edge",
    "wipe_edge",
    "background",
    "wipe_background",
    "backdrop",
    "key_color",
]
# Where a fill starts or ends, in SMAF's order.
SIDES = [
    "none",
    "left",
    "right",
    "center_horizontal",
    "top",
    "bottom",
    "center_vertical",
    "top_left",
    "bottom_left",
    "top_right",
    "bottom_right",
    "center",
]
DIRECTIONS = {"left": 0b0000, "right": 0b0100, "up": 0b1000, "down": 0b1100}
WRAPS = ["none", "after", "before", "both"]

Parameters = dict[str, int]
Size = tuple[int, int]  # width and height


def color_byte(red: int, green: int, blue: int) -> int:
    return (red * 7 + 127) // 255 << 5 | (green * 7 + 127) // 255 << 2 | (blue * 3 + 127) // 255


def pixel_byte(red: int, green: int, blue: int) -> int:
    """Real files' key colours show that a picture's levels are truncated, not rounded."""
    return red & 0xE0 | green >> 5 << 2 | blue >> 6


def color_rgb(byte: int) -> tuple[int, int, int]:
    return round((byte >> 5) * 255 / 7), round((byte >> 2 & 7) * 255 / 7), (byte & 3) * 85


def systems_byte(x_system: int, y_system: int) -> int:
    return 0xF0 | x_system << 2 | y_system


def systems_in(byte: int) -> tuple[int, int]:
    return byte >> 2 & 3, byte & 3


DEFAULT_PARAMETERS: Parameters = {
    "font": 0, "size": 12, "direction": 0, "attribute": 0,
    "color": 0xFF, "wipe_color": 0xFC, "edge": 0, "wipe_edge": 0,
    "background": SEE_THROUGH, "wipe_background": SEE_THROUGH, "coordinates": 0xF0,
    "backdrop": 0, "key_color": SEE_THROUGH, "transparent": 1,
}  # fmt: skip


class Coordinate(NamedTuple):
    """A position along one axis, in the STANDARD, SYMMETRIC or LAYOUT system."""

    system: int
    value: int


Place = tuple[Coordinate, Coordinate]
CENTERED: Place = (Coordinate(LAYOUT, 64), Coordinate(LAYOUT, 64))
TOP_LEFT: Place = (Coordinate(STANDARD, 0), Coordinate(STANDARD, 0))


@record
class Picture:
    """A picture file, and how it is to be stored."""

    data: bytes  # the file, in any format
    size: Size  # as it is shown
    one_bit: bool
    at: Position
    format: str = ""  # png, jpeg or keep; else whichever is smallest
    quality: int = 85


class Glyph(NamedTuple):
    """A picture that is drawn in place of a character."""

    character: str
    picture: Picture
    size: int | None  # the one font size that it is drawn for; else it is scaled to each
    font: int = 0


# What an object is.


class Words(NamedTuple):
    """One line of text."""

    text: str


class Block(NamedTuple):
    """Text that wraps."""

    text: str  # A line feed ends a line, one tab centres it, and two set it to the right.
    width: int = 0
    spacing: int = 0
    fill: int = SEE_THROUGH


class Rectangle(NamedTuple):
    """An area of one colour."""

    size: Size
    color: int


class Tile(NamedTuple):
    """A picture that is repeated to cover an area."""

    picture: Picture
    area: Size = (0, 0)  # 0 is the whole screen
    offset: Place = TOP_LEFT


Content = Words | Block | Rectangle | Tile | Picture


def letters_of(content: Content) -> str:
    """What wipe_letters counts."""
    if isinstance(content, Words | Block):
        return content.text.replace("\n", "").replace("\t", "")
    return ""


# What it does. Times count from the object's start.


class Override(NamedTuple):
    """Display parameters of the object's own, which win over its style."""

    parameters: Parameters


class Wipe(NamedTuple):
    """A steady change to the wipe colours, from one end of the text to the other."""

    time: Time


class WipeLetters(NamedTuple):
    """A change to the wipe colours, with a time for each letter."""

    times: tuple[Time, ...]


class Banner(NamedTuple):
    """Scrolling behind a window."""

    direction: str
    window: int
    time: Time  # for the distance, or else for each 100 dots
    start: int = 0
    distance: int = 0
    period: int = 0
    wrap: str = "both"
    fill: int = SEE_THROUGH


class Travel(NamedTuple):
    """Movement in straight lines: each leg has the place it ends at, and when."""

    legs: tuple[tuple[Place, Time], ...]
    step: Time = 0


class Blink(NamedTuple):
    """Showing and hiding by turns, or with `color` changing colours by turns."""

    on: Time
    off: Time
    changes: int = 0  # 0 is for as long as it shows
    color: bool = False


class Fill(NamedTuple):
    """Coming into view from one of SIDES, and going out of view from another."""

    reveal: str
    hide: str
    revealed: Time
    hiding: Time
    hidden: Time


Effect = Override | Wipe | WipeLetters | Banner | Travel | Blink | Fill


class Display(NamedTuple):
    """A display object: something that is shown at a place for a while."""

    time: Time
    life: Time
    plane: int
    content: Content
    place: Place
    style: Parameters
    effects: tuple[Effect, ...]
    at: Position


class Backdrop(NamedTuple):
    """A change of the colour behind everything."""

    time: Time
    color: int
    at: Position


class UserEvent(NamedTuple):
    """A numbered signal to the phone's software."""

    time: Time
    number: int
    at: Position


class Origin(NamedTuple):
    """A change of the frame that a plane's coordinates count from."""

    time: Time
    plane: int
    size: Size | None  # None is the whole screen again
    place: Place
    at: Position


Item = Display | Backdrop | UserEvent | Origin


@record
class Karaoke:
    """How the lyrics are laid out on the screen."""

    size: int = 0  # 0 suits it to the screen
    ruby_size: int = 0  # 0 suits it to the size
    rows: int = 0  # 0 is enough for two lines of each singer, or as many as fit
    lead: Time = 4000
    title: bool = True
    count_in: bool = True
    colors: dict[str, int] = field(default_factory=dict)  # by singer, "" for none, and "wipe"
    at: Position | None = None


@record
class Screen:
    """The screen's settings, and all that a song puts on it."""

    size: Size = (120, 120)
    time_base: int = 0
    encoding: str = ""
    indexed: bool = False
    palette: bytes = b""  # the body of its chunk; with none, index colours are the phone's own
    option_data: bytes = b""  # of the track's header, after the size
    at: Position | None = None
    style: Parameters = field(default_factory=dict)  # the default for every object
    items: list[Item] = field(default_factory=list)
    glyphs: list[Glyph] = field(default_factory=list)
    karaoke: Karaoke | None = field(default_factory=Karaoke)

    @property
    def has_only_events(self) -> bool:
        return all(isinstance(item, UserEvent) for item in self.items)
