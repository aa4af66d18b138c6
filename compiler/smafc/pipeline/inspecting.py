"""What a compiled file holds, as plain data."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from smafc.formats.reading import ReaderState
from smafc.lower.build import Build
from smafc.names import instrument_name
from smafc.pipeline import readers, targets
from smafc.pipeline.targets import DEFAULT_TARGET, TARGETS
from smafc.score.graphics import Display
from smafc.score.info import SMAF_TAGS, Credits, Text, credit_text
from smafc.score.marks import Chord, Point
from smafc.score.parts import Part, Program
from smafc.score.song import Score
from smafc.score.sounds import ROM_WAVES, Pcm
from smafc.score.time import Time
from smafc.source import files
from smafc.source.diagnostics import Report
from smafc.source.position import Context


def _ms(ms: Time) -> float:
    return ms if isinstance(ms, int) else round(float(ms), 3)


def _part(part: Part) -> dict[str, Any]:
    programs = [s for s in part.settings if isinstance(s, Program)]
    names = [s.voice.name if s.voice else instrument_name(s.number) for s in programs] or [
        instrument_name(0)
    ]
    return {
        "name": part.name,
        "channel": part.channel + 1,
        "drums": part.drums,
        "notes": len(part.notes),
        "instruments": [] if part.drums else list(dict.fromkeys(names)),
    }


def _pcm_voice(name: str, pcm: Pcm) -> dict[str, Any]:
    if pcm.recording:
        wave = f"{pcm.recording.frames:,} samples of {pcm.coding}"
    elif pcm.rom is None:
        wave = "no wave"
    else:
        wave = f"ROM {ROM_WAVES[pcm.rom].name if pcm.rom < len(ROM_WAVES) else pcm.rom}"
    return {"name": name, "wave": wave, "rate": pcm.play_rate, "loop": pcm.loop, "end": pcm.end}


def _objections(reading: ReaderState) -> list[str]:
    """The file's own faults, and the limits that its music passes on its phone, or on an MA-3."""
    if not reading.listing.limits_known:
        return reading.listing.objections
    target = TARGETS[reading.listing.target]
    if target.format != "smaf":
        target = TARGETS[DEFAULT_TARGET]
    report = Report()
    with report.catching():
        targets.write(Build(reading.score, target, report))
    return reading.listing.objections + [found.message for found in report.diagnostics]


def _metadata(score: Score) -> dict[str, str]:
    found = _credits(score.credits) | score.midi.header
    for symbol, credits in score.languages.items():
        found |= {f"{role} ({symbol})": text for role, text in _credits(credits).items()}
    names = {tag: name for name, tag in SMAF_TAGS.items()}
    for tag, value in score.smaf.tags.items():
        text = value.text if isinstance(value, Text) else value.hex(" ").upper()
        found[names.get(tag, f"tag {tag}")] = text
    return found


def _credits(credits: Credits) -> dict[str, str]:
    return {role: text.text for role in credits if (text := credit_text(credits, role))}


def summary(path: Path, report: Report, context: Context | None = None) -> dict[str, Any]:
    data = files.read_bytes(path)
    reading = readers.read(path, data, report, context)
    score, listing = reading.score, reading.listing
    points = {point.kind: score.tempo_map.ms(point.time) for point in score.marks_of(Point)}
    return {
        "format": listing.format,
        "target": listing.target,
        "bytes": len(data),
        "length_ms": _ms(
            points.get("stop", score.tempo_map.ms(score.length)) - points.get("start", 0)
        ),
        "metadata": _metadata(score),
        "parts": [_part(part) for part in score.parts if part.notes],
        "voices": sum(not voice.pcm for voice in score.voices),
        "pcm_voices": [_pcm_voice(voice.name, voice.pcm) for voice in score.voices if voice.pcm],
        "samples": [
            {
                "number": s.number,
                "track": s.track,
                "coding": s.coding,
                "rate": s.recording.rate,
                "length_ms": _ms(s.ms),
            }
            for s in score.samples
        ],
        "chords": len(score.marks_of(Chord)),
        "screen_objects": sum(isinstance(item, Display) for item in score.screen.items),
        "lyrics": [line.shown for line in score.lines],
        "chunks": [{"name": c.name, "depth": c.depth, "bytes": c.size} for c in listing.chunks],
        "objections": _objections(reading),
        "limits_known": listing.limits_known,
        "not_understood": [
            found.message.removeprefix("left out: ")
            for found in report.diagnostics
            if "play no note" not in found.message and found.message not in listing.guesses
        ],
        "guesses": listing.guesses,
        "events": [
            {"chunk": e.chunk, "tick": e.tick, "ms": _ms(e.ms), "event": e.text}
            for e in listing.events
        ],
    }
