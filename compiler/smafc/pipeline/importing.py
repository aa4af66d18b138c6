"""A file of another format to .song text."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from smafc.decompile.song import Notated, notate
from smafc.pipeline import readers
from smafc.pipeline.compile import add_band_and_cut
from smafc.score.listing import Layout, Listing
from smafc.score.song import Score
from smafc.source import files
from smafc.source.diagnostics import Fault, Report, counted
from smafc.source.lazy import lazy
from smafc.source.position import Context, Position, Source
from smafc.syntax.formatter import format_source
from smafc.syntax.includes import parse_all
from smafc.transform.beat import find_beat_again

if TYPE_CHECKING:
    from smafc.tidy.settle import Moves
    from smafc.transform.excerpt.request import Cut

# Stages that a plain import does without.
settle = lazy("smafc.tidy.settle:settle")
notate_tidily: Callable[..., Notated] = lazy("smafc.tidy.text.song:notate")
band_for_source = lazy("smafc.pipeline.accompanying:band_for_source")
band_for_file = lazy("smafc.pipeline.accompanying:band_for_file")
band_end = lazy("smafc.pipeline.accompanying:band_end")


def import_file(
    path: Path,
    output: Path,
    quantize: int,
    report: Report,
    context: Context | None = None,
    *,
    tidy: bool = False,
    cut: Cut | None = None,
) -> dict[Path, bytes]:
    """The source, and the waves and pictures beside it, whose names are never the file's."""
    data = files.read_bytes(path)
    reader = readers.reader_for(path, data)
    if reader and not reader.has_notes:
        raise Fault(
            files.whole_file(path),
            "a recording has no notes to import",
            f'play it from a song: sample ding "{path.name}"',
        )
    if reader and reader.to_source and not cut:
        source = reader.to_source(path, data, context, report)
        if quantize:
            report.note(Position.whole(source), "a score's notes are exact, so none is quantized")
        if tidy:
            report.note(Position.whole(source), "a score is tidy as it is, so no note moved")
        return {output: _transcribed(source, report).encode()}
    reading = readers.read(path, data, report, context)
    reading.score.midi = reading.own_midi_options or reading.score.midi
    band = context.band if context else ""
    if cut:
        add_band_and_cut(reading.score, band, cut, report)
        if report.failed:
            return {}
        band = ""  # It is written out as notes.
    if not tidy and not reading.score.smaf.time_base:
        find_beat_again(reading.score)
    moves = settle(reading.score, reading.listing) if tidy else None
    if layout := reading.listing.layout:
        _store_as_before(reading.score, layout)
    for difference in reading.listing.differences:
        report.warning(reading.score.at, f"when this is built, {difference}")
    stem = re.sub(r"[^\w.-]+", "_", output.stem).lstrip(".")
    notated = _notate(reading.score, stem, quantize, tidy, band, report)
    if moves:
        report.note(reading.score.at, _moves_message(moves))
    text = notated.text
    if reader and reader.is_compiled:
        text = _advice(reading.listing) + text
    source = files.make_source(text, output.stem + ".song", output.parent)
    formatted = format_source(source, report) or ""
    beside = {output.with_name(name): data for name, data in notated.files.items()}
    return {output: formatted.encode()} | beside


def _moves_message(moves: Moves) -> str:
    if not moves.moved:
        return "tidied: no note moved"
    share = f"{moves.moved} of {counted(moves.notes, 'note')}"
    return f"tidied: {share} moved, the furthest by {moves.furthest_ms} ms"


def _transcribed(source: Source, report: Report) -> str:
    if band := source.context.band:
        tree = parse_all(source, report) or []
        source.text += "\n" + band_for_source(tree, Position(source, 0), band, report)
    return format_source(source, report) or ""


def _notate(
    score: Score, stem: str, quantize: int, tidy: bool, band: str, report: Report
) -> Notated:
    band_text = ""
    if band:
        band_text = "\n" + band_for_file(score, band, report)
    chart_end = band_end(score) if band else 0
    if tidy:
        notated = notate_tidily(score, stem, report, chart_end)
    else:
        notated = notate(score, stem, quantize, report, chart_end)
    return notated._replace(text=notated.text + band_text)


def _store_as_before(score: Score, layout: Layout) -> None:
    """Only import does this. A file that is converted is stored as suits its new target."""
    options = score.smaf
    options.time_base, options.gate_base = layout.time_base, layout.gate_base
    options.format, options.subsequences = layout.format, layout.subsequences
    options.contents_class, options.contents_type = layout.contents_class, layout.contents_type
    if layout.target == "smaf":
        options.phase = 0  # Gates and sections are rounded without it.


def _advice(listing: Listing) -> str:
    kind, _, _details = listing.format.partition(",")
    target = listing.layout.target if listing.layout else listing.target
    if not listing.limits_known:
        return f"// From {kind}, which smafc does not write. The nearest is -t {target}.\n"
    return f"// From {kind}. To get the same kind of file back, build with -t {target}.\n"
