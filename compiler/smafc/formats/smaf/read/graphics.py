"""The graphics track to a screen."""

from __future__ import annotations

from smafc.formats.reading import ReaderState
from smafc.formats.smaf import graphics_events as events
from smafc.formats.smaf.numbers import read_short
from smafc.formats.smaf.read.graphics_events import (
    read_coordinate,
    read_effect,
    read_place,
)
from smafc.formats.smaf.read.graphics_store import GraphicsStore
from smafc.formats.smaf.read.master import at_end
from smafc.formats.smaf.read.track import sub_chunks
from smafc.media.binary import Stream, chunk_name
from smafc.score.graphics import (
    TOP_LEFT,
    Backdrop,
    Block,
    Content,
    Display,
    Effect,
    Item,
    Origin,
    Override,
    Parameters,
    Place,
    Rectangle,
    Tile,
    UserEvent,
    Words,
)
from smafc.score.listing import Entry

USER_EVENTS = range(16)
TEXTS = (events.TEXT, events.BLOCK)
ONLY_FOR = {
    events.WIPE: (*TEXTS, events.BITMAP),
    events.COLOR_BLINK: (*TEXTS, events.BITMAP),
    events.WIPE_LETTERS: TEXTS,
}


def read_graphics(stream: Stream, state: ReaderState) -> None:
    GraphicsReader(state).read(stream)


def _with_parameter(systems: events.Systems, parameters: Parameters) -> events.Systems:
    if "coordinates" not in parameters:
        return systems
    return events.changed_systems(systems, parameters["coordinates"])


def _kind_name(item: Item | None) -> str:
    """For the listing."""
    if item is None:
        return "ignored"
    shown = item.content if isinstance(item, Display) else item
    return type(shown).__name__.lower()


