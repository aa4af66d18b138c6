"""A sample's declaration: its file, the stretch of it to keep, and how to code it."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from smafc.evaluate import fields, values
from smafc.evaluate.fields import Arguments, Reader, number
from smafc.media import audio
from smafc.score.sounds import LAST_TRACK, LOWEST_RATE, READY_CODED, Recording, Sample, SampleEdit
from smafc.score.time import Time, divide
from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.lazy import lazy
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple
from smafc.syntax import nodes
from smafc.syntax.strings import string
from smafc.syntax.tree import Token

CODINGS = [
    "adpcm",
    *("pcm4", "pcm8", "pcm12", "pcm16"),
    *("offset4", "offset8", "offset12", "offset16"),
    *READY_CODED,
]
MINUTES_AND_SECONDS = re.compile(r"([0-9]{1,4}):([0-5][0-9](?:\.[0-9]{1,6})?)")
SHOWN_MS = 1  # Messages give a length to this much, so a time may be past the end by as much.

edited: Callable[[Sample, SampleEdit], Sample] = lazy("smafc.transform.samples:edited")


class Written(NamedTuple):
    """A time in a recording, and where the block gives it."""

    ms: Time
    at: Position


def _rate(args: Arguments) -> int:
    word = args.word()
    if match := re.fullmatch(r"(?P<khz>[0-9]{1,2}(?:\.[0-9]{1,3})?)k(?:hz)?", word.text.lower()):
        word = word._replace(text=str(round(float(match["khz"]) * 1000)))
    elif match := re.fullmatch(r"(?P<hz>[0-9]+)hz", word.text.lower()):
        word = word._replace(text=match["hz"])
    return values.integer(word, "a rate in Hz", LOWEST_RATE, 65535)


def time_of(word: Token, hint: str = "write 400ms, 1.5s or 1:05") -> Written:
    """`400ms`, `2.5s`, `1:05` or `0`."""
    if match := MINUTES_AND_SECONDS.fullmatch(word.text):
        minutes, seconds = match.groups()
        return Written(divide(1000 * (60 * int(minutes) + Fraction(seconds)), 1), word.at)
    if word.text == "0":
        return Written(0, word.at)
    found = values.measure(word, 1)
    if not found or found.unit != "ms" or found.amount < 0:
        raise Fault(word.at, f'"{word.text}" is not a time in seconds', hint)
    return Written(found.amount, word.at)


TIME_FIELDS = ("from", "to", "fade_in", "fade_out")
SAMPLE_FIELDS: dict[str, Reader] = {
    "rate": _rate,
    "coding": fields.one_of(CODINGS),
    "stereo": fields.flag,
    "number": number(1, 62),
    "track": number(0, LAST_TRACK),
    "setup": lambda args: values.exclusive(args.word()),
    "length": lambda args: values.milliseconds(args.word()),
    **dict.fromkeys(TIME_FIELDS, lambda args: time_of(args.word())),
    "normalize": fields.flag,
}


def read_sample(node: nodes.Sample, report: Report) -> Sample:
    given = fields.read_fields(node, "sample", SAMPLE_FIELDS, report, many=["setup"])
    given["setup"] = tuple(given["setup"])
    times: dict[str, Written] = {name: given.pop(name) for name in TIME_FIELDS if name in given}
    normalize = given.pop("normalize", False)
    sample = _whole_sample(node, given, report)
    if not (times or normalize):
        return sample
    if sample.coding in READY_CODED:
        message = f"coding {sample.coding} copies the file as it is, so it cannot be changed"
        raise Fault(node.at, message, "remove the coding, or from, to, the fades and normalize")
    return edited(sample, edit_of(times, normalize, sample.ms))


def probed(data: bytes, at: Position, report: Report, stereo: bool = False) -> Recording:
    data = audio.readable(data, at, report)
    return Recording(data, *audio.probe(data, at, report, stereo))


def _whole_sample(node: nodes.Sample, given: dict[str, Any], report: Report) -> Sample:
    name, path = node.name, node.path
    data = files.read_named(string(path), path.at)
    length = given.pop("length", None)
    if given.get("coding") == "twinvq":
        if not (length and "rate" in given):
            raise Fault(
                node.at,
                "TwinVQ data is copied unread, so it needs its rate and length",
                "add rate 8000 length 2s",
            )
        channels = 2 if given.get("stereo") else 1
        recording = Recording(data, "twinvq", given["rate"], channels, frames=0)
    else:
        recording = probed(data, path.at, report, bool(given.get("stereo")))
        if length:
            raise Fault(
                node.at,
                "a recording knows its own length",
                f'to cut it short, write "to" for "length", or play {name.text}(200ms)',
            )
        if given.get("coding") == "mp3" and recording.kind != "mp3":
            raise Fault(
                path.at, "coding mp3 copies a file that is already MP3, and this one is not"
            )
    return Sample(
        name.text,
        recording,
        length or divide(1000 * recording.frames, recording.rate),
        name.at,
        **given,
    )


def edit_of(times: dict[str, Written], normalize: bool, length: Time) -> SampleEdit:
    """`length` is that of the whole recording, in ms."""
    ms = {name: written.ms for name, written in times.items()}
    start, end = ms.get("from", 0), ms.get("to", length)
    if start >= length:
        raise _past_the_end("from", times["from"], length)
    if end > length + SHOWN_MS:
        raise _past_the_end("to", times["to"], length)
    if end <= start:
        message = (
            f"nothing is left of the recording from {seconds_text(start)} to {seconds_text(end)}"
        )
        raise Fault(times["to"].at, message, "both count from the start of the recording")
    for name in ("fade_in", "fade_out"):
        if ms.get(name, 0) > end - start + SHOWN_MS:
            message = (
                f"this fade is longer than the sample, which lasts {seconds_text(end - start)}"
            )
            raise Fault(times[name].at, message)
    return SampleEdit(start, ms.get("to"), ms.get("fade_in", 0), ms.get("fade_out", 0), normalize)


def _past_the_end(name: str, time: Written, length: Time) -> Fault:
    message = f'"{name}" is past the end of the recording, which lasts {seconds_text(length)}'
    return Fault(time.at, message)


def seconds_text(ms: Time) -> str:
    return f"{float(ms) / 1000:.3f}".rstrip("0").rstrip(".") + "s"
