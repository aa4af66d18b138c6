"""Keeps of each part what General MIDI plays, on a channel where it plays it."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from smafc.lower.build import Build
from smafc.score import parts
from smafc.score.limits import PORT_CHANNELS
from smafc.score.parts import DRUM_CHANNEL, Control, Exclusive, Note, Part, Program, Setting
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.sounds import SAMPLE_KEYS, Sample
from smafc.source.diagnostics import Fault
from smafc.source.lazy import lazy

new_drum_modes = lazy("smafc.lower.drum_modes:DrumModes")
channel_count = lazy("smafc.lower.channels:channel_count")


def route(build: Build) -> list[Part]:
    """General MIDI plays drums on channel 10 and nothing else there, unless it is told to.

    Each port has a device of its own, so the second has its drums on channel 26.
    """
    parts = build.score.parts
    routed: dict[int, Iterator[Part]] = {}
    taken = {part.channel for part in parts}
    for port in sorted({part.channel // PORT_CHANNELS for part in parts}):
        own = [part for part in parts if part.channel // PORT_CHANNELS == port]
        of_port = build._replace(score=replace(build.score, parts=own))
        placed = _route_port(of_port, _free_channels(taken, build))
        taken |= {part.channel for part in placed}
        routed[port] = iter(placed)
    return [next(routed[part.channel // PORT_CHANNELS]) for part in parts]


def _free_channels(taken: set[int], build: Build) -> list[int]:
    """For instruments, on any port. A song that keeps to one port is not given a second."""
    if max(taken) < PORT_CHANNELS:
        return []
    pitched = (c for c in range(channel_count(build)) if c % PORT_CHANNELS != DRUM_CHANNEL)
    return [channel for channel in pitched if channel not in taken]


def _port_channels(part: Part) -> range:
    first = part.channel - part.channel % PORT_CHANNELS
    return range(first, first + PORT_CHANNELS)


def _drum_channel(part: Part) -> int:
    return _port_channels(part)[DRUM_CHANNEL]


def _route_port(build: Build, free: list[int]) -> list[Part]:
    """The score has only the parts of one port, and `free` are channels of any."""
    written = build.score.parts
    drum_channel = _drum_channel(written[0])
    drummer = next((part for part in written if part.drums and part.channel == drum_channel), None)
    routed: list[Part] = []
    displaced = []  # where in `routed` the pitched parts of the drum channel are
    for part in written:
        part = _playable(part, build)
        is_usual = part.drums == (part.channel == drum_channel)
        if not is_usual and not _channel_is_switched(part, build.score):
            if not part.drums:
                displaced.append(len(routed))
            elif not _selects_kit(part):
                part = _onto_drum_channel(part, drummer, build)
                drummer = drummer or part
        routed.append(part)
    for index in displaced:
        routed[index] = _off_drum_channel(routed[index], routed, free, build)
    return routed


def _channel_is_switched(part: Part, score: Score) -> bool:
    """Whether the song's own GS, XG or GM2 messages suit the channel to each note of the part."""
    settings = [
        setting
        for other in score.parts
        for setting in other.settings
        if other.channel == part.channel or isinstance(setting, Exclusive)
    ]
    modes, channel = new_drum_modes(score.midi.reset), part.channel % PORT_CHANNELS
    for event in sorted([*settings, *part.notes], key=attrgetter("time")):
        if not isinstance(event, Note):
            modes.follow(event, channel)
        elif (channel in modes.drums) != part.drums:
            return False
    return bool(part.notes)


def _onto_drum_channel(part: Part, drummer: Part | None, build: Build) -> Part:
    """`drummer` is the part that has the channel already, and whose settings hold."""
    if drummer is None:
        return replace(part, channel=_drum_channel(part))
    if part.settings and not _same_settings(part, drummer):
        hint = (
            f'it plays on channel {drummer.channel + 1} with the settings of "{drummer.name}";'
            " bank 127 keeps it apart on XG"
        )
        build.lost(part.settings[0].at, "the settings of a second drums part", hint)
    exclusives = [setting for setting in part.settings if isinstance(setting, Exclusive)]
    return replace(part, channel=drummer.channel, settings=exclusives)


def _off_drum_channel(part: Part, routed: list[Part], free: list[int], build: Build) -> Part:
    """A channel that no part has is best, then one that drums have left, then another port's."""
    written = {other.channel for other in build.score.parts}
    taken = {other.channel for other in routed if other.notes or other.settings} | {part.channel}
    spares = [*(c for c in _port_channels(part) if c not in written), *sorted(written - taken)]
    if not any(isinstance(setting, Exclusive) for setting in part.settings):  # for its own port
        spares += (channel for channel in free if channel not in taken)
    hosts = [other for other in routed if other.notes and not other.drums]
    hosts = [host for host in hosts if host.channel != part.channel]
    if not spares and hosts and build.score.converted:
        return _as_guest(part, hosts, build)
    if not spares:
        message = (
            f"channel {part.channel + 1} plays only drums in a MIDI file, and no other is free for"
            f' part "{part.name}"'
        )
        hint = "give it the channel of a part with a like sound, as in: channel 1"
        raise Fault(part.at, message, hint)
    spare = spares[0]
    what = f"an instrument on channel {part.channel + 1}"
    build.lost(part.at, what, f"it plays on channel {spare + 1}")
    return replace(part, channel=spare)


def _as_guest(part: Part, hosts: list[Part], build: Build) -> Part:
    """On the channel with the nearest instrument, since General MIDI lists them by family."""
    own = _program(part)
    host = min(hosts, key=lambda h: (_program(h) // 8 != own // 8, abs(_program(h) - own)))
    hint = f"no channel is free, so it plays on channel {host.channel + 1} with that one's settings"
    build.lost(part.at, f"an instrument on channel {part.channel + 1}", hint)
    exclusives = [setting for setting in part.settings if isinstance(setting, Exclusive)]
    return replace(part, channel=host.channel, settings=exclusives)


def _program(part: Part) -> int:
    return next((s.number for s in part.settings if isinstance(s, Program)), 0)


def _playable(part: Part, build: Build) -> Part:
    """Leave out what only a phone's chip can play."""
    for setting in part.settings:
        if isinstance(setting, Program) and setting.voice:
            hint = ""
            if setting.voice.like is None:
                hint = "name a stand-in for the piano in the voice: like celesta"
            what = f"{setting.voice.kind} voices, and plays General MIDI instruments in their place"
            build.lost(setting.at, what, hint)
    if part.drums:
        for note in part.notes:
            if isinstance(note.sound, Sample):
                build.lost(note.at, "samples")
            elif note.sound:
                kind = note.sound.voice.kind
                build.lost(note.at, f"{kind} drums, and plays General MIDI drums in their place")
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
