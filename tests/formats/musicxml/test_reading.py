"""What the reader makes of a score's elements."""

import pytest

from smafc.formats.musicxml.file import read_musicxml
from smafc.score.time import QUARTER
from smafc.source.diagnostics import Report
from smafc.source.files import whole_file
from small_scores import attributes, backup, direction, note, notes, score

WHOLE_NOTE = note("C4", "whole")


def read(*parts, **options):
    report = Report()
    sheet = read_musicxml(score(*parts, **options).encode(), whole_file("score.xml"), report)
    return sheet, [found.message for found in report.diagnostics]


def first_bar(music, **options):
    sheet, _ = read([music], **options)
    return sheet.parts[0].bars[0]


def words(text):
    return direction(f"<words>{text}</words>")


def test_rounded_triplets_get_their_true_length():
    triplets = notes("C4 D4 E4", "eighth", triplet=True).replace(">4</duration>", ">85</duration>")
    second = note("G3", voice=2).replace(">12<", ">256<")
    bar = first_bar(attributes().replace(">12<", ">256<") + triplets + backup(255) + second)
    assert [each.time for each in bar.voices["1"]] == [0, QUARTER // 3, 2 * QUARTER // 3]
    assert bar.voices["2"][0].time == 0


def test_a_cue_note_takes_its_time_in_silence():
    cue, played = first_bar(note("C4", before="<cue/>") + note("D4")).voices["1"]
    assert (cue.heads, played.time) == ([], QUARTER)


def test_notes_that_overlap_in_one_voice_are_given_two():
    bar = first_bar(note("C4", "half") + note("E4", before="<chord/>") + note("D4", "half"))
    assert [[each.time for each in voice] for voice in bar.voices.values()] == [
        [0, 2 * QUARTER],
        [0],
    ]


def test_midi_settings_are_scaled():
    entry = "<midi-instrument><midi-program>41</midi-program><volume>50</volume><pan>-90</pan></midi-instrument>"
    (part,) = read([WHOLE_NOTE], entry=entry)[0].parts
    assert (part.program, part.volume, part.pan) == (41, 64, 0)


def test_an_instrument_is_known_by_its_name():
    entry = "<score-instrument><instrument-name>Clarinet in A</instrument-name></score-instrument>"
    assert read([WHOLE_NOTE], entry=entry)[0].parts[0].program == 72


def test_a_drum_takes_its_key_from_its_instrument():
    entry = "".join(
        f'<midi-instrument id="{key}"><midi-unpitched>{key + 1}</midi-unpitched></midi-instrument>'
        for key in (36, 56)
    )
    hits = "".join(
        f'<note><unpitched/><duration>12</duration><instrument id="{key}"/></note>'
        for key in (56, 36)
    )
    assert [each.heads[0].drum for each in first_bar(hits, entry=entry).voices["1"]] == [56, 36]


def test_a_forte_piano_is_an_accent_and_a_level():
    bar = first_bar(direction("<dynamics><fp/></dynamics>") + WHOLE_NOTE)
    assert (bar.voices["1"][0].marks, bar.dynamics[0].level) == (["accent"], "p")


@pytest.mark.parametrize(
    ("mark", "quarters", "said"),
    [
        ('<sound tempo="72.5"/>', 72.5, ""),
        (
            direction(
                "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 60</per-minute></metronome>"
            ),
            90,
            "",
        ),
        (words("Lively (♪ = 160)"), 80, ""),
        (words("Mäßig, doch nicht langsam"), 100, "is taken as tempo 100"),
        (words("dolce"), 120, "the default, tempo 120"),
    ],
)
def test_the_opening_tempo(mark, quarters, said):
    sheet, messages = read([mark + WHOLE_NOTE])
    assert sheet.bars[0].tempos == [(0, quarters)]
    assert [said in message for message in messages] == ([True] if said else [])


def test_jumps_are_understood_from_words_and_signs_alone():
    coda = direction("<coda/>")
    bars = [
        direction("<segno/>") + WHOLE_NOTE,
        WHOLE_NOTE + coda,
        WHOLE_NOTE + words("D.S. al Coda"),
        coda + WHOLE_NOTE,
    ]
    signs = [(bar.segno, bar.to_coda, bar.dal_segno, bar.coda) for bar in read(bars)[0].bars]
    assert [[sign is not None for sign in row].index(True) for row in signs] == [0, 1, 2, 3]


def test_what_is_not_carried_is_named_once():
    quarter_sharp = WHOLE_NOTE.replace("<alter>0", "<alter>0.5")
    _, messages = read(['<sound tempo="90"/>' + WHOLE_NOTE, quarter_sharp, quarter_sharp])
    assert messages == [
        'left out: microtones, which take the nearest semitone (first in part "Line 1", bar 2)'
    ]


def test_printed_credits_fill_in_for_those_that_are_not_stated():
    head = (
        '<identification><creator type="composer">Trad.</creator></identification>'
        '<credit><credit-words font-size="9">Page 1</credit-words></credit>'
        '<credit><credit-words font-size="24">Air</credit-words></credit>'
        "<credit><credit-type>composer</credit-type><credit-words>Music: Trad.</credit-words></credit>"
    )
    assert read([WHOLE_NOTE], head=head)[0].credits == {"title": ["Air"], "composer": ["Trad."]}
