"""Brings a score's parts within the channels that a target has."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations
from operator import attrgetter

from smafc.lower.build import Build
from smafc.lower.devices import device_for
from smafc.lower.drum_modes import part_mode, reset_kind
from smafc.lower.sharing import Strand, clashes, take_turns
from smafc.score.limits import MAX_CHANNELS, PORT_CHANNELS
from smafc.score.marks import Mark, Practice
from smafc.score.parts import DRUM_CHANNEL, Exclusive, Part, Setting, overlaps
from smafc.score.record import replace

XF_CHANNELS = 32  # as many as its messages can name
Seats = dict[int, list[Strand]]  # what plays on each channel of the target


def channel_count(build: Build) -> int:
    if build.target.format == "smaf":
        return device_for(build).channels
    return XF_CHANNELS if build.target.xf_messages else MAX_CHANNELS


def within_channels(build: Build) -> Build:
    """A part beyond them takes a free channel, or else turns on the one that it disturbs least."""
    score, count = build.score, channel_count(build)
    parts = [replace(part) for part in score.parts]  # The score may have other targets too.
    strands = [strand for strand in _strands(parts) if _needs_channel(strand, count, build)]
    if _prefers_one_port(build):
        on_one_port = _seat(strands, PORT_CHANNELS, build)
        if not any(map(_clashing, on_one_port.values())):
            count = PORT_CHANNELS
    _warn_of_second_port(count, build)
    for strand in strands:
        if strand.channel >= count:
            for part in strand.parts:
                part.settings = _without_exclusives(part.settings, count, build)
    report = _report_sharing if score.may_be_adapted else _report_moves
    routes: dict[int, int] = {}
    for channel, sharing in _seat(strands, count, build).items():
        report(channel, sharing, count, build)
        _put_on(channel, sharing, build)
        routes |= {strand.channel: channel for strand in sharing}
    marks = [_rerouted(mark, routes) for mark in score.marks]
    return build._replace(score=replace(score, parts=parts, marks=marks))


def _strands(parts: list[Part]) -> list[Strand]:
    by_channel: dict[int, list[Part]] = defaultdict(list)
    for part in parts:
        by_channel[part.channel].append(part)
    return [Strand(channel, by_channel[channel]) for channel in sorted(by_channel)]


def _needs_channel(strand: Strand, count: int, build: Build) -> bool:
    """An audio track has channels of its own."""
    has_audio_tracks = build.target.format == "smaf" and not device_for(build).phone
    is_audio = all(part.is_audio_track for part in strand.parts)
    return strand.channel < count or not (has_audio_tracks and is_audio)


def _prefers_one_port(build: Build) -> bool:
    """Most karaoke players have one, and a converted file's ports were meant for another player."""
    is_karaoke = build.target.xf_messages or build.target.sings_text_events
    return is_karaoke and build.score.converted and not build.score.midi.from_xf


def _warn_of_second_port(count: int, build: Build) -> None:
    """Only if nobody asked for it."""
    if build.target.format != "midi":
        return
    for part in build.score.parts:
        if PORT_CHANNELS <= part.channel < count and (part.any_channel or _prefers_one_port(build)):
            message = (
                f'part "{part.name}" is on channel {part.channel + 1}, and a player with one MIDI'
                f" port plays it on channel {part.channel % PORT_CHANNELS + 1}"
            )
            hint = ""
            if part.any_channel:
                hint = (
                    f"say channel {part.channel + 1} if that is meant, or share another's channel"
                )
            build.report.warning(part.at, message, hint, once="a second port")


def _without_exclusives(settings: list[Setting], count: int, build: Build) -> list[Setting]:
    """They are for the device on another port. Its reset and drum channels are no loss."""
    kept: list[Setting] = []
    for setting in settings:
        if not isinstance(setting, Exclusive):
            kept.append(setting)
        elif not (reset_kind(setting.data) or part_mode(setting.data)):
            build.lost(setting.at, f"exclusive messages of channels above {count}")
    return kept


