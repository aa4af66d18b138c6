"""A PCM voice's declaration: its wave, its loop, its tuning and its envelope."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from math import log2
from typing import Any

from smafc.evaluate import fields, values
from smafc.evaluate.fields import Arguments, Reader, number
from smafc.evaluate.state import Environment
from smafc.evaluate.statements import sample
from smafc.evaluate.statements.notes import semitones
from smafc.score.sounds import (
    PCM_CODINGS,
    ROM_WAVES,
    Operator,
    Pcm,
    Recording,
    Sample,
    Unheard,
    Voice,
)
from smafc.score.sweeps import A_HZ, A_KEY
from smafc.score.time import Time, divide
from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple
from smafc.syntax import nodes
from smafc.syntax.strings import string
from smafc.syntax.tree import Token

ROM_NUMBERS = {wave.name: index for index, wave in enumerate(ROM_WAVES)} | {"kick": 0, "hihat": 3}
ROOT = re.compile(r"(?P<name>[a-gA-G](?:##?|bb?|♯♯?|♭♭?)?[',]*)(?P<octave>[0-9]?)")
ROOT_OCTAVE = 4  # as in a part that names none
CYMBAL_FADE = 5  # a sustain_rate, without which a ROM wave that loops would never end
LARGEST_FIELD = 0xFFFF
RESERVED_BITS = bytes.fromhex("06 3C 05 00 00 03 88")
RECORDING_FIELDS = (*sample.TIME_FIELDS, "normalize")

find_loop: Callable[..., tuple[int, float]] = lazy("smafc.media.loops:find_loop")


class Point(NamedTuple):
    """A place in a wave, as the block gives it."""

    amount: Time
    in_samples: bool  # or else in ms
    at: Position


class Loop(NamedTuple):
    """What follows `loop`. `loop auto` has neither point."""

    at: Position
    start: Point | None = None
    end: Point | None = None


class Switched(NamedTuple):
    """A number that the chip stores, and that `off` after it leaves unused."""

    value: int
    on: bool


def _switched(low: int, high: int) -> Reader:
    return lambda args: Switched(number(low, high)(args), fields.flag(args))


def _wave(args: Arguments) -> Token:
    word = args.word()
    if word.type != "STRING" and word.text.lower() != "missing":
        raise Fault(word.at, "a voice's wave is a file's name in quotes", 'write wave "aah.wav"')
    return word


def _rom(args: Arguments) -> int:
    if args.at_number():
        return values.integer(args.word(), "a ROM wave", 0, 127)
    hint = f"the chip has {', '.join(wave.name for wave in ROM_WAVES)}"
    return values.lookup(args.word(), "ROM wave", ROM_NUMBERS, hint)


def _root(args: Arguments) -> float:
    word = args.word()
    hint = "write a note (a, c#' or a3), a key (69, or 69.2 if it is 20 cents sharp) or 440Hz"
    if word.type == "NUMBER" and word.text.lower().endswith("hz"):
        hz = values.decimal(word._replace(text=word.text[:-2]), "a root in Hz", 9, 12_500, hint)
        return A_KEY + 12 * log2(hz / A_HZ)
    if word.type == "NUMBER":
        return float(values.decimal(word, "a root's key", 0, 127, hint))
    if not (match := ROOT.fullmatch(word.text)):
        raise Fault(word.at, f'"{word.text}" is not a pitch', hint)
    key = 12 * (int(match["octave"] or ROOT_OCTAVE) + 1) + semitones(match["name"].lower())
    if not 0 <= key <= 127:
        raise Fault(word.at, f'"{word.text}" would be key {key}', "keys run from 0 to 127")
    return key


def _in_samples(word: Token) -> Point:
    return Point(values.integer(word, "a place in samples", 0, 10**8), True, word.at)


def _points(words: list[Token], args: Arguments) -> list[Point]:
    """One `samples` after the last word serves for all."""
    if args.take("samples"):
        return list(map(_in_samples, words))
    hint = "write 120ms or 1.5s, or count the recording's samples: loop 960 to 3840 samples"
    return [Point(sample.time_of(word, hint).ms, False, word.at) for word in words]


def _loop(args: Arguments) -> Loop:
    at = args.name.at
    if args.take("auto"):
        return Loop(at)
    first = args.peek()
    if not first or first.type != "NUMBER":
        raise Fault(at, '"loop" needs its place', "write loop auto, or loop 120ms to 480ms")
    words = [args.word()]
    has_unit = args.take("samples")
    if args.take("to"):
        words.append(args.word())
    elif args.at_number():
        raise Fault(args.word().at, 'a loop has "to" between its ends', "write loop 120ms to 480ms")
    if has_unit:
        args.take("samples")
        return Loop(at, *map(_in_samples, words))
    return Loop(at, *_points(words, args))


def _reserved(args: Arguments) -> bytes:
    word = args.word()
    data = values.hex_bytes(word)
    if len(data) != len(RESERVED_BITS) or int.from_bytes(data) & ~int.from_bytes(RESERVED_BITS):
        raise Fault(word.at, f'the reserved bits are those of "{RESERVED_BITS.hex(" ").upper()}"')
    return data


ENVELOPE_FIELDS: dict[str, Reader] = {
    "level": number(0, 63),
    **dict.fromkeys(["attack", "decay", "sustain_level", "sustain_rate", "release"], number(0, 15)),
    **dict.fromkeys(["vibrato", "tremolo"], _switched(0, 4)),
    **dict.fromkeys(["pedal", "ignore_release"], fields.flag),
}
PCM_FIELDS: dict[str, Reader] = {
    "wave": _wave,
    "rom": _rom,
    "root": _root,
    "loop": _loop,
    "end": lambda args: _points([args.word()], args)[0],
    "rate": sample.SAMPLE_FIELDS["rate"],
    "play_rate": number(0, LARGEST_FIELD),
    "coding": fields.one_of(PCM_CODINGS),
    **{name: sample.SAMPLE_FIELDS[name] for name in RECORDING_FIELDS},
    **ENVELOPE_FIELDS,
    "pan": _switched(0, 31),
    "reserved": _reserved,
    "keep": fields.flag,
}


def envelope(given: dict[str, Any], pcm: Pcm, as_drum: bool) -> Operator:
    """Fills in what the block leaves out. A drum rings out, unless it is given a release."""
    is_rom = pcm.rom is not None
    usual: dict[str, Any] = {
        "sustain_level": 15 if given.get("decay") else 0,
        "sustain_rate": CYMBAL_FADE if is_rom and pcm.loops else 0,
        "ignore_release": "release" not in given and (is_rom or (as_drum and not pcm.loops)),
    }
    return Operator(**usual | given)


def read_pcm_voice(
    node: nodes.Voice, shared: dict[str, Reader], env: Environment
) -> tuple[Voice, Voice]:
    """The voice as an instrument, and as a drum. `shared` are the fields of any voice."""
    report, own_report = env.report, Report()
    given = fields.read_fields(node, "PCM voice", shared | PCM_FIELDS, own_report)
    report.adopt(own_report)
    if own_report.failed:  # What is left of the block would only mislead.
        empty = Voice(node.name.text, (Operator(),), pcm=Pcm())
        return empty, empty
    unheard = _unheard(given)
    pcm = _pcm(node, given, report)
    stated = {name: given[name] for name in ENVELOPE_FIELDS if name in given}
    common = {name: given[name] for name in (*shared, "pan") if name in given}
    voice = Voice(node.name.text, (), at=node.name.at, pcm=pcm, unheard=unheard, **common)
    instrument = voice._replace(operators=(envelope(stated, pcm, as_drum=False),))
    if given.get("keep"):
        env.score.kept_voices.append(instrument)
    return instrument, voice._replace(operators=(envelope(stated, pcm, as_drum=True),))


def _unheard(given: dict[str, Any]) -> Unheard:
    """Takes what is switched off out of `given`, and leaves plain numbers for the rest."""
    unused: dict[str, Any] = {"reserved": given.pop("reserved", b"")}
    for name in ("pan", "vibrato", "tremolo"):
        if name in given:
            value, on = given.pop(name)
            (given if on else unused)[name] = value
    return Unheard(**unused)


def _pcm(node: nodes.Voice, given: dict[str, Any], report: Report) -> Pcm:
    at = node.name.at
    if ("wave" in given) == ("rom" in given):
        raise Fault(at, "a PCM voice has either a wave or a rom", "keep one of them")
    if "loop" in given and "end" in given:
        message = "a voice that loops ends where its loop does"
        raise Fault(given["end"].at, message, "write loop 120ms to 480ms, and no end")
    pcm = Pcm(
        coding=given.get("coding", "adpcm"),
        rate=given.get("rate"),
        play_rate=given.get("play_rate"),
        root=given.get("root"),
    )
    if "wave" in given and given["wave"].type == "STRING":
        return _recorded(pcm, given, at, report)
    for name in RECORDING_FIELDS:
        if name in given:
            raise Fault(at, f'"{name}" changes a recording, and this voice has none', "remove it")
    return _unrecorded(pcm, given, at)


def _unrecorded(pcm: Pcm, given: dict[str, Any], at: Position) -> Pcm:
    """A wave that the file does not hold cannot be resampled, so its rate is its speed."""
    if pcm.rate and pcm.play_rate is not None:
        raise Fault(at, "with no recording, rate and play_rate are the same", "keep one of them")
    pcm = usual_rom(given.get("rom"))._replace(coding=pcm.coding, root=pcm.root)
    speed = given.get("play_rate", given.get("rate", pcm.play_rate))
    loop = given.get("loop")
    if loop and not loop.start:
        raise Fault(loop.at, "loop auto needs a recording", "leave it out, or give its two ends")

    def frame(point: Point) -> float:
        found = round(_frame(point, speed or 0))
        if found > LARGEST_FIELD:
            raise Fault(point.at, f"a wave has at most {LARGEST_FIELD:,} samples")
        return found

    return _with_points(pcm._replace(play_rate=speed), given, frame)


def usual_rom(rom: int | None) -> Pcm:
    """A voice with no recording, before its block changes anything."""
    if rom is None or rom >= len(ROM_WAVES):
        return Pcm(rom=rom, play_rate=8000)
    wave = ROM_WAVES[rom]
    return Pcm(rom=rom, play_rate=wave.rate, loop=wave.loop, end=wave.end)


def _recorded(pcm: Pcm, given: dict[str, Any], at: Position, report: Report) -> Pcm:
    path = given["wave"]
    whole = sample.probed(files.read_named(string(path), path.at), path.at, report)
    recording, first = _edited(whole, given, at)
    slack = whole.rate * sample.SHOWN_MS / 1000

    def frame(point: Point) -> float:
        found = _frame(point, whole.rate) - first
        if not -1 < found <= recording.frames + (0 if point.in_samples else slack):
            raise _outside(point, first, recording)
        return min(max(found, 0), recording.frames)

    pcm = pcm._replace(recording=recording, loop=recording.frames, end=recording.frames)
    if pcm.play_rate is not None and pcm.rate is None:
        pcm = pcm._replace(rate=recording.rate)
    loop = given.get("loop")
    if loop and not loop.start:
        start, end = find_loop(recording.data, recording.kind, recording.channels, whole.rate, at)
        return pcm._replace(loop=start, end=end, blend=True)
    point = loop.start if loop else given.get("end")
    return _with_points(pcm._replace(whole=bool(point and point.in_samples)), given, frame)


def _edited(whole: Recording, given: dict[str, Any], at: Position) -> tuple[Recording, int]:
    """What is kept of the recording, and the frame of the whole at which that starts."""
    length = divide(1000 * whole.frames, whole.rate)
    times = {name: given[name] for name in sample.TIME_FIELDS if name in given}
    if not (times or given.get("normalize")):
        return whole, 0
    edit = sample.edit_of(times, given.get("normalize", False), length)
    recording = sample.edited(Sample("", whole, length, at), edit).recording
    return recording, round(edit.from_ms * whole.rate / 1000)


def _frame(point: Point, rate: int) -> float:
    return float(point.amount if point.in_samples else Fraction(point.amount) * rate / 1000)


def _with_points(pcm: Pcm, given: dict[str, Any], frame: Callable[[Point], float]) -> Pcm:
    if "end" in given:
        end = frame(given["end"])
        return pcm._replace(loop=end, end=end)
    if not (loop := given.get("loop")):
        return pcm
    start, end = frame(loop.start), frame(loop.end) if loop.end else pcm.end
    if end - start < 1:
        hint = "both count from the start of the wave: loop 120ms to 480ms"
        raise Fault(loop.at, "this loop does not end after it starts", hint)
    return pcm._replace(loop=start, end=end)


def _outside(point: Point, first: int, recording: Recording) -> Fault:
    ends = first, first + recording.frames
    if point.in_samples:
        span = " to ".join(map(str, ends)) + " samples"
    else:
        span = " to ".join(sample.seconds_text(divide(1000 * end, recording.rate)) for end in ends)
    message = f"this is outside the recording, which runs from {span}"
    return Fault(point.at, message, "a loop and an end count from the start of the file")