class GraphicsReader:
    """Fills the score's screen from a track's sequences."""

    def __init__(self, state: ReaderState) -> None:
        self.state, self.screen, self.at = state, state.score.screen, state.at
        self.store = GraphicsStore(state)

    def read(self, stream: Stream) -> None:
        self.store.header(stream)
        sequences = {}
        for name, body in sub_chunks(stream, 1, self.state):
            if name in (b"Gsq\0", b"Gsq\x10", b"Gsq\x20"):
                plane = name[3] >> 4
                if plane in sequences:
                    self.state.left_out(f"all but the last sequence of plane {plane}")
                sequences[plane] = body
            elif name in (b"Gtsu", b"Gftd", b"Gimd"):
                for inner, resource in sub_chunks(body, 2, self.state):
                    self.store.resource(inner, resource)
            else:
                self.state.left_out(f"the chunk {chunk_name(name)}")
        self.store.default |= self.store.styles.pop(0, {})
        self.screen.style = self.store.default_style()
        ends = [self.sequence(plane, body) for plane, body in sequences.items()]
        self.screen.items.sort(key=lambda item: item.time)
        self.clear_at(max(ends, default=0))
        self.name_unused()

    def clear_at(self, end: int) -> None:
        """The end of the longest sequence ends every object (SMAF 3.05, 6.3.4)."""
        items = self.screen.items
        for index, item in enumerate(items):
            if isinstance(item, Display) and item.time + item.life > end:
                items[index] = item._replace(life=end - item.time)
                self.state.left_out("the time that objects last past the graphics track's end")

    def name_unused(self) -> None:
        if not self.screen.items:
            self.state.left_out("a graphics track that has no events")
        contents = [item.content for item in self.screen.items if isinstance(item, Display)]
        shown = {*contents, *(tile.picture for tile in contents if isinstance(tile, Tile))}
        if not shown.issuperset(self.store.pictures.values()):
            self.state.left_out("pictures that are never shown")

    def sequence(self, plane: int, stream: Stream) -> int:
        """Gives the time of its end."""
        tick = 0
        while not at_end(stream):
            self.state.count()
            tick += read_short(stream)
            if at_end(stream):
                break
            if not (kind := stream.byte()):
                continue
            body = stream.part(read_short(stream) if kind >= 0x20 else 0)
            ms = tick * self.screen.time_base
            if item := self.item(kind, body, ms, plane):
                self.screen.items.append(item)
                self.store.finish(body)
            else:
                self.state.left_out("graphics events that a phone ignores")
            text = f"{_kind_name(item)} {kind:02X} {body.data.hex(' ').upper()}".rstrip()
            self.state.listing.events.append(Entry(f"Gsq{plane << 4}", tick, ms, text))
        self.store.finish(stream)
        return tick * self.screen.time_base

    def item(self, kind: int, stream: Stream, ms: int, plane: int) -> Item | None:
        if not plane:
            if kind == events.BACKDROP:
                return Backdrop(ms, stream.byte(), self.at)
            if kind == events.USER_EVENT and (number := stream.byte()) in USER_EVENTS:
                return UserEvent(ms, number, self.at)
            return None
        if kind == events.RESET_ORIGIN[0]:
            return Origin(ms, plane, None, TOP_LEFT, self.at)
        if kind == events.ORIGIN:
            place = read_place(stream, events.DEFAULT_SYSTEMS)
            return Origin(ms, plane, (read_short(stream), read_short(stream)), place, self.at)
        return self.display(kind, stream, ms, plane) if kind in events.OBJECT_TYPES else None

    def display(self, kind: int, stream: Stream, ms: int, plane: int) -> Display | None:
        style = {
            name: value
            for name, value in self.store.styles.get(kind, {}).items()
            if value != self.store.default[name] and name != "backdrop"
        }
        life, start = read_short(stream) * self.screen.time_base, stream.next
        systems: events.Systems = events.DEFAULT_SYSTEMS
        for parameters in (self.store.default, style):
            systems = _with_parameter(systems, parameters)
        read_place(stream, systems)
        blocks = self.sub_blocks(stream)
        # An override may change the systems of the place that stands before it.
        override = (
            self.store.parameters(blocks[events.OVERRIDE]) if events.OVERRIDE in blocks else {}
        )
        stream.next = start
        place = read_place(stream, _with_parameter(systems, override))
        stream.rest()
        if not blocks:
            return None
        primary = next(iter(blocks))
        body = blocks.pop(primary)
        if (content := self.content(primary, body, place)) is None:
            return None
        self.store.finish(body)
        effects = []
        for block, body in blocks.items():
            effect: Effect | None
            if block == events.OVERRIDE:
                effect = Override(override)
            else:
                effect = read_effect(block, body, place, self.screen.time_base)
            if effect is not None and primary in ONLY_FOR.get(block, [primary]):
                effects.append(effect)
                self.store.finish(body)
            else:
                self.state.left_out("effects that are unknown, or that their object cannot have")
        return Display(ms, life, plane, content, place, style, tuple(effects), self.at)

    def sub_blocks(self, stream: Stream) -> dict[int, Stream]:
        blocks = {}
        while stream:
            kind = stream.byte()
            if kind in blocks:
                self.state.left_out("all but the last of an object's sub-blocks of one type")
            blocks[kind] = stream.part(read_short(stream))
        return blocks

    def content(self, kind: int, stream: Stream, place: Place) -> Content | None:
        if kind == events.TEXT:
            return Words(self.store.text(stream.rest()))
        if kind == events.BLOCK:
            width, spacing, fill = read_coordinate(stream), read_short(stream), stream.byte()
            return Block(self.store.text(stream.rest()), width, spacing, fill)
        if kind == events.RECTANGLE:
            return Rectangle((read_short(stream), read_short(stream)), stream.byte())
        if kind not in (events.IMAGE, events.BITMAP, events.IMAGE_TILE, events.BITMAP_TILE):
            return None
        one_bit = kind in (events.BITMAP, events.BITMAP_TILE)
        picture = self.store.pictures.get((one_bit, stream.byte()))
        if picture and kind in (events.IMAGE_TILE, events.BITMAP_TILE):
            return Tile(
                picture,
                (read_short(stream), read_short(stream)),
                read_place(stream, events.systems(place)),
            )
        return picture