def _seat(strands: list[Strand], count: int, build: Build) -> Seats:
    seats = {strand.channel: [strand] for strand in strands if strand.channel < count}
    switched = _switched_channels([strand for strand in strands if strand.channel < count])
    waiting = []
    for strand in (strand for strand in strands if strand.channel >= count):
        same_number = strand.channel % PORT_CHANNELS
        is_usual = strand.drums == (same_number == DRUM_CHANNEL)
        if is_usual and same_number < count and same_number not in {*seats, *switched}:
            seats[same_number] = [strand]
        else:
            waiting.append(strand)
    # Drums come last, since they lose least by sharing a channel.
    for strand in sorted(waiting, key=attrgetter("drums")):
        choices = [c for c in _choices(strand, count, build) if c not in {*seats, *switched}]
        channel = choices[0] if choices else _least_disturbed(strand, seats)
        seats.setdefault(channel, []).append(strand)
    return seats


def _switched_channels(strands: list[Strand]) -> set[int]:
    """Those that an exclusive message makes drums or pitched, whatever comes to play there."""
    found = set()
    for part in (part for strand in strands for part in strand.parts):
        first_of_port = part.channel - part.channel % PORT_CHANNELS
        for setting in part.settings:
            if isinstance(setting, Exclusive) and (mode := part_mode(setting.data)):
                channel, _ = mode
                found.add(first_of_port + channel)
    return found


def _choices(strand: Strand, count: int, build: Build) -> list[int]:
    """The channels that could play it, the best first."""
    for_drums = [c for c in range(count) if c % PORT_CHANNELS == DRUM_CHANNEL]
    pitched = [c for c in range(count) if c % PORT_CHANNELS != DRUM_CHANNEL]
    if strand.drums:
        return for_drums + pitched
    if build.target.format == "smaf" and build.score.converted:
        return pitched + for_drums  # A phone plays any sound on any channel.
    return pitched


def _least_disturbed(strand: Strand, seats: Seats) -> int:
    def cost(channel: int) -> tuple[bool, int, int]:
        seated = seats[channel]
        mixes_kinds = any(other.drums != strand.drums for other in seated)
        return mixes_kinds, sum(clashes(strand, other) for other in seated), len(seated)

    return min(sorted(seats), key=cost, default=0)


def _clashing(sharing: list[Strand]) -> list[Strand]:
    """Those that cannot take turns."""
    found = {
        strand
        for one, other in combinations(sharing, 2)
        if clashes(one, other) or one.drums != other.drums
        for strand in (one, other)
    }
    return [strand for strand in sharing if strand in found]


def _report_sharing(channel: int, sharing: list[Strand], count: int, build: Build) -> None:
    """For a file that has no source to correct."""
    if clashing := _clashing(sharing):
        names = " and ".join(map(str, clashing))
        build.report.warning(
            build.score.at,
            f"the file needs more than {count} channels, so {names} share channel {channel + 1}",
            "where they sound together, they have the same instrument, volume and bend",
        )


def _report_moves(channel: int, sharing: list[Strand], count: int, build: Build) -> None:
    """For a source, at each part that moves. Drums can sound together on one channel."""
    clashing = [] if all(strand.drums for strand in sharing) else _clashing(sharing)
    has = f"target {build.target} has {count} channels"
    for strand in (strand for strand in sharing if strand.channel != channel):
        part = strand.parts[0]
        if strand in clashing:
            message = f'{has}, and no channel is left for part "{part.name}"'
            wider = "smaf { format handy }" if build.target.name == "smaf" else "target smf"
            hint = f"two parts can share one with channel N; {wider} has more"
            build.report.error(part.at, message, hint)
        else:
            verb = "shares" if len(sharing) > 1 else "plays on"
            message = f'{has}, so part "{part.name}" {verb} channel {channel + 1}'
            build.report.warning(part.at, message)


def _put_on(channel: int, sharing: list[Strand], build: Build) -> None:
    parts = [part for strand in sharing for part in strand.parts]
    for part in parts:
        part.channel = channel
    if len(sharing) == 1:
        return
    take_turns(sharing, build)
    notes = sorted((note for part in parts for note in part.notes), key=attrgetter("time"))
    if build.score.converted and overlaps(notes):
        for part in parts:
            part.overlap = True


def _rerouted(mark: Mark, routes: dict[int, int]) -> Mark:
    if isinstance(mark, Practice) and mark.channel is not None:
        return mark._replace(channel=routes.get(mark.channel, mark.channel))
    return mark
