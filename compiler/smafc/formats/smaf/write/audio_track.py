"""The PCM audio track, ATR."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest

from smafc.formats.smaf import handy_events
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.waves import audio_wave_type
from smafc.formats.smaf.write import handy_sequence
from smafc.formats.smaf.write.sequence import Event, lay_out
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.build import Build, Field
from smafc.lower.devices import Device
from smafc.lower.polyphony import bar_at
from smafc.lower.silencers import is_missed
from smafc.lower.timeline import (
    Course,
    TimedControl,
    TimedExclusive,
    TimedNote,
    TimedPart,
    Timeline,
)
from smafc.media.binary import chunk
from smafc.optimize.coding import Coding
from smafc.score import parts
from smafc.score.record import replace
from smafc.score.sounds import Sample
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

CHANNELS = 4
BEYOND_PHONES = (parts.PAN, parts.BEND, parts.EXPRESSION)  # the controls that phones ignore here
# The softest hit still sounds, a little louder than it should.
LEVEL = Field("the volume of a sample", 0, 127, step=127**2, slack=127**2)


class Hit(NamedTuple):
    """One playing of a sample."""

    note: TimedNote
    part: TimedPart
    wave: Wave


def audio_tracks(
    timeline: Timeline, waves: dict[Sample, Wave], coding: Coding, device: Device, build: Build
) -> bytes:
    encoder = handy_sequence.encoder(timeline.time_base)
    bases = TIME_BASES[timeline.time_base], TIME_BASES[timeline.gate_base]
    tracks = b""
    for number in sorted({wave.track for wave in waves.values()}):
        own = {sample: wave for sample, wave in waves.items() if wave.track == number}
        events = [] if device.phone else _exclusives(timeline, own, build)
        channels = _spread(_hits(timeline, own), timeline.parts, device, build)
        for channel, hits in enumerate(channels):
            events += _channel_events(channel, hits, timeline, device, build)
        sequence = lay_out(events, encoder, coding, timeline, build)
        stored = sorted(own.values())
        wave_type = audio_wave_type(stored[0].coding, stored[0].rate, stored[0].stereo)
        body = bytes([0, sequence.kind, *wave_type, *bases]) + sequence.seek_chunk(b"AspI")
        if not device.phone and (setup := _setup(own, build)):
            body += chunk(b"Atsu", setup)
        body += chunk(b"Atsq", sequence.data)
        for wave in stored:
            body += chunk(b"Awa" + bytes([wave.number]), wave.data)
        tracks += chunk(b"ATR" + bytes([number]), body)
    return tracks


def without_audio_parts(timeline: Timeline, build: Build) -> Timeline:
    """What is left for the score tracks, where a part may belong wholly to an audio track."""
    in_score = {part.channel for part in timeline.parts if not part.written.is_audio_track}
    kept = []
    for part in timeline.parts:
        written = part.written
        if not written.is_audio_track:
            kept.append(part)
        elif part.channel in in_score:  # Its controls act on the others there.
            settings = [s for s in part.settings if not isinstance(s, TimedExclusive)]
            kept.append(replace(part, settings=settings))
        elif written.vibrate or written.led or written.role or written.key_control is not None:
            build.lost(written.at, "vibrate, led, role or key_control in an audio track")
    return replace(timeline, parts=kept)


def _exclusive(data: bytes, at: Position, build: Build) -> bytes:
    if len(data) > handy_events.LONGEST_EXCLUSIVE:
        what = f"messages of more than {handy_events.LONGEST_EXCLUSIVE} bytes in an audio track"
        build.lost(at, what)
        return b""
    return handy_events.exclusive(data)


def _setup(samples: Iterable[Sample], build: Build) -> bytes:
    """The copies that cutting makes of a sample share its messages, which are sent once."""
    setups = {sample.setup: sample.at for sample in samples}
    return b"".join(_exclusive(data, at, build) for setup, at in setups.items() for data in setup)


def _exclusives(timeline: Timeline, waves: dict[Sample, Wave], build: Build) -> list[Event]:
    """A part's messages go to the track of its first sample."""
    events: list[Event] = []
    for part in timeline.parts:
        if part.written.is_audio_track and part.notes[0].sound in waves:
            messages = (s for s in part.settings if isinstance(s, TimedExclusive))
            events += (Event(m.tick, _exclusive(m.data, m.at, build)) for m in messages)
    return [event for event in events if event.data]


