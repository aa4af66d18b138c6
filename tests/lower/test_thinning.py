"""A file that is converted to ma2 is adapted to its limits, where a source is refused."""

import random
import re
from pathlib import Path

import mido
import pytest

import smafc
from foreign_files import converted
from smaf_bytes import handy_track, smaf
from support import errors, handy, needs_shared, reference

TUNE, BASS, CHORDS, MORE = range(4)  # channels


def convert(notes, programs=(), **settings):
    """Each note is its start, length, channel, key and velocity. A tick is a millisecond."""
    events = [(0, mido.Message("program_change", channel=c, program=p)) for c, p in programs]
    for start, length, channel, key, velocity in notes:
        strike = mido.Message("note_on", channel=channel, note=key, velocity=velocity)
        events += [(start, strike), (start + length, strike.copy(velocity=0))]
    events.sort(key=lambda event: (event[0], getattr(event[1], "velocity", 0)))
    track, now = mido.MidiTrack(), 0
    for time, message in events:
        track.append(message.copy(time=time - now))
        now = time
    mido.MidiFile(ticks_per_beat=500, tracks=[track]).save("a.mid")
    return smafc.compile_file("a.mid", "ma2", **settings)


def played(result):
    notes, _, _ = handy(result.data)
    return sorted((note.start, note.length, note.key) for note in notes)


def said(result):
    return " ".join(found.message for found in result.diagnostics)


def chord(channel, keys, start=0, length=1000, velocity=100):
    return [(start, length, channel, key, velocity) for key in keys]


def test_doubled_notes_go_first():
    result = convert(chord(CHORDS, range(50, 66), velocity=40) + chord(MORE, range(55, 59)))
    assert played(result) == [(0, 1000, key) for key in range(50, 66)]
    assert "4 of 20 notes are left out and 0 cut short" in said(result)


def test_a_tail_makes_room_for_a_new_note():
    result = convert(chord(CHORDS, range(50, 66)) + chord(TUNE, [80], start=600))
    assert sorted(length for _, length, _ in played(result)) == [600] + [1000] * 16
    assert "0 of 17 notes are left out and 1 cut short" in said(result)


def test_a_note_of_no_length_takes_no_other_note_s_place():
    events = [mido.Message("note_on", note=key) for key in [90, *range(50, 66)]]
    events.insert(1, mido.Message("note_off", note=90))
    events.append(mido.Message("control_change", control=123, time=1000))
    mido.MidiFile(ticks_per_beat=500, tracks=[mido.MidiTrack(events)]).save("a.mid")
    assert played(smafc.compile_file("a.mid", "ma2")) == [(0, 1000, key) for key in range(50, 66)]


def dense_song(beats):
    """A quiet tune inside loud chords, and a quiet bass."""
    choose, lines, chords = random.Random(1), [], []
    for start in range(0, 500 * beats, 500):
        lines += chord(TUNE, [choose.randrange(61, 80, 2)], start, 500, velocity=30)
        lines += chord(BASS, [choose.randrange(28, 40)], start, 500, velocity=30)
        for channel in CHORDS, MORE:
            chords += chord(channel, choose.sample(range(44, 96, 2), 12), start, 500)
    return lines, chords


def test_the_tune_and_the_bass_stay_whole():
    lines, chords = dense_song(20)
    result = convert(lines + chords)
    notes = played(result)
    assert {(start, length, key) for start, length, _, key, _ in lines} <= set(notes)
    assert len(notes) == 20 * 16
    assert "200 of 520 notes are left out" in said(result)


@needs_shared
def test_the_reference_reader_takes_a_thinned_file():
    lines, chords = dense_song(4)
    assert len(reference(convert(lines + chords).data)["notes"]) == 4 * 16


def test_a_file_that_is_too_large_is_thinned_further(monkeypatch):
    lines, chords = dense_song(20)
    limit = len(convert(lines + chords).data) * 2 // 3
    monkeypatch.setattr("smafc.formats.smaf.write.file._size_limit", lambda *_: limit)
    result = convert(lines + chords)
    assert len(result.data) <= limit and "to fit in" in said(result)
    assert {(start, length, key) for start, length, _, key, _ in lines} <= set(played(result))


def test_voices_stand_in_for_one_another_and_every_note_stays():
    channels = [channel for channel in range(16) if channel != 9]
    notes = [(500 * channel, 400, channel, 60 + channel, 100) for channel in channels]
    notes += [(9000 + 200 * index, 100, 9, key, 100) for index, key in enumerate([36, 38, 42, 49])]
    result = convert(notes, [(channel, 8 * channel) for channel in channels])
    assert re.search("needs 1[7-9] voices and ma2 holds 16", said(result))
    assert [note[:2] for note in played(result)] == [note[:2] for note in notes]


@pytest.mark.parametrize(("length", "remark"), [(4, "silence is added"), (900_000, "more than")])
def test_a_note_of_any_length_converts(length, remark):
    result = convert(chord(TUNE, [60], length=length))
    assert result.ok and remark in said(result)


def test_a_score_is_thinned_and_its_source_is_refused():
    pitches = [
        f"<step>{step}</step><octave>{octave}</octave>" for octave in (3, 4, 5) for step in "CDEFGA"
    ]
    first, *others = (f"<pitch>{pitch}</pitch><duration>4</duration>" for pitch in pitches)
    notes = f"<note>{first}</note>" + "".join(f"<note><chord/>{note}</note>" for note in others)
    Path("a.musicxml").write_text(
        '<score-partwise><part-list><score-part id="P"><part-name>Piano</part-name></score-part>'
        '</part-list><part id="P"><measure number="1"><attributes><divisions>1</divisions>'
        f"</attributes>{notes}</measure></part></score-partwise>"
    )
    result = smafc.compile_file("a.musicxml", "ma2")
    assert result.ok and "2 of 18 notes are left out" in said(result)
    source = " ".join(f"part p{number} {{ [c e g]1 }}" for number in range(6))
    assert "notes sound at once" in str(errors(source, "ma2")[0])


def test_a_note_that_the_next_cut_off_at_once_takes_no_channel_of_its_own():
    at_once = "00 29 02  00 2B 7D  7D FF00 00000000"  # A4 and B4, both on channel 1
    played, _, _ = handy(converted(smaf("0001", handy_track(1, at_once)), "ma2").data)
    assert [(note.start, note.key, note.channel) for note in played] == [(0, 69, 0), (0, 71, 0)]
