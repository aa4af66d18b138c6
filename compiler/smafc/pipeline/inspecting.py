"""What a compiled file holds, as plain data."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from smafc.formats.reading import ReaderState
from smafc.lower.build import Build
from smafc.names import instrument_name
from smafc.pipeline import readers
from smafc.pipeline.targets import TARGETS
from smafc.score.graphics import Display
from smafc.score.info import SMAF_TAGS, Text, credit_text
from smafc.score.marks import Chord, Point
from smafc.score.parts import Part, Program
from smafc.score.time import Time
from smafc.source import files
from smafc.source.diagnostics import Report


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


def _objections(reading: ReaderState) -> list[str]:
    """The file's own faults, and the limits that its music passes on its phone, or on an MA-3."""
    target = reading.listing.target if TARGETS[reading.listing.target].suffix == ".mmf" else "ma3"
    report = Report()
    with report.catching():
        TARGETS[target].write(Build(reading.score, target, report, frozenset()))
    return reading.listing.objections + [found.message for found in report.diagnostics]


def summary(path: Path, report: Report) -> dict[str, Any]:
    data = files.read_bytes(path)
    reading = readers.read(path, data, report)
    score, listing = reading.score, reading.listing
    points = {point.kind: score.tempo_map.ms(point.time) for point in score.marks_of(Point)}
    names = {tag: name for name, tag in SMAF_TAGS.items()}
    metadata = {
        role: text.text for role in score.credits if (text := credit_text(score.credits, role))
    } | score.midi.header
    for symbol, credits in score.languages.items():
        metadata |= {
            f"{role} ({symbol})": text.text
            for role in credits
            if (text := credit_text(credits, role))
        }
    metadata |= {
        names.get(tag, f"tag {tag}"): v.text if isinstance(v, Text) else v.hex(" ").upper()
        for tag, v in score.smaf.tags.items()
    }
    return {
        "format": listing.format,
        "target": listing.target,
        "bytes": len(data),
        "length_ms": _ms(
            points.get("stop", score.tempo_map.ms(score.length)) - points.get("start", 0)
        ),
        "metadata": metadata,
        "parts": [_part(part) for part in score.parts if part.notes],
        "voices": len(score.voices),
        "samples": [
            {
                "number": s.number,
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
        "not_understood": [
            found.message.removeprefix("left out: ")
            for found in report.diagnostics
            if "play no note" not in found.message
        ],
        "events": [
            {"chunk": e.chunk, "tick": e.tick, "ms": _ms(e.ms), "event": e.text}
            for e in listing.events
        ],
    }
