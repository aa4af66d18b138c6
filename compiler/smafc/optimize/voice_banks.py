"""A channel starts with bank 0 selected, so a voice that is stored there needs one event less."""

from __future__ import annotations

from collections import Counter, defaultdict

from smafc.lower.build import Build
from smafc.lower.timeline import (
    TimedControl,
    TimedExclusive,
    TimedPart,
    TimedProgram,
    TimedSetting,
    Timeline,
)
from smafc.score.parts import BANK_FINE, PHONE_BANK
from smafc.score.record import replace
from smafc.score.sounds import Voice

SPARE_BANKS = 9  # With more voices than this on one program, some get another program.


def with_voices_in_bank_0(timeline: Timeline, build: Build) -> Timeline:
    """A copy. An FM voice moves only to a program that nothing else in the song asks for."""
    moved = _movable(timeline, build)
    if not moved:
        return timeline

    def selecting(setting: TimedSetting) -> TimedSetting:
        if isinstance(setting, TimedProgram) and setting.voice in moved:
            return replace(setting, voice=setting.voice._replace(bank=0))
        return setting

    parts = [replace(p, settings=list(map(selecting, p.settings))) for p in timeline.parts]
    return replace(timeline, parts=parts)


def _movable(timeline: Timeline, build: Build) -> set[Voice]:
    """All of a channel's voices or none, since going from bank to bank would cost more."""
    voices: dict[int, set[Voice]] = defaultdict(set)  # by channel
    for part in timeline.parts:
        voices[part.channel].update(change.voice for change in _programs(part) if change.voice)
    everyone = set(build.score.kept_voices).union(*voices.values())
    if not everyone or max(Counter(map(_program, everyone)).values()) > SPARE_BANKS:
        return set()
    taken = _asked_for(timeline, build) | {_program(v) for v in everyone if v.bank == 0}
    fixed = {part.channel for part in timeline.parts if _selects_a_bank(part)}
    moved: set[Voice] = set()
    for channel in sorted(voices.keys() - fixed):
        waiting = {voice for voice in voices[channel] - moved if voice.bank != 0}
        programs = set(map(_program, waiting))
        if any(voice.pcm for voice in waiting):  # Not every program can have one.
            continue
        if len(programs) == len(waiting) and programs.isdisjoint(taken):
            moved |= waiting
            taken |= programs
    return moved


def _program(voice: Voice) -> int:
    return voice.like or 0


def _programs(part: TimedPart) -> list[TimedProgram]:
    return [setting for setting in part.settings if isinstance(setting, TimedProgram)]


def _selects_a_bank(part: TimedPart) -> bool:
    controls = (setting for setting in part.settings if isinstance(setting, TimedControl))
    return any(control.number == BANK_FINE and control.value for control in controls)


def _asked_for(timeline: Timeline, build: Build) -> set[int]:
    """The programs that are played as built in, or that a raw message defines in bank 0."""
    asked = set()
    messages = [data for data, _ in build.score.smaf.setup]
    for part in timeline.parts:
        messages += [s.data for s in part.settings if isinstance(s, TimedExclusive)]
        if part.drums:
            continue
        changes = _programs(part)
        asked |= {change.number for change in changes if not change.voice}
        if part.notes and (not changes or part.notes[0].tick < changes[0].tick):
            asked.add(0)
    for message in messages:
        if message[3:7] == bytes([0x7F, 0x01, PHONE_BANK, 0]):
            asked.update(message[7:8])
    return asked
