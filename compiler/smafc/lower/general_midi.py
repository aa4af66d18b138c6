"""Keeps of each part what General MIDI plays, on a channel where it plays it."""

from __future__ import annotations

from collections.abc import Iterator

from smafc.lower.build import Build
from smafc.score import parts
from smafc.score.parts import DRUM_CHANNEL, Control, Exclusive, Part, Program, Setting
from smafc.score.record import replace
from smafc.score.sounds import SAMPLE_KEYS, Sample
from smafc.source.diagnostics import Fault


def route(build: Build) -> list[Part]:
    """General MIDI plays drums on channel 10, and nothing else there."""
    written = build.score.parts
    drummer = next((part for part in written if part.drums and part.channel == DRUM_CHANNEL), None)
    routed = []
    for part in written:
        part = _playable(part, build)
        if part.drums and part.channel != DRUM_CHANNEL and not _selects_kit(part):
            part = _onto_drum_channel(part, drummer, build)
            drummer = drummer or part
        elif not part.drums and part.channel == DRUM_CHANNEL:
            part = _off_drum_channel(part, build)
        routed.append(part)
    return routed


def _onto_drum_channel(part: Part, drummer: Part | None, build: Build) -> Part:
    """`drummer` is the part that has the channel already, and whose settings hold."""
    if drummer is None:
        return replace(part, channel=DRUM_CHANNEL)
    if part.settings and not _same_settings(part, drummer):
        hint = (
            f'it plays on channel 10 with the settings of "{drummer.name}"; bank 127 keeps it apart'
            " on XG"
        )
        build.lost(part.settings[0].at, "the settings of a second drums part", hint)
    exclusives = [setting for setting in part.settings if isinstance(setting, Exclusive)]
    return replace(part, channel=DRUM_CHANNEL, settings=exclusives)


def _off_drum_channel(part: Part, build: Build) -> Part:
    taken = {other.channel for other in build.score.parts}
    spare = next((channel for channel in range(16) if channel not in taken), None)
    if spare is None:
        message = (
            "channel 10 plays only drums in a MIDI file, and no other is free for part"
            f' "{part.name}"'
        )
        raise Fault(part.at, message)
    build.lost(part.at, "an instrument on channel 10", f"it plays on channel {spare + 1}")
    return replace(part, channel=spare)


def _playable(part: Part, build: Build) -> Part:
    """Leave out what only a phone's chip can play."""
    for setting in part.settings:
        if isinstance(setting, Program) and setting.voice:
            hint = ""
            if setting.voice.like is None:
                hint = "name a stand-in for the piano in the voice: like celesta"
            what = "FM voices, and plays General MIDI instruments in their place"
            build.lost(setting.at, what, hint)
    if part.drums:
        for note in part.notes:
            if isinstance(note.sound, Sample):
                build.lost(note.at, "samples")
            elif note.sound:
                build.lost(note.at, "FM drums, and plays General MIDI drums in their place")
    notes = [note for note in part.notes if note.velocity and note.key < SAMPLE_KEYS]
    return replace(part, notes=notes, settings=list(_without_phone_banks(part.settings)))


def _without_phone_banks(settings: list[Setting]) -> Iterator[Setting]:
    """Yamaha's phone banks would be silent on any other device."""
    in_phone_bank = False
    for setting in settings:
        if isinstance(setting, Control) and setting.number in (parts.BANK, parts.BANK_FINE):
            if setting.number == parts.BANK:
                in_phone_bank = setting.value in (parts.PHONE_BANK, parts.PHONE_DRUM_BANK)
            if in_phone_bank:
                continue
        yield setting


def _selects_kit(part: Part) -> bool:
    controls = (setting for setting in part.settings if isinstance(setting, Control))
    return any(c.number == parts.BANK and c.value in parts.DRUM_BANKS for c in controls)


def _same_settings(part: Part, other: Part) -> bool:
    """Wherever they were written."""
    own, others = ([s._replace(at=part.at) for s in each.settings] for each in (part, other))
    return own == others
