"""Show what a SMAF, MIDI or MusicXML file holds."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from smafc.cli.common import add_encoding_option, add_tune_option, context_of, show
from smafc.source.diagnostics import Report, counted, printable
from smafc.source.lazy import lazy

_summary = lazy("smafc.pipeline.inspecting:summary")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--events", action="store_true", help="list every event too; this suits git's textconv"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_encoding_option(parser)
    add_tune_option(parser)


def run(options: argparse.Namespace) -> int:
    report, found = Report(), {}
    with report.catching():
        found = _summary(options.file, report, context_of(options))
    if report.failed:
        show((each for each in report.diagnostics if each.severity == "error"), options)
        return 1
    if not options.events:
        del found["events"]
    if options.json:
        print(json.dumps(found, indent=2))
    else:
        print("\n".join(map(printable, _lines(found))))
    return 0


def _sample(sample: dict[str, Any]) -> str:
    name = f"wave {sample['number']}"
    if sample["track"] is not None:
        name += f" of audio track {sample['track']}"
    return f"{name}: {sample['coding']}, {sample['rate']} Hz, {sample['length_ms']:.0f} ms"


def _lines(found: dict[str, Any]) -> Iterator[str]:
    """Nothing here depends on the file's name, which git changes."""
    yield f"{found['format']}: {found['length_ms'] / 1000:.3f} s, {found['bytes']:,} bytes"
    counts = [("voices", "FM voice"), ("chords", "chord name"), ("screen_objects", "screen object")]
    no_objection = "to nothing"
    if not found["limits_known"]:
        no_objection = "to nothing that is known, but this chip's limits are not"
    sections = {
        "Metadata": [f"{name}: {value}" for name, value in found["metadata"].items()],
        "Parts": [
            f"channel {part['channel']:<2}  {counted(part['notes'], 'note'):>12}  {part['name']}"
            f" ({', '.join(part['instruments']) or 'drums'})"
            for part in found["parts"]
        ],
        "Samples": [_sample(sample) for sample in found["samples"]],
        "PCM voices": [
            f"{v['name']}: {v['wave']}, {v['rate']} Hz, loop {v['loop']}, end {v['end']}"
            for v in found["pcm_voices"]
        ],
        "Also": [counted(found[key], noun) for key, noun in counts if found[key]],
        "Lyrics": found["lyrics"],
        "Chunks (bytes)": [
            f"{'  ' * c['depth'] + c['name']:<14}{c['bytes']:>9,}" for c in found["chunks"]
        ],
        "Guessed": found["guesses"],
        "Not understood": found["not_understood"],
        "A handset would object": found["objections"] or [no_objection],
        "Events (chunk, tick, ms)": [
            f"{e['chunk']:<7} {e['tick']:>7} {e['ms']:>10.1f}  {e['event']}"
            for e in found.get("events", [])
        ],
    }
    for title, lines in sections.items():
        if lines:
            yield ""
            yield title
            yield from (f"  {line}" for line in lines)
