"""Choosing parts, and leaving out what none of them plays."""

from __future__ import annotations

from operator import attrgetter

from smafc.score.marks import Fingering, Fretboard, Guide, Phrase, Voicing
from smafc.score.parts import Exclusive, Part, Program
from smafc.score.song import Score
from smafc.score.sounds import Drum, Sample
from smafc.source.diagnostics import nearest
from smafc.transform.excerpt.request import Cut, fault


def choose_parts(score: Score, cut: Cut) -> None:
    """The others lose their notes."""
    wanted = _parts_named(score, cut.only) if cut.only else score.parts
    muted = _parts_named(score, cut.mute)
    kept = [part for part in wanted if part not in muted]
    if (cut.only or cut.mute) and not any(part.notes for part in kept):
        raise fault(score, "no part is left to play", _list_of_parts(score))
    for part in score.parts:
        if part not in kept:
            part.notes = []


def _parts_named(score: Score, names: tuple[str, ...]) -> list[Part]:
    found = []
    for name in names:
        matches = [part for part in score.parts if part.name == name]
        matches = matches or [part for part in score.parts if _answers_to(part, name)]
        if not matches:
            hint = _list_of_parts(score)
            if close := nearest(name, [part.name for part in score.parts]):
                hint = f'did you mean "{close[0]}"? {hint}'
            kind = "on channel" if name.isdigit() else "called"
            raise fault(score, f'there is no part {kind} "{name}"', hint)
        found += matches
    return found


def _answers_to(part: Part, name: str) -> bool:
    """A MIDI track called "Lead Guitar" is the part lead_guitar."""
    as_identifier = name.casefold().replace(" ", "_")
    return as_identifier == part.name.casefold() or name.lstrip("0") == str(part.channel + 1)


def _list_of_parts(score: Score) -> str:
    parts = (f"{part.name} (channel {part.channel + 1})" for part in score.parts if part.notes)
    return f"the song has {', '.join(parts) or 'no notes'}"


def drop_idle_parts(score: Score) -> None:
    """Their settings stay where they act on another part: on its channel, or on the device."""
    playing = [part for part in score.parts if part.notes]
    if not playing:
        return
    by_channel = {part.channel: part for part in reversed(playing)}
    for idle in (part for part in score.parts if not part.notes):
        heir, settings = by_channel.get(idle.channel), idle.settings
        if heir is None:
            heir = playing[0]
            settings = [setting for setting in settings if isinstance(setting, Exclusive)]
        inherited = [*settings, *heir.settings]
        if score.parts.index(heir) < score.parts.index(idle):
            inherited = [*heir.settings, *settings]
        heir.settings = sorted(inherited, key=attrgetter("time"))
    score.parts = playing
    score.marks = [
        mark
        for mark in score.marks
        if not isinstance(mark, Phrase | Guide | Fingering | Fretboard | Voicing)
        or mark.channel is None
        or mark.channel in by_channel
    ]


def drop_unused_sounds(score: Score) -> None:
    notes = [(part.channel, note) for part in score.parts for note in part.notes]
    last_onsets = {channel: note.time for channel, note in sorted(notes, key=lambda n: n[1].time)}
    voices = {note.sound.voice for _, note in notes if isinstance(note.sound, Drum)}
    for part in score.parts:
        last_onset = last_onsets.get(part.channel, -1)
        part.settings = [
            setting
            for setting in part.settings
            if not isinstance(setting, Program) or setting.time <= last_onset
        ]
        voices |= {s.voice for s in part.settings if isinstance(s, Program) and s.voice}
    score.voices = [voice for voice in score.voices if voice in voices]
    score.kept_voices = [voice for voice in score.kept_voices if voice in voices]
    score.kept_drums = {at: drum for at, drum in score.kept_drums.items() if drum.voice in voices}
    samples = (note.sound for _, note in notes if isinstance(note.sound, Sample))
    score.samples = list(dict.fromkeys(samples))
