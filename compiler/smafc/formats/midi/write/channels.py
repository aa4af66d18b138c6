"""Parts to channel messages."""

from __future__ import annotations

from typing import cast

from smafc.formats.midi import smf
from smafc.formats.midi.smf import Event
from smafc.lower.build import Build
from smafc.lower.ticks import Clock, in_ticks, separate_keys
from smafc.media.binary import exclusive
from smafc.score import parts
from smafc.score.parts import DRUM_CHANNEL, Control, Exclusive, Part, Program, Setting
from smafc.score.record import replace
from smafc.score.sounds import SAMPLE_KEYS, Sample
from smafc.source.diagnostics import Fault


def route(build: Build) -> list[Part]:
    """General MIDI plays drums on channel 10, and nothing else there."""
    taken = {part.channel for part in build.score.parts}
    spare = next((channel for channel in range(16) if channel not in taken), None)
    owner = next((p for p in build.score.parts if p.drums and p.channel == DRUM_CHANNEL), None)
    routed = []
    for part in build.score.parts:
        part = _general_midi(part, build)
        if part.drums and part.channel != DRUM_CHANNEL and not _selects_kit(part):
            moved = replace(part, channel=DRUM_CHANNEL)
            if owner and _differs(part, owner):
                hint = (
                    f'it plays on channel 10 with the settings of "{owner.name}"; bank 127 keeps it'
                    " apart on XG"
                )
                build.lost(part.settings[0].at, "the settings of a second drums part", hint)
            if owner:
                moved.settings = [s for s in part.settings if isinstance(s, Exclusive)]
            part, owner = moved, owner or moved
        elif not part.drums and part.channel == DRUM_CHANNEL:
            if spare is None:
                raise Fault(
                    part.at,
                    "channel 10 plays only drums in a MIDI file, and no other is free for part"
                    f' "{part.name}"',
                )
            build.lost(part.at, "an instrument on channel 10", f"it plays on channel {spare + 1}")
            part = replace(part, channel=spare)
        routed.append(part)
    return routed


def _general_midi(part: Part, build: Build) -> Part:
    """Leave out what only a phone's chip can play."""
    for setting in part.settings:
        if isinstance(setting, Program) and setting.voice:
            hint = (
                ""
                if setting.voice.like is not None
                else "name a stand-in for the piano in the voice: like celesta"
            )
            build.lost(
                setting.at, "FM voices, and plays General MIDI instruments in their place", hint
            )
    for note in part.notes if part.drums else []:
        if isinstance(note.sound, Sample):
            build.lost(note.at, "samples")
        elif note.sound:
            build.lost(note.at, "FM drums, and plays General MIDI drums in their place")
    # Yamaha's phone banks would be silent on any other device.
    settings, on_phone = [], False
    for setting in part.settings:
        is_bank = isinstance(setting, Control) and setting.number in (parts.BANK, parts.BANK_FINE)
        if isinstance(setting, Control) and setting.number == parts.BANK:
            on_phone = setting.value in (parts.PHONE_BANK, parts.PHONE_DRUM_BANK)
        if not (is_bank and on_phone):
            settings.append(setting)
    notes = [note for note in part.notes if note.velocity and note.key < SAMPLE_KEYS]
    return replace(part, notes=notes, settings=settings)


def _selects_kit(part: Part) -> bool:
    return any(
        isinstance(s, Control) and s.number == parts.BANK and s.value in parts.DRUM_BANKS
        for s in part.settings
    )


def _differs(part: Part, owner: Part) -> bool:
    return bool(part.settings) and [s._replace(at=part.at) for s in part.settings] != [
        s._replace(at=part.at) for s in owner.settings
    ]


def part_events(
    routed: list[Part], clock: Clock, build: Build, track_each: bool
) -> list[list[Event]]:
    ticked = in_ticks(routed, clock)
    separate_keys(ticked, build.report, routed, track_each)
    chosen = {
        p.channel for p in ticked for s in p.settings if isinstance(s, Program) and not s.time
    }
    found = []
    for part in ticked:
        # A device keeps the last song's instruments, so even the default is sent.
        if part.notes and part.channel not in chosen:
            chosen.add(part.channel)
            part.settings.append(Program(0, 0, part.at))
        events = [
            (int(s.time), smf.SETTING, message)
            for s in part.settings
            if (message := _message(s, part.channel, build))
        ]
        events += _note_events(part)
        found.append(events)
    return found


def _note_events(part: Part) -> list[Event]:
    """A release is a strike with no velocity, so that running status carries on."""
    status, events = 0x90 | part.channel, []
    strike = {(k, v): bytes((status, k, v)) for k, v in {(n.key, n.velocity) for n in part.notes}}
    release = {key: bytes((status, key, 0)) for key, _ in strike}
    for note in part.notes:
        events.append((note.time, smf.STRIKE, strike[note.key, note.velocity]))
        events.append(
            (note.end, smf.RELEASE if note.end > note.time else smf.STRIKE, release[note.key])
        )
    part.notes = []  # A long song has room for its notes or for their events.
    return cast(list[Event], events)


def _message(setting: Setting, channel: int, build: Build) -> bytes:
    if isinstance(setting, Program):
        return bytes([0xC0 | channel, setting.number])
    if isinstance(setting, Exclusive):
        if setting.data.isascii():
            return exclusive(setting.data)
        build.lost(setting.at, "a system exclusive message with bytes above 7F")
        return b""
    _, number, value, _ = setting
    if number == parts.BEND:
        return bytes([0xE0 | channel, value & 0x7F, value >> 7])
    if number == parts.AFTERTOUCH:
        return bytes([0xD0 | channel, value])
    if number >= parts.KEY_PRESSURE:
        return bytes([0xA0 | channel, number - parts.KEY_PRESSURE, value])
    return bytes([0xB0 | channel, number, value])
