"""Puts the display objects together, frame by frame. A frame is drawn only if it has changed."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from math import prod

from PIL import Image

from smafc.render.video.sprites import PhoneSprites
from smafc.score.graphics import Banner, Fill, Size
from smafc.score.time import Time
from smafc.screen import motion
from smafc.screen.geometry import Framed, parameters_of
from smafc.source.diagnostics import Fault
from smafc.source.tuples import NamedTuple

FRAME_RATE = 25
FRAME_MS = 1000 // FRAME_RATE  # A whole number of a GIF's hundredths of a second.
MOST_PIXELS = 1 << 27  # of one object
LONGEST_SHOT = 10 * FRAME_RATE  # so that progress is seen, and a GIF can count the delay


class Layer(NamedTuple):
    """A screen with the means to draw it, and the part of the frame that it fills."""

    sprites: PhoneSprites
    box: motion.Box


class Shot(NamedTuple):
    """A picture, the first frame that shows it, and how many do."""

    image: Image.Image
    first: int
    frames: int


class _Pose(NamedTuple):
    """All that time changes about an object, in the screen's dots."""

    wiped: tuple[bool, ...]
    copies: tuple[int, ...]  # of a banner
    corner: tuple[int, int]
    in_view: motion.Box | None  # None is all of it


class _Actor:
    """A display object during its life. It keeps its last picture."""

    def __init__(self, placed: Framed, layer: Layer) -> None:
        self.display, self.frame = placed
        self.layer, self.screen = layer, layer.sprites.screen
        self.sprite = layer.sprites.sprite(self.display)
        self.fill = motion.effect_of(self.display, Fill)
        self.banner: Banner | None = None
        self.size = width, height = self.sprite.size
        banner = motion.effect_of(self.display, Banner)
        if banner and banner.window and banner.time:
            self.banner = banner
            vertical = motion.banner_axis(banner)
            self.size = (width, banner.window) if vertical else (banner.window, height)
        if max(prod(self.size), prod(self.sprite.size)) * layer.sprites.scale**2 > MOST_PIXELS:
            message = "something on the screen is too large to draw at the video's size"
            raise Fault(self.display.at, message, "make it smaller, or choose a smaller --size")
        self._drawn: tuple[tuple[bool, ...], Image.Image] | None = None

    def pose(self, ms: Time) -> _Pose | None:
        display, t = self.display, ms - self.display.time
        if 0 in self.sprite.size or not motion.is_showing(display, t):
            return None
        copies: tuple[int, ...] = ()
        if self.banner:
            length = self.sprite.size[motion.banner_axis(self.banner)]
            copies = motion.banner_copies(self.banner, length, t)
        return _Pose(
            motion.wiped(display, self.sprite.letters, t),
            copies,
            motion.travelled(display, self.size, self.frame, self.screen.size, t),
            motion.filled(self.fill, self.size, t) if self.fill else None,
        )

    def _content(self, wiped: tuple[bool, ...]) -> Image.Image:
        if self._drawn is None or self._drawn[0] != wiped:
            self._drawn = (wiped, self.sprite.draw(wiped))
        return self._drawn[1]

    def _window(self, banner: Banner, pose: _Pose) -> Image.Image:
        sprites = self.layer.sprites
        parameters, pixels = parameters_of(self.display, self.screen), sprites.pixels
        paper = sprites.color_of(banner.fill, parameters)
        if self.sprite.two_colors:
            _, paper = sprites.ink_and_paper(parameters, any(pose.wiped[:1]))
        window = Image.new("RGBA", pixels(self.size), paper)
        for start in pose.copies:
            spot = (0, start) if motion.banner_axis(banner) else (start, 0)
            window.paste(self._content(pose.wiped), pixels(spot))
        return window

    def draw(self, canvas: Image.Image, pose: _Pose) -> None:
        pixels, bleed = self.layer.sprites.pixels, self.sprite.bleed
        image = self._window(self.banner, pose) if self.banner else self._content(pose.wiped)
        x, y = pixels(pose.corner)
        if pose.in_view is None:
            canvas.paste(image, (x - bleed, y - bleed), image)
            return
        (left, top), (right, bottom) = pixels(pose.in_view[:2]), pixels(pose.in_view[2:])
        part = image.crop((left + bleed, top + bleed, right + bleed, bottom + bleed))
        canvas.paste(part, (x + left, y + top), part)


class _Cast:
    """The objects of one layer that are alive, as time goes forward."""

    def __init__(self, layer: Layer) -> None:
        self.layer = layer
        by_depth = enumerate(motion.back_to_front(layer.sprites.screen))
        self.waiting = deque(sorted(by_depth, key=lambda entry: entry[1].display.time))
        self.alive: dict[int, _Actor] = {}  # by depth

    def poses(self, ms: Time) -> list[tuple[_Actor, _Pose]]:
        while self.waiting and self.waiting[0][1].display.time <= ms:
            depth, placed = self.waiting.popleft()
            if ms < placed.display.time + placed.display.life:
                self.alive[depth] = _Actor(placed, self.layer)
        found = []
        for depth, actor in sorted(self.alive.items()):
            if ms >= actor.display.time + actor.display.life:
                del self.alive[depth]
            elif pose := actor.pose(ms):
                found.append((actor, pose))
        return found


class _Scene(NamedTuple):
    """What a frame shows. Equal scenes make equal pictures."""

    backdrop: int
    poses: list[list[tuple[_Actor, _Pose]]]  # for each layer


def _draw(scene: _Scene, layers: Sequence[Layer], size: Size) -> Image.Image:
    image = Image.new("RGB", size, layers[0].sprites.palette.rgb(scene.backdrop))
    for layer, poses in zip(layers, scene.poses, strict=True):
        if not poses:
            continue
        canvas = image.crop(layer.box)  # so that nothing is drawn outside its screen
        for actor, pose in poses:
            actor.draw(canvas, pose)
        image.paste(canvas, layer.box)
    return image


def shots(layers: Sequence[Layer], size: Size, times: Iterable[Time]) -> Iterator[Shot]:
    """The frames at `times`, in rising milliseconds. The first layer gives the backdrop."""
    casts = [_Cast(layer) for layer in layers]
    changes = deque(motion.backdrops(layers[0].sprites.screen))
    _, backdrop = changes.popleft()
    shown, first = None, 0
    for number, ms in enumerate(times):
        while changes and changes[0][0] <= ms:
            _, backdrop = changes.popleft()
        scene = _Scene(backdrop, [cast.poses(ms) for cast in casts])
        if shown is None:
            shown = scene
        elif scene != shown or number - first == LONGEST_SHOT:
            yield Shot(_draw(shown, layers, size), first, number - first)
            shown, first = scene, number
    if shown is not None:
        yield Shot(_draw(shown, layers, size), first, number + 1 - first)
