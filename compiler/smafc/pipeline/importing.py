"""A file of another format to .song text."""

from __future__ import annotations

import re
from pathlib import Path

from smafc.decompile.song import notate
from smafc.pipeline import readers
from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.syntax.formatter import format_source
from smafc.transform.beat import find_beat_again


def import_file(path: Path, output: Path, quantize: int, report: Report) -> dict[Path, bytes]:
    """The source, and the waves and pictures beside it, whose names are never the file's."""
    data = files.read_bytes(path)
    if readers.kind_of(path, data) == "audio":
        raise Fault(
            files.whole_file(path),
            "a recording has no notes to import",
            f'play it from a song: sample ding "{path.name}"',
        )
    reading = readers.read(path, data, report)
    if not reading.score.smaf.time_base:
        find_beat_again(reading.score)
    notated = notate(
        reading.score, re.sub(r"[^\w.-]+", "_", output.stem).lstrip("."), quantize, report
    )
    advice = (
        f"// From {reading.listing.format.split(',')[0]}. To get the same kind of file back, build"
        f" with -t {reading.listing.target}.\n"
    )
    source = files.make_source(
        advice * (reading.listing.format != "RTTTL") + notated.text,
        output.stem + ".song",
        output.parent,
    )
    text = format_source(source, report) or ""
    return {output: text.encode()} | {
        output.with_name(name): data for name, data in notated.files.items()
    }
