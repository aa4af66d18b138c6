"""Parts to channel messages."""

from __future__ import annotations

from typing import assert_never

from smafc.formats.midi import smf
from smafc.formats.midi.smf import Event
from smafc.lower.build import Build
from smafc.lower.keys import separate_keys
from smafc.lower.ticks import in_ticks
from smafc.lower.timeline import (
    Clock,
    TimedControl,
    TimedExclusive,
    TimedNote,
    TimedProgram,
    TimedSetting,
)
from smafc.media.binary import exclusive
from smafc.score import parts
from smafc.score.limits import PORT_CHANNELS
from smafc.score.parts import Part

NOTE_ON, KEY_PRESSURE, CONTROL, PROGRAM, AFTERTOUCH, BEND = 0x90, 0xA0, 0xB0, 0xC0, 0xD0, 0xE0


def part_events(
    routed: list[Part], clock: Clock, build: Build, track_each: bool
) -> list[list[Event]]:
    """The events of each part. `track_each` says that each will have a track of its own."""
    timed = in_ticks(routed, clock)
    separate_keys(timed, build.report, track_each)
    has_instrument = {
        part.channel
        for part in timed
        if any(isinstance(s, TimedProgram) and s.tick == 0 for s in part.settings)
    }
    found = []
    for part in timed:
        # A device keeps the last song's instruments, so even the default is sent.
        if part.notes and part.channel not in has_instrument:
            has_instrument.add(part.channel)
            part.settings.append(TimedProgram(0, 0, part.written.at))
        events, channel = [], part.channel % PORT_CHANNELS
        for setting in part.settings:
            if message := _message(setting, channel, build):
                events.append((setting.tick, smf.SETTING, message))
        found.append(events + _note_events(part.notes, channel))
        part.notes = []  # A long song has room for its notes or for their events.
    return found


def _note_events(notes: list[TimedNote], channel: int) -> list[Event]:
    """A release is a strike with no velocity, so that running status carries on."""
    status = NOTE_ON | channel
    kinds = {(note.key, note.velocity) for note in notes}
    strikes = {(key, velocity): bytes((status, key, velocity)) for key, velocity in kinds}
    releases = {key: bytes((status, key, 0)) for key, _ in kinds}
    events = []
    for note in notes:
        events.append((note.tick, smf.STRIKE, strikes[note.key, note.velocity]))
        order = smf.RELEASE if note.end > note.tick else smf.STRIKE
        events.append((note.end, order, releases[note.key]))
    return events


def _message(setting: TimedSetting, channel: int, build: Build) -> bytes:
    match setting:
        case TimedProgram():
            return bytes([PROGRAM | channel, setting.number])
        case TimedControl():
            return _control(setting.number, setting.value, channel)
        case TimedExclusive():
            if setting.data.isascii():
                return exclusive(setting.data)
            build.lost(setting.at, "a system exclusive message with bytes above 7F")
            return b""
        case _:
            assert_never(setting)


def _control(number: int, value: int, channel: int) -> bytes:
    if number == parts.BEND:
        return bytes([BEND | channel, value & 0x7F, value >> 7])
    if number == parts.AFTERTOUCH:
        return bytes([AFTERTOUCH | channel, value])
    if number >= parts.KEY_PRESSURE:
        return bytes([KEY_PRESSURE | channel, number - parts.KEY_PRESSURE, value])
    return bytes([CONTROL | channel, number, value])
