"""The three MIDI targets."""

from __future__ import annotations

from smafc.formats.midi import smf, xf
from smafc.formats.midi.smf import Event
from smafc.formats.midi.write import conductor, lyrics, xf_header, xf_style
from smafc.formats.midi.write.channels import part_events, route
from smafc.formats.midi.write.division import choose_division
from smafc.formats.midi.write.text import Charset, song_charset
from smafc.lower.build import Build, Files
from smafc.lower.lyrics import one_at_a_time
from smafc.lower.ticks import musical_time
from smafc.media.binary import exclusive
from smafc.media.charsets import holds, transliterate
from smafc.score.info import PEOPLE
from smafc.score.marks import PRACTICE_NAMES, Chord
from smafc.source.diagnostics import Fault

XF_ONLY = {Chord: "chord names"} | PRACTICE_NAMES


def _copyright(charset: Charset) -> list[Event]:
    text = charset.credit("copyright")
    return smf.heading([smf.meta(smf.COPYRIGHT, text)] if text else [])


def _reset(build: Build) -> list[Event]:
    return smf.heading(
        exclusive(bytes.fromhex(data)) for data in smf.RESETS.get(build.score.midi.reset, [])
    )


def write_xf(build: Build) -> Files:
    score, options = build.score, build.score.midi
    clock = musical_time(division := choose_division(score))
    charset, parts, lines = song_charset(build), route(build), one_at_a_time(build)
    melody = xf_header.melody_parts(parts, build)
    name, information = xf_header.headers(melody, charset, build)
    routes = {old.channel: new.channel for old, new in zip(score.parts, parts, strict=True)}
    style = xf_style.style_events(build, routes, clock)
    status = xf.STYLE * bool(style)
    words: list[Event] = []
    apart = {b"XFIH": smf.heading(information)}  # what may stand outside the track
    if lines and options.dialect == "plain":
        if charset.symbol not in ("L1", "JP"):
            raise Fault(
                lines[0].at,
                f"XF's plain dialect has no tag for the character set {charset.symbol}",
                "use dialect karaoke",
            )
        words, status = lyrics.plain(lines, charset, clock), status | xf.LYRICS
    elif lines:
        channels = ",".join(str(number) for number in sorted({part.channel + 1 for part in melody}))
        opening = f"$Lyrc:{channels}:{clock(options.lyric_offset)}:{charset.symbol}".encode()
        apart[b"XFKM"] = smf.heading([smf.meta(smf.CUE, opening)]) + lyrics.karaoke(
            lines, charset, clock
        )
    if options.placement != "files":
        status |= xf.INFORMATION | xf.KARAOKE * (b"XFKM" in apart)
    events = _copyright(charset) + smf.heading(name) + conductor.beat_events(score, clock)
    events += smf.heading([xf_header.version(status)])
    if options.placement == "track":
        events += apart.pop(b"XFIH") + apart.pop(b"XFKM", [])
    events += smf.heading(xf_header.song_number(options.song_number))
    events += conductor.mark_events(build, charset, clock) + style + words + _reset(build)
    events += (
        event for found in part_events(parts, clock, build, track_each=False) for event in found
    )
    main = smf.header(0, 1, division) + smf.track(events, clock(score.length))
    chunks = {name: smf.track(found, name=name) for name, found in apart.items()}
    if options.placement == "files":
        return {"": main} | {f".X{name[2:].decode()}": data for name, data in chunks.items()}
    return {"": main + b"".join(chunks.values())}


def write_tracks(build: Build) -> Files:
    """Format 1: a conductor's track, the words of a .kar, then a named track for each part."""
    score, kar = build.score, build.target == "kar"
    clock = musical_time(division := choose_division(score))
    charset, parts, lines = song_charset(build), route(build), one_at_a_time(build)
    for mark in score.marks:
        if type(mark) in XF_ONLY:
            build.lost(mark.at, XF_ONLY[type(mark)], "target xf can")
    for credits in score.languages.values():
        for names in credits.values():
            build.lost(names[0].at, "credits in further languages", "target xf can")
    opening = [smf.meta(smf.NAME, title)] if (title := charset.credit("title")) else []
    if kar:
        opening += [smf.meta(smf.TEXT, text) for text in (b"@KMIDI KARAOKE FILE", b"@V0100")]
    for role in PEOPLE:
        if text := charset.credit(role):
            opening.append(
                smf.meta(smf.TEXT, b"@I" * kar + f"{role.capitalize()}: ".encode() + text)
            )
    first = _copyright(charset) + smf.heading(opening) + conductor.beat_events(score, clock)
    tracks = [first + conductor.mark_events(build, charset, clock) + _reset(build)]
    if kar:
        tracks.append(
            smf.heading([smf.meta(smf.NAME, b"Words")]) + lyrics.soft_karaoke(lines, charset, clock)
        )
    words = lyrics.plain(lines, charset, clock) if lines and not kar else []
    singer = next(
        (line.part for line in lines if line.singer != "message"), lines[0].part if lines else ""
    )
    if all(part.name != singer for part in parts):
        tracks[0] += words
    for part, events in zip(parts, part_events(parts, clock, build, track_each=True), strict=True):
        name = part.name if holds(part.name, charset.codec) else transliterate(part.name)
        heading = smf.heading([smf.meta(smf.NAME, name.encode(charset.codec))])
        tracks.append(heading + events + words * (part.name == singer))
    end = clock(score.length)
    return {
        "": smf.header(1, len(tracks), division)
        + b"".join(smf.track(events, end) for events in tracks)
    }
