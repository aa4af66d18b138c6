"""PCM voices as text, with their waves beside it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import Any

from smafc.decompile.layout import LONGEST_BLOCK
from smafc.evaluate.statements.pcm_voice import ENVELOPE_FIELDS, envelope, usual_rom
from smafc.names import instrument_name
from smafc.score.parts import Program
from smafc.score.song import Score
from smafc.score.sounds import LOWEST_RATE, ROM_WAVES, Pcm, Recording, Unheard, Voice


def pcm_voice_lines(
    score: Score,
    store: Callable[[str, bytes], str],
    instrument: Callable[[int], str] = instrument_name,
) -> Iterator[str]:
    """Voices that share a wave share its file."""
    recordings = dict.fromkeys(v.pcm.recording for v in score.voices if v.pcm and v.pcm.recording)
    files = {
        each: store(f"pcm{number}.wav", each.data) for number, each in enumerate(recordings, 1)
    }
    of_drums = {drum.voice for drum in score.kept_drums.values()}
    unplayed = set(score.kept_voices) - _played(score)
    for voice in score.voices:
        if not (pcm := voice.pcm):
            continue
        place = []
        if voice.like is not None:
            place = [f"like {instrument(voice.like)}", f"bank {voice.bank}"]
        if voice in unplayed:
            place.append("keep")
        sound = [*_chip_fields(voice), *_envelope_fields(voice, pcm, voice in of_drums)]
        rows = [place, _wave_fields(pcm, files), sound]
        if voice.filter:
            rows.append([f"filter {plain_hex(voice.filter)}"])
        yield from _block(f"voice {voice.name}", ["  ".join(row) for row in rows if row])


def plain_hex(data: bytes) -> str:
    return f'"{data.hex(" ").upper()}"'


def _block(head: str, rows: list[str]) -> list[str]:
    one_line = f"{head} {{ {'  '.join(rows)} }}"
    return [one_line] if len(one_line) <= LONGEST_BLOCK else [f"{head} {{", *rows, "}"]


def _played(score: Score) -> set[Voice | None]:
    played = set()
    for part in score.parts:
        programs = [setting for setting in part.settings if isinstance(setting, Program)]
        times = [program.time for program in programs]
        changes = {bisect_right(times, note.time) for note in part.notes}
        played |= {programs[count - 1].voice for count in changes if count}
    return played


def _wave_fields(pcm: Pcm, files: dict[Recording, str]) -> list[str]:
    usual, speed = usual_rom(pcm.rom), pcm.play_rate or 0
    if pcm.recording:
        fields = [f"wave {files[pcm.recording]}"]
    elif pcm.rom is None:
        fields = ["wave missing"]
    else:
        fields = [f"rom {ROM_WAVES[pcm.rom].name if pcm.rom < len(ROM_WAVES) else pcm.rom}"]
    is_plain_rate = speed == pcm.rate if pcm.recording else speed >= LOWEST_RATE
    fields.append(f"rate {speed}" if is_plain_rate else f"play_rate {speed}")
    if pcm.coding != usual.coding:
        fields.append(f"coding {pcm.coding}")
    if pcm.recording or (pcm.loop, pcm.end) != (usual.loop, usual.end):
        points = f"loop {pcm.loop} to {pcm.end}" if pcm.loops else f"end {pcm.end}"
        fields.append(f"{points} samples")
    return fields


def _chip_fields(voice: Voice) -> Iterator[str]:
    if voice.lfo:
        yield f"lfo {voice.lfo}"
    if voice.pan is not None:
        yield f"pan {voice.pan}"
    for name in ("pan", "vibrato", "tremolo"):
        if getattr(voice.unheard, name) != getattr(Unheard(), name):
            yield f"{name} {getattr(voice.unheard, name)} off"
    if voice.unheard.reserved:
        yield f"reserved {plain_hex(voice.unheard.reserved)}"


def _envelope_fields(voice: Voice, pcm: Pcm, as_drum: bool) -> Iterator[str]:
    """A field's default may depend on those before it."""
    (wanted,) = voice.operators
    given: dict[str, Any] = {}
    for name in ENVELOPE_FIELDS:
        value = getattr(wanted, name)
        if value == getattr(envelope(given, pcm, as_drum), name):
            continue
        given[name] = value
        if name not in ("pedal", "ignore_release"):
            yield f"{name} {value}"
        else:
            yield name if value else f"{name} off"
