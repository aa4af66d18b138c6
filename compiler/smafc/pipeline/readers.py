"""Tells what a file is, and reads one that is not a source."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from smafc.media import audio
from smafc.score.parts import DRUM_CHANNEL, VOLUME, Control, Note, Part
from smafc.score.song import Score
from smafc.score.sounds import SAMPLE_KEYS, Recording, Sample
from smafc.score.time import DEFAULT_TEMPO, Meter, Tempo, divide
from smafc.source import files
from smafc.source.diagnostics import Fault, Report
from smafc.source.encodings import guess_codec
from smafc.source.position import Context, Position, Source

if TYPE_CHECKING:
    from smafc.formats.reading import ReaderState

SUFFIXES = {
    **dict.fromkeys([".mid", ".midi", ".kar", ".rmi", ".smf"], "midi"),
    **dict.fromkeys([".rtttl", ".rtx", ".rtl"], "rtttl"),
    **dict.fromkeys(audio.SUFFIXES, "audio"),
    ".mmf": "smaf",
    ".spf": "smaf",
}
SHORTEST_RINGTONE_MS = 40


def kind_of(path: Path, data: bytes) -> str:
    """smaf, midi, rtttl or audio; or nothing, for what may be a source. Contents win over names."""
    if data[:4] == b"MMMD":
        return "smaf"
    if data[:4] == b"MThd" or (data[:4] == b"RIFF" and data[8:12] == b"RMID"):
        return "midi"
    if (kind := SUFFIXES.get(path.suffix.lower(), "")) in ("smaf", "midi"):
        message = (
            f"this is not a {kind.upper()} file: it does not start with"
            f" {'MMMD' if kind == 'smaf' else 'MThd'}"
        )
        raise Fault(files.whole_file(path), message)
    if not kind and path.suffix.lower() not in (".song", ".j2") and b"{" not in data:
        from smafc.formats.rtttl import looks_like

        return "rtttl" * looks_like(data[:2000].replace(b"\0", b"").decode("latin-1"))
    return kind


def read(path: Path, data: bytes, report: Report, context: Context | None = None) -> ReaderState:
    from smafc.formats.reading import ReaderState

    reading = ReaderState(Score(files.whole_file(path), converted=True), report)
    kind = kind_of(path, data)
    if kind == "smaf":
        from smafc.formats.smaf.read.file import read_smaf

        read_smaf(data, reading)
    elif kind == "midi":
        from smafc.formats.midi.read.file import read_midi

        named = Position.whole(Source(str(path), "", context=context))
        beside = (path.parent / (path.stem + suffix) for suffix in (".XIH", ".xih", ".XKM", ".xkm"))
        read_midi(
            data, [files.read_for(side, named) for side in beside if files.exists(side)], reading
        )
    elif kind == "rtttl":
        from smafc.formats.rtttl import read_rtttl

        read_rtttl(
            files.decode_source(data, str(path), path.parent, Context(encoding=guess_codec(data))),
            reading,
        )
    elif kind == "audio":
        _read_recording(data, reading)
    else:
        raise Fault(reading.at, "this is not a SMAF, MIDI, RTTTL or audio file")
    return reading


def _read_recording(data: bytes, reading: ReaderState) -> None:
    """A ringtone that plays one recording, at full volume."""
    score, at = reading.score, reading.at
    recording = Recording(data, *audio.probe(data, at))
    score.samples = [
        Sample("recording", recording, divide(1000 * recording.frames, recording.rate), at)
    ]
    score.tempos, score.meters = [Tempo(0, DEFAULT_TEMPO, at)], [Meter(0, 4, 4, at)]
    score.length = score.tempo_map.time(max(score.samples[0].ms, SHORTEST_RINGTONE_MS))
    note = Note(0, score.length, SAMPLE_KEYS, 127, at, score.samples[0])
    score.parts = [
        Part(
            "recording",
            at,
            DRUM_CHANNEL,
            drums=True,
            notes=[note],
            settings=[Control(0, VOLUME, 127, at)],
        )
    ]
    reading.listing.format, reading.listing.target = "recording", "ma3"
