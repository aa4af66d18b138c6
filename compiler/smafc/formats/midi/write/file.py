"""Puts a MIDI file together: XF's single track, or a track for each part."""

from __future__ import annotations

from itertools import chain

from smafc.formats.midi import smf, xf
from smafc.formats.midi.smf import Event
from smafc.formats.midi.text import Charset, song_charset
from smafc.formats.midi.write import conductor, lyrics, xf_header, xf_style
from smafc.formats.midi.write.channels import part_events
from smafc.formats.midi.write.division import choose_division
from smafc.lower.build import MAIN_FILE, Build, Field, Files
from smafc.lower.general_midi import route
from smafc.lower.lyrics import one_at_a_time
from smafc.lower.ticks import quarter_note_clock
from smafc.lower.timeline import Clock
from smafc.media.binary import MAX_VARIABLE
from smafc.media.charsets import holds, transliterate
from smafc.score.info import PEOPLE
from smafc.score.limits import PORT_CHANNELS
from smafc.score.lyrics import Line
from smafc.score.marks import Fretboard
from smafc.score.parts import Exclusive, Part
from smafc.score.time import QUARTER, divide
from smafc.source.lazy import lazy

# Few songs need these.
keep_strings_clear = lazy("smafc.formats.midi.write.strings:keep_strings_clear")
pace_resets = lazy("smafc.formats.midi.write.resets:pace_resets")
ports_in_one_track = lazy("smafc.formats.midi.write.ports:in_one_track")
ports_in_own_tracks = lazy("smafc.formats.midi.write.ports:in_own_tracks")

# What XF may keep outside the track: each chunk's name, its file's suffix and its status bit.
INFORMATION, KARAOKE = b"XFIH", b"XFKM"
SIDE_FILES = {INFORMATION: ".XIH", KARAOKE: ".XKM"}
STATUS_BITS = {INFORMATION: xf.INFORMATION, KARAOKE: xf.KARAOKE}
LYRIC_OFFSET = Field("the lyric_offset in ticks", 0, MAX_VARIABLE)


def write_xf(build: Build) -> Files:
    score, options = build.score, build.score.midi
    division = choose_division(score)
    clock = quarter_note_clock(division)
    charset, parts, lines = song_charset(build), route(build), one_at_a_time(build)
    if score.marks_of(Fretboard):
        parts = keep_strings_clear(parts, build)
    melody = xf_header.melody_parts(parts, build)
    song_name, information = xf_header.headers(melody, charset, build)
    routes = {old.channel: new.channel for old, new in zip(score.parts, parts, strict=True)}
    style = xf_style.style_events(build, routes, clock)
    status = xf.STYLE if style else 0
    plain_words: list[Event] = []
    movable = {INFORMATION: smf.heading(information)}
    if lines and options.dialect == "plain":
        plain_words = lyrics.plain(lines, charset, clock)
        status |= xf.LYRICS
    elif lines:
        movable[KARAOKE] = _karaoke_dialect(lines, melody, charset, clock)
    if options.placement != "files":
        status |= sum(STATUS_BITS[name] for name in movable)

    events = _copyright(charset) + smf.heading(song_name) + conductor.beat_events(score, clock)
    events += smf.heading([xf_header.version(status)])
    if options.placement == "track":
        events += movable.pop(INFORMATION) + movable.pop(KARAOKE, [])
    events += smf.heading(xf_header.song_number(options.song_number))
    events += conductor.mark_events(build, charset, clock) + style + plain_words
    played = part_events(parts, clock, build, track_each=False)
    resets = _resets(played, division, build)
    if _needs_ports(parts):
        events += ports_in_one_track(parts, played, resets)
    else:
        events += chain(resets, *played)

    main = smf.header(0, 1, division) + smf.track(events, clock(score.length))
    chunks = {name: smf.track(own, name=name) for name, own in movable.items()}
    if options.placement == "files":
        return {MAIN_FILE: main} | {SIDE_FILES[name]: data for name, data in chunks.items()}
    return {MAIN_FILE: main + b"".join(chunks.values())}


def _karaoke_dialect(
    lines: list[Line], melody: list[Part], charset: Charset, clock: Clock
) -> list[Event]:
    channels = ",".join(map(str, sorted({part.channel + 1 for part in melody})))
    score = charset.build.score
    ticks = divide(score.midi.lyric_offset * clock(QUARTER), QUARTER)
    offset = charset.build.fit(ticks, LYRIC_OFFSET, score.at, "raise the resolution")
    return lyrics.karaoke(lines, f"$Lyrc:{channels}:{offset}", charset, clock)


def write_tracks(build: Build) -> Files:
    """Format 1: a conductor's track, the words of a .kar, then a named track for each part."""
    score = build.score
    division = choose_division(score)
    clock = quarter_note_clock(division)
    charset, parts, lines = song_charset(build), route(build), one_at_a_time(build)
    for credits in score.languages.values():
        for names in credits.values():
            build.lost(names[0].at, "credits in further languages", "target xf can")
    first_track = _copyright(charset) + _credits(charset) + conductor.beat_events(score, clock)
    first_track += conductor.mark_events(build, charset, clock)
    played = part_events(parts, clock, build, track_each=True)
    resets = _resets(played, division, build)
    first_track += ports_in_own_tracks(parts, played, resets) if _needs_ports(parts) else resets
    tracks = [first_track]
    words: list[Event] = []
    if build.target.sings_text_events:
        tracks.append(_track_name(b"Words") + lyrics.soft_karaoke(lines, charset, clock))
    elif lines:
        words = lyrics.plain(lines, charset, clock)
    singer = _singing_part(lines)
    if all(part.name != singer for part in parts):
        first_track += words
    for part, events in zip(parts, played, strict=True):
        name = part.name if holds(part.name, charset.codec) else transliterate(part.name)
        track = _track_name(name.encode(charset.codec)) + events
        if part.name == singer:
            track += words
        if len(track) > 1:  # A part that never plays has only its name.
            tracks.append(track)
    chunks = [smf.track(events, clock(score.length)) for events in tracks]
    return {MAIN_FILE: smf.header(1, len(tracks), division) + b"".join(chunks)}


def _needs_ports(parts: list[Part]) -> bool:
    return any(part.channel >= PORT_CHANNELS for part in parts)


def _singing_part(lines: list[Line]) -> str | None:
    sung = [line for line in lines if line.singer != "message"] or lines
    return sung[0].part if sung else None


def _track_name(name: bytes) -> list[Event]:
    return smf.heading([smf.meta(smf.NAME, name)])


def _credits(charset: Charset) -> list[Event]:
    title = charset.credit("title")
    texts, prefix = [], b""
    if charset.build.target.sings_text_events:
        texts, prefix = [b"@KMIDI KARAOKE FILE", b"@V0100"], b"@I"
    for role in PEOPLE:
        if names := charset.credit(role):
            texts.append(prefix + f"{role.capitalize()}: ".encode() + names)
    events = _track_name(title) if title else []
    return events + smf.heading(smf.meta(smf.TEXT, text) for text in texts)


def _copyright(charset: Charset) -> list[Event]:
    text = charset.credit("copyright")
    return smf.heading([smf.meta(smf.COPYRIGHT, text)] if text else [])


def _resets(played: list[list[Event]], division: int, build: Build) -> list[Event]:
    settings = (setting for part in build.score.parts for setting in part.settings)
    if not build.score.midi.reset and not any(isinstance(s, Exclusive) for s in settings):
        return []
    events: list[Event] = pace_resets(played, division, build)
    return events
