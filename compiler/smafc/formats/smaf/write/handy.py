"""Score tracks in Handy Phone Standard, for MA-2."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from operator import attrgetter
from typing import assert_never

from smafc.formats.smaf import handy_events
from smafc.formats.smaf.handy_events import LONGEST_EXCLUSIVE
from smafc.formats.smaf.numbers import MAX_SHORT, TIME_BASES
from smafc.formats.smaf.write import handy_sequence
from smafc.formats.smaf.write.handy_channel import CHANNELS_IN_TRACK, lane_events
from smafc.formats.smaf.write.handy_voices import (
    YAMAHA_VOICE,
    definitions,
    patched_notes,
    place_patches,
)
from smafc.formats.smaf.write.sequence import Event, lay_out
from smafc.lower.build import Build
from smafc.lower.devices import Device
from smafc.lower.lanes import Lane, PatchedNote, spread
from smafc.lower.phone_controls import channel_flags
from smafc.lower.silencers import is_missed
from smafc.lower.timeline import TimedControl, TimedExclusive, TimedPart, TimedProgram, Timeline
from smafc.media.binary import chunk
from smafc.optimize.coding import Coding
from smafc.score import parts
from smafc.score.record import replace
from smafc.score.sounds import Sample
from smafc.source.lazy import lazy

# Only a converted file needs these.
thinned: Callable[..., list[PatchedNote]] = lazy("smafc.lower.thinning:thinned")
with_fewer_voices: Callable[..., list[PatchedNote]] = lazy(
    "smafc.lower.stand_ins:with_fewer_voices"
)

PHONE_TRACKS = 4
MOBILE_PREFIX = b"\x43\x79"


def score_tracks(
    timeline: Timeline, coding: Coding, device: Device, build: Build, needed: bool
) -> bytes:
    """`needed` asks for a track even if there are no notes, because the file has no other."""
    notes = [patched for part in timeline.parts for patched in patched_notes(part, timeline.parts)]
    controls, exclusives = _settings(timeline.parts, device, build)
    if not (notes or exclusives or needed):
        return b""
    if build.score.may_be_adapted:
        notes = _adapted(notes, timeline.gate_base, device, build)
    places = place_patches(notes, device, build)
    lanes = spread(notes, device.channels, build)
    setup = _setup(definitions(places, build), build)
    encoder = handy_sequence.encoder(timeline.time_base)
    bases = TIME_BASES[timeline.time_base], TIME_BASES[timeline.gate_base]
    tracks = b""
    for track in _track_indexes(lanes):
        own = [lane for lane in lanes if lane.number // CHANNELS_IN_TRACK == track]
        events = list(exclusives) if track == 0 else []
        for lane in own:
            events += lane_events(lane, places, controls, coding, timeline, build)
        sequence = lay_out(events, encoder, coding, timeline, build)
        body = (
            bytes([0, sequence.kind, *bases]) + _statuses(own, build) + sequence.seek_chunk(b"MspI")
        )
        if track == 0:
            body += chunk(b"Mtsu", setup)
        tracks += chunk(b"MTR" + bytes([track + 1]), body + chunk(b"Mtsq", sequence.data))
    return tracks


def _track_indexes(lanes: list[Lane]) -> list[int]:
    """From 0. Of the tracks that a phone has, none is skipped."""
    used = {0, *(lane.number // CHANNELS_IN_TRACK for lane in lanes)}
    last_for_phones = max(index for index in used if index < PHONE_TRACKS)
    return sorted({*range(last_for_phones), *used})


def _adapted(
    notes: list[PatchedNote], gate_base: int, device: Device, build: Build
) -> list[PatchedNote]:
    """A converted file's notes, within the limits that a source would be refused for passing."""
    notes = [_with_storable_length(patched, gate_base, build) for patched in notes]
    notes = thinned(notes, build.most_notes or device.channels, gate_base, build)
    return with_fewer_voices(notes, device.limits["voices"], build)


def _with_storable_length(patched: PatchedNote, gate_base: int, build: Build) -> PatchedNote:
    note, longest = patched.note, MAX_SHORT * gate_base
    was_cut_off = patched.part.written.from_handy and note.written.end == note.written.time
    if note.end == note.tick and not was_cut_off:  # It is stored with a tick, and holds a channel.
        return patched._replace(note=note.ending_at(note.tick + gate_base))
    if note.end - note.tick <= longest:
        return patched
    build.lost(note.at, f"a note of more than {longest // 1000} s", "it is cut short")
    return patched._replace(note=note.ending_at(note.tick + longest))


def _statuses(lanes: list[Lane], build: Build) -> bytes:
    """Four bits for each channel of a track, the first in the highest."""
    bits = 0
    for lane in lanes:
        playing = {id(patched.part): patched.part.written for patched in lane.notes}
        part = channel_flags(list(playing.values()), build)
        status = bool(part.key_control) << 3 | part.vibrate << 2 | part.role
        bits |= status << 12 - 4 * (lane.number % CHANNELS_IN_TRACK)
    return bits.to_bytes(2, "big")


def _settings(
    everyone: list[TimedPart], device: Device, build: Build
) -> tuple[dict[int, list[TimedControl]], list[Event]]:
    """The controls of each channel of the score, and the exclusive messages."""
    controls: dict[int, list[TimedControl]] = defaultdict(list)
    exclusives: list[Event] = []
    for part in everyone:
        if part.written.led:
            build.lost(part.written.at, "a part's led")
        # The controls of a part that plays only samples are for the audio track.
        only_samples = part.notes and all(isinstance(note.sound, Sample) for note in part.notes)
        if only_samples and part.written.vibrate:
            build.lost(part.written.at, "vibration that follows samples")
        if only_samples and (part.written.role or part.written.key_control is not None):
            build.lost(part.written.at, "a role or key_control on a part of samples")
        for setting in part.settings:
            match setting:
                case TimedExclusive():
                    exclusives += _exclusive(setting, device, build)
                case TimedControl():
                    if not only_samples:
                        controls[part.channel] += _obeyed(setting, device, build)
                case TimedProgram():
                    if part.drums and setting.number:  # Any other note has its patch.
                        build.lost(setting.at, "a choice of drum kit", "the standard kit plays")
                case _:
                    assert_never(setting)
    for own in controls.values():
        own.sort(key=attrgetter("tick"))
    return controls, exclusives


def _exclusive(message: TimedExclusive, device: Device, build: Build) -> list[Event]:
    is_foreign = device.phone and not message.data.startswith(YAMAHA_VOICE)
    if is_foreign or len(message.data) > LONGEST_EXCLUSIVE:
        build.lost(message.at, "this system exclusive message")
        return []
    return [Event(message.tick, handy_events.exclusive(message.data))]


def _obeyed(control: TimedControl, device: Device, build: Build) -> list[TimedControl]:
    """What the track can say for this control."""
    is_ignored = device.phone and control.number == parts.BEND
    if control.number in handy_events.CONTROLS and not is_ignored:
        return [control]
    if control.number == parts.RESET_CONTROLLERS:
        reset = (parts.MODULATION, parts.EXPRESSION)
        return [replace(control, number=number, value=parts.DEFAULTS[number]) for number in reset]
    if is_missed(control):
        build.lost(control.at, parts.control_name(control.number))
    return []


def _setup(voices: list[bytes], build: Build) -> bytes:
    messages = list(voices)
    for data, at in build.score.smaf.setup:
        if len(data) > LONGEST_EXCLUSIVE or data.startswith(MOBILE_PREFIX):
            build.lost(at, "a setup message for another chip")
        else:
            messages.append(data)
    return b"".join(map(handy_events.exclusive, messages))