def _hits(timeline: Timeline, waves: dict[Sample, Wave]) -> list[Hit]:
    hits = [
        Hit(note, part, waves[note.sound])
        for part in timeline.parts
        for note in part.notes
        if isinstance(note.sound, Sample) and note.sound in waves
    ]
    return sorted(hits, key=lambda hit: hit.note.tick)


def _spread(
    hits: list[Hit], everyone: list[TimedPart], device: Device, build: Build
) -> list[list[Hit]]:
    """Gives each hit the channel that is free soonest, and of several its part's own."""
    channels: list[list[Hit]] = [[] for _ in range(1 if device.phone else CHANNELS)]
    playing = {hit.part for hit in hits}
    with_own = [part for part in everyone if part in playing and part.written.is_audio_track]
    homes = dict(zip(with_own, channels, strict=False))
    for hit in hits:
        note = hit.note
        choices = [homes.get(hit.part, channels[0]), *channels]
        channel = min(choices, key=lambda own: _free_from(own, note.tick))
        before = channel[-1].note if channel else None
        if before and before.tick == note.tick:
            message = (
                f"too many samples start together in {bar_at(build, note.tick)}: {build.target}"
                f" plays {len(channels)}"
            )
            build.report.warning(note.at, message, "this one is left out", once="samples together")
            continue
        if before and before.end > note.tick and before.sound is not note.sound:
            hint = "each is cut short when the next one starts"
            build.lost(note.at, "samples that overlap", hint)
        channel.append(hit)
    return channels


def _free_from(channel: list[Hit], now: int) -> int:
    return max(channel[-1].note.end, now) if channel else now


def _channel_events(
    channel: int, hits: list[Hit], timeline: Timeline, device: Device, build: Build
) -> list[Event]:
    events: list[Event] = []
    sent = {number: parts.DEFAULTS[number] for number in BEYOND_PHONES}
    courses = {n: Course([], [parts.DEFAULTS[n]]) for n in (parts.VOLUME, *BEYOND_PHONES)}
    for (note, part, wave), following in zip_longest(hits, hits[1:]):
        end = min(note.end, following.note.tick) if following else note.end
        changes = [s for s in part.settings if isinstance(s, TimedControl) and s.tick < end]
        later = [change.tick for change in changes if change.tick > note.tick]
        for tick in dict.fromkeys([note.tick, *later]):
            in_force = {c.number: c for c in changes if c.tick <= tick}
            for number, value in _controls(in_force, note, device, build).items():
                if sent.get(number) != value:
                    sent[number] = value
                    courses[number].add(tick, value)
                    events.append(_control(tick, channel, number, value))
        gate = handy_sequence.gate(note, end, timeline.gate_base, build)
        events.append(Event(note.tick, bytes([channel << 6 | wave.number]), gate))
    jumps = timeline.jumps(build.score)
    for entry, onset in jumps.first_notes([hit.note.tick for hit in hits]):
        for number, course in courses.items():
            if course.is_stale(entry, onset, jumps):
                events.append(_control(onset, channel, number, course.before(entry)))
    return events


def _control(tick: int, channel: int, number: int, value: int) -> Event:
    return Event(tick, handy_events.control(channel, number, value, True))


def _controls(
    in_force: dict[int, TimedControl], note: TimedNote, device: Device, build: Build
) -> dict[int, int]:
    """Volume stands in for velocity, and on a phone for expression too."""
    state = parts.DEFAULTS | {number: control.value for number, control in in_force.items()}
    expression = state[parts.EXPRESSION] if device.phone else parts.DEFAULTS[parts.EXPRESSION]
    level = state[parts.VOLUME] * expression * note.velocity
    carried = {parts.VOLUME: build.fit(level, LEVEL, note.at)}
    if not device.phone:
        carried |= {number: state[number] for number in BEYOND_PHONES}
    for number, control in in_force.items():
        is_carried = number in carried or number == parts.EXPRESSION
        if not is_carried and is_missed(control):
            build.lost(control.at, f"{parts.control_name(number)} on a sample")
    return carried
