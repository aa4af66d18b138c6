"""The PCM audio track, ATR."""

from __future__ import annotations

from itertools import zip_longest

from smafc.formats.smaf import handy_events
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.waves import AUDIO_TRACK_FORMATS, BITS, TRACK_RATES
from smafc.formats.smaf.write import handy_sequence
from smafc.formats.smaf.write.sequence import Event, lay_out
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.build import Build, Field
from smafc.lower.devices import Device
from smafc.lower.polyphony import bar_at
from smafc.lower.timeline import TimedControl, TimedNote, TimedPart, Timeline
from smafc.media.binary import chunk
from smafc.optimize.coding import Coding
from smafc.score import parts
from smafc.score.sounds import Sample
from smafc.source.tuples import NamedTuple

CHANNELS = 4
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
    """A track has one wave type, so there is a track for each."""
    encoder = handy_sequence.encoder(timeline.time_base)
    bases = TIME_BASES[timeline.time_base], TIME_BASES[timeline.gate_base]
    tracks = b""
    for number, wave_type in enumerate(dict.fromkeys(map(_wave_type, waves.values()))):
        own = {sample: wave for sample, wave in waves.items() if _wave_type(wave) == wave_type}
        events = []
        for channel, hits in enumerate(_spread(_hits(timeline, own), device, build)):
            events += _channel_events(channel, hits, timeline.gate_base, device, build)
        sequence = lay_out(events, encoder, coding, timeline, build)
        body = bytes([0, sequence.kind, *wave_type, *bases])
        body += sequence.seek_chunk(b"AspI") + chunk(b"Atsq", sequence.data)
        for wave in sorted(own.values()):
            body += chunk(b"Awa" + bytes([wave.number]), wave.data)
        tracks += chunk(b"ATR" + bytes([number]), body)
    return tracks


def _wave_type(wave: Wave) -> bytes:
    first = wave.stereo << 7 | AUDIO_TRACK_FORMATS[wave.family] << 4 | TRACK_RATES.index(wave.rate)
    return bytes([first, (BITS[wave.coding] // 4 - 1) << 4])


def _hits(timeline: Timeline, waves: dict[Sample, Wave]) -> list[Hit]:
    hits = [
        Hit(note, part, waves[note.sound])
        for part in timeline.parts
        for note in part.notes
        if isinstance(note.sound, Sample) and note.sound in waves
    ]
    return sorted(hits, key=lambda hit: hit.note.tick)


def _spread(hits: list[Hit], device: Device, build: Build) -> list[list[Hit]]:
    """Gives each hit the channel that is free soonest."""
    channels: list[list[Hit]] = [[] for _ in range(1 if device.phone else CHANNELS)]
    for hit in hits:
        note = hit.note
        channel = min(channels, key=lambda own: _free_from(own, note.tick))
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
    channel: int, hits: list[Hit], gate_base: int, device: Device, build: Build
) -> list[Event]:
    events: list[Event] = []
    sent = {number: parts.DEFAULTS[number] for number in (parts.PAN, parts.BEND)}
    for (note, part, wave), following in zip_longest(hits, hits[1:]):
        end = min(note.end, following.note.tick) if following else note.end
        changes = [s for s in part.settings if isinstance(s, TimedControl) and s.tick < end]
        later = [change.tick for change in changes if change.tick > note.tick]
        for tick in dict.fromkeys([note.tick, *later]):
            in_force = {c.number: c for c in changes if c.tick <= tick}
            for number, value in _controls(in_force, note, device, build).items():
                if sent.get(number) != value:
                    sent[number] = value
                    events.append(Event(tick, handy_events.control(channel, number, value, True)))
        gate = handy_sequence.gate(note, end, gate_base, build)
        events.append(Event(note.tick, bytes([channel << 6 | wave.number]), gate))
    return events


def _controls(
    in_force: dict[int, TimedControl], note: TimedNote, device: Device, build: Build
) -> dict[int, int]:
    """Phones obey only volume here, so it stands in for velocity and expression too."""
    state = parts.DEFAULTS | {number: control.value for number, control in in_force.items()}
    level = state[parts.VOLUME] * state[parts.EXPRESSION] * note.velocity
    carried = {parts.VOLUME: build.fit(level, LEVEL, note.at)}
    if not device.phone:
        carried |= {parts.PAN: state[parts.PAN], parts.BEND: state[parts.BEND]}
    for number, control in in_force.items():
        is_carried = number in carried or number == parts.EXPRESSION
        if not is_carried and control.value != parts.DEFAULTS.get(number, 0):
            build.lost(control.at, f"{parts.control_name(number)} on a sample")
    return carried
