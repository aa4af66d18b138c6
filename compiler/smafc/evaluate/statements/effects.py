"""The effects in the block of a show statement."""

from __future__ import annotations

from typing import Any

from smafc.evaluate import fields, screen_values, values
from smafc.evaluate.fields import Arguments, Reader, number, one_of
from smafc.evaluate.screen_values import FARTHEST, any_color, parameter_fields
from smafc.evaluate.state import Environment
from smafc.evaluate.values import Span
from smafc.score.graphics import (
    DIRECTIONS,
    PARAMETERS,
    SIDES,
    WRAPS,
    Banner,
    Blink,
    Effect,
    Fill,
    Override,
    Place,
    Travel,
    Wipe,
    WipeLetters,
)
from smafc.score.record import record
from smafc.score.time import Time, divide
from smafc.source.diagnostics import Fault
from smafc.syntax import nodes

LARGEST = 16511
BANNER_MS = 2500  # for 100 dots
# The effect that each field belongs to, where that is not its own name.
FAMILIES = {
    "move_step": "move",
    "hide": "reveal",
    "keep": "reveal",
    **dict.fromkeys(PARAMETERS, "override"),
}
NO_TIME = Span(0, "ms")
TEXTS = ("text", "block")
ONLY_FOR = {"wipe": (*TEXTS, "bitmap"), "color_blink": (*TEXTS, "bitmap"), "wipe_letters": TEXTS}


def screen_span(duration: nodes.Duration, env: Environment) -> Span:
    """Unlike among notes, a bare number is no note value."""
    number = duration.number.text
    if number == "0":
        return NO_TIME
    if not duration.unit and values.DECIMAL.fullmatch(number):
        hint = f"write {number} bars, {number} beats, {number}s or {number}ms"
        raise Fault(duration.number.at, "this time needs a unit", hint)
    return values.span(duration, env.score.midi.resolution, may_be_empty=True)


@record
class Effects:
    """Reads the effects of one object, which shows from `start` for `life` milliseconds."""

    env: Environment
    kind: str
    start: Time
    life: Time
    letters: int

    def readers(self) -> dict[str, Reader]:
        return parameter_fields(self.env.score.screen) | {
            "override": fields.flag,
            "wipe": lambda args: Wipe(self.duration(self.allowed(args))),
            "wipe_letters": self.wipe_letters,
            "banner": self.banner,
            "move": self.move,
            "move_step": self.duration,
            "blink": self.blink,
            "color_blink": self.blink,
            "reveal": self.side,
            "hide": self.side,
            "keep": self.span,
        }

    def allowed(self, args: Arguments) -> Arguments:
        name = args.name.text.lower()
        if self.kind not in ONLY_FOR.get(name, [self.kind]):
            article = "an" if self.kind == "image" else "a"
            raise Fault(
                args.name.at,
                f"{article} {self.kind} cannot have {name}",
                f"it is for: {', '.join(ONLY_FOR[name])}",
            )
        return args

    def span(self, args: Arguments) -> Span:
        return screen_span(args.duration(), self.env)

    def later(self, ms: Time, span: Span) -> Time:
        """Both count from the object's start."""
        if span.unit == "ms":
            return ms + span.amount
        tempos = self.env.score.tempo_map
        return tempos.ms(span.after(tempos.time(self.start + ms), self.env.score)) - self.start

    def duration(self, args: Arguments) -> Time:
        return self.later(0, self.span(args))

    def wipe_letters(self, args: Arguments) -> WipeLetters:
        self.allowed(args)
        first = self.duration(args) if args.take("after") else 0
        if args.take("over"):
            whole = self.later(first, self.span(args)) - first
            return WipeLetters(
                tuple(first + divide(whole * i, self.letters) for i in range(self.letters))
            )
        times = [first]
        while args.at_number():
            times.append(self.later(times[-1], self.span(args)))
        return WipeLetters(tuple(times[1:]))

    def banner(self, args: Arguments) -> Banner:
        direction = one_of(list(DIRECTIONS))(args)
        readers: dict[str, Reader] = {
            **dict.fromkeys(["window", "distance", "period"], number(0, LARGEST)),
            "start": number(-FARTHEST - 1, FARTHEST),
            "time": self.duration,
            "wrap": one_of(WRAPS),
            "fill": any_color(self.env.score.screen),
        }
        width, height = self.env.score.screen.size
        window = height if direction in ("up", "down") else width
        given: dict[str, Any] = {"window": window, "time": BANNER_MS}
        if args.left and not args.peek():
            given |= fields.read_fields(args.block(), "banner", readers, self.env.report)
        return Banner(direction, **given)

    def move(self, args: Arguments) -> tuple[Place, Span]:
        args.take("to")
        place = screen_values.place(*args.pair())
        if not args.take("in"):
            raise Fault(
                args.name.at, "a move needs its time", "for example: move to 10, 20 in 2 beats"
            )
        return place, self.span(args)

    def blink(self, args: Arguments) -> Blink:
        color = self.allowed(args).name.text.lower() == "color_blink"
        on = off = self.duration(args)
        if args.at_number():
            off = self.duration(args)
        changes = number(0, LARGEST)(args) if args.take("changes") else 0
        return Blink(on, off, changes, color)

    def side(self, args: Arguments) -> tuple[str, Span]:
        return one_of(SIDES)(args), self.span(args)

    def collect(self, given: dict[str, Any]) -> tuple[Effect, ...]:
        """The effects, in the order in which each was first mentioned."""
        found: list[Effect] = []
        families = [FAMILIES.get(name, name) for name, value in given.items() if value != []]
        for family in dict.fromkeys(families):
            if family == "override":
                found.append(Override({name: given[name] for name in given if name in PARAMETERS}))
            elif family == "move":
                found.append(self.travel(given))
            elif family == "reveal":
                found.append(self.fill(given))
            else:
                found.append(given[family])
        return tuple(found)

    def travel(self, given: dict[str, Any]) -> Travel:
        legs: list[tuple[Place, Time]] = []
        arrival: Time = 0
        for place, span in given["move"]:
            arrival = self.later(arrival, span)
            legs.append((place, arrival))
        return Travel(tuple(legs), given.get("move_step", 0))

    def fill(self, given: dict[str, Any]) -> Fill:
        reveal, opening = given.get("reveal", ("none", NO_TIME))
        hide, closing = given.get("hide", ("none", NO_TIME))
        revealed = self.later(0, opening)
        if "keep" in given:
            hiding = self.later(revealed, given["keep"])
        else:
            hiding = max(self.life - (self.later(self.life, closing) - self.life), revealed)
        return Fill(reveal, hide, revealed, hiding, self.later(hiding, closing))
