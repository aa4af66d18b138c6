"""The PCM audio track, ATR."""

from __future__ import annotations

from itertools import zip_longest

from smafc.formats.smaf import handy_events
from smafc.formats.smaf.numbers import TIME_BASES
from smafc.formats.smaf.waves import AUDIO_TRACK_FORMATS, BITS, TRACK_RATES
from smafc.formats.smaf.write import handy_sequence
from smafc.formats.smaf.write.sequence import Event, lay_out
from smafc.formats.smaf.write.waves import Wave
from smafc.lower.build import Build
from smafc.lower.devices import Device, bar_at
from smafc.lower.time_base import Timed
from smafc.media.binary import chunk
from smafc.score import parts
from smafc.score.parts import Control, Note, Part
from smafc.score.sounds import Sample

CHANNELS = 4


def _wave_type(wave: Wave) -> bytes:
    first = (
        wave.stereo << 7
        | AUDIO_TRACK_FORMATS[wave.coding.rstrip("0123456789")] << 4
        | TRACK_RATES.index(wave.rate)
    )
    return bytes([first, (BITS[wave.coding] // 4 - 1) << 4])


def audio_tracks(
    timed: Timed, waves: dict[Sample, Wave], device: Device, build: Build, fold: bool
) -> bytes:
    """A track has one wave type, so there is a track for each."""
    tracks = b""
    for number, kind in enumerate(dict.fromkeys(map(_wave_type, waves.values()))):
        own = {sample: wave for sample, wave in waves.items() if _wave_type(wave) == kind}
        sequence = lay_out(
            _events(timed, own, device, build),
            handy_sequence.coding(timed.base),
            timed,
            build,
            fold,
        )
        body = bytes([0, sequence.kind, *kind, TIME_BASES[timed.base], TIME_BASES[timed.gate_base]])
        body += sequence.seek_chunk(b"AspI") + chunk(b"Atsq", sequence.data)
        body += b"".join(
            chunk(b"Awa" + bytes([wave.number]), wave.data) for wave in sorted(own.values())
        )
        tracks += chunk(b"ATR" + bytes([number]), body)
    return tracks


def _events(timed: Timed, waves: dict[Sample, Wave], device: Device, build: Build) -> list[Event]:
    hits = sorted(
        ((n, part) for part in timed.parts for n in part.notes if n.sound in waves),
        key=lambda hit: hit[0].time,
    )
    channels: list[list[tuple[Note, Part]]] = [[] for _ in range(1 if device.phone else CHANNELS)]
    for note, part in hits:
        channel = min(channels, key=lambda c: max(c[-1][0].end, note.time) if c else note.time)
        if channel and channel[-1][0].time == note.time:
            message = (
                f"too many samples start together in {bar_at(build, note.time)}: {build.target}"
                f" plays {len(channels)}"
            )
            build.report.warning(note.at, message, "this one is left out", once="samples together")
            continue
        if channel and channel[-1][0].end > note.time and channel[-1][0].sound is not note.sound:
            build.lost(
                note.at, "samples that overlap", "each is cut short when the next one starts"
            )
        channel.append((note, part))
    return [
        event
        for number, own in enumerate(channels)
        for event in _channel(number, own, waves, timed, device)
    ]


def _channel(
    number: int,
    hits: list[tuple[Note, Part]],
    waves: dict[Sample, Wave],
    timed: Timed,
    device: Device,
) -> list[Event]:
    events: list[Event] = []
    sent = {parts.PAN: 64, parts.BEND: parts.BEND_CENTER}
    for (note, part), following in zip_longest(hits, hits[1:]):
        end = min(note.end, following[0].time) if following else note.end
        changes = [s for s in part.settings if isinstance(s, Control) and s.time < end]
        for time in dict.fromkeys([note.time, *(s.time for s in changes if s.time > note.time)]):
            state = parts.DEFAULTS | {s.number: s.value for s in changes if s.time <= time}
            # Phones obey only volume here, so it stands in for velocity and expression too.
            wanted = {
                parts.VOLUME: round(
                    state[parts.VOLUME] * state[parts.EXPRESSION] * note.velocity / 127**2
                )
            }
            wanted |= {} if device.phone else {key: state[key] for key in (parts.PAN, parts.BEND)}
            events += (
                Event(int(time), handy_events.control(number, key, value, True))
                for key, value in wanted.items()
                if sent.get(key) != value
            )
            sent |= wanted
        assert isinstance(note.sound, Sample)
        data = bytes([number << 6 | waves[note.sound].number])
        events.append(Event(int(note.time), data, handy_sequence.gate(note, end, timed.gate_base)))
    return events
