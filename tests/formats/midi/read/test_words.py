"""Lyrics as other programs write them, and the parts that sing them."""

import io
import json
from pathlib import Path

import mido
import pytest

import smafc
from foreign_files import converted, imported
from smafc.cli import main
from support import build, midi_notes, timed

BEAT = 480  # ticks, and 500 ms
BOAT = ["Paper boat upon the river", "Carry me across the bay"]
FIRST = "Pa|per |boat |up|on |the |riv|er "
SECOND = "Car|ry |me |a|cross |the |bay "
REPLY = "Wait |for |me |be|side |the |wa|ter "


def words(*lines, kind="lyrics", start=0, apart=12):
    """A syllable on each beat, and a line every `apart` beats."""
    return [
        (
            start + (number * apart + beat) * BEAT,
            mido.MetaMessage(kind, text=text.encode().decode("latin-1")),
        )
        for number, line in enumerate(lines)
        for beat, text in enumerate(line.split("|"))
    ]


def play(ticks, channel=0, key=72, length=BEAT):
    events = []
    for number, tick in enumerate(ticks):
        note = {"channel": channel, "note": key + number % 3}
        events.append((tick, mido.Message("note_on", **note)))
        events.append((tick + length, mido.Message("note_off", **note)))
    return events


def tune(events, shift=0, **options):
    return play([tick + shift for tick, message in events if message.text.strip()], **options)


def file(*tracks):
    song = mido.MidiFile(ticks_per_beat=BEAT)
    for events in tracks:
        track, now = song.add_track(), 0
        for tick, message in sorted(events, key=lambda event: event[0]):
            track.append(message.copy(time=tick - now))
            now = tick
    data = io.BytesIO()
    song.save(file=data)
    return data.getvalue()


def sung(*lines, **options):
    events = words(*lines, **options)
    return file(events, tune(events))


@pytest.fixture
def lines_of(capsys):
    """The lines that inspect shows, which an imported source must have too."""

    def inspect(data):
        Path("seen.mid").write_bytes(data)
        capsys.readouterr()
        assert main(["inspect", "seen.mid", "--json"]) == 0
        return json.loads(capsys.readouterr().out)["lyrics"]

    def read(data):
        lines = inspect(data)
        assert inspect(build(imported(data), "xf")) == lines
        return lines

    return read


def melody_channels(data):
    """From XF's lyrics header, which is the same whether the file is converted or imported."""
    outputs = [converted(data).data, build(imported(data), "xf")]
    [channels] = {output.split(b"$Lyrc:")[1].split(b":")[0].decode() for output in outputs}
    return channels


def syllable_times(text):
    events = timed(build(text, "smf"))
    return [round(now) for now, m in events if m.type == "lyrics" and m.text.strip()]


@pytest.mark.parametrize("kind", ["lyrics", "text"])
@pytest.mark.parametrize(
    "lines",
    [
        ("\\Pa|per| boat| up|on| the| riv|er", "/Car|ry| me| a|cross| the| bay"),
        (FIRST + "|\r", SECOND + "|\r"),
        (FIRST, SECOND),
        ("Pa-|per|boat|up-|on|the|riv-|er|\r", "Car-|ry|me|a-|cross|the|bay|\r"),
        ("Pa-|per|boat|-|up-|on|the|riv-|er", "Car-|ry|me|a-|cross|the|bay"),
        ("Pa-|per |boat |up-|on |the |riv-|er\n", "Car-|ry |me |a-|cross |the |bay\n"),
        ("Pa- |per |boat |up- |on |the |riv- |er ", "Car- |ry |me |a- |cross |the |bay "),
        ("Pa|-per|boat|up|-on|the|riv|-er|\r", "Car|-ry|me|a|-cross|the|bay"),
        ("Paper|boat|upon|the|river|\r", "Carry|me|across|the|bay|\r"),
        (FIRST.strip() + "/", SECOND.strip() + "/"),
        ("<" + FIRST + "/", SECOND + "/"),
        ("%C|Pa-|per|boat|up-|%Am|on|the|riv-|er/", "%F|Car-|ry|me|a-|cross|the|bay/"),
        ("\\" + BOAT[0], "/" + BOAT[1]),
    ],
)
def test_each_convention_gives_the_same_lines(lines_of, lines, kind):
    assert lines_of(sung(*lines, kind=kind)) == BOAT


@pytest.mark.parametrize(
    "lines", [BOAT, [*BOAT, "Oh", "Row on"], ["小さな船が行く", "川の向こうまで"]]
)
def test_an_event_may_be_a_whole_line(lines_of, lines):
    assert lines_of(sung(*lines, apart=4)) == lines


@pytest.mark.parametrize(
    ("events", "lines"),
    [
        (["A |well-|known |ri|ver |\r"], ["A well-known river"]),
        (["You |and/|or |me |\r", "AC/|DC |\r"], ["You and/or me", "AC/DC"]),
        (["You |and/|or |me/", "We |go/", "Far/"], ["You and/or me", "We go", "Far"]),
        (["All |100|% |%Free |50% |\r"], ["All 100% %Free 50%"]),
        (["さ|く|ら|の|ー|は|な/", "ゆ|れ|る/"], ["さくらのーはな", "ゆれる"]),
        (["작-|은|배|하-|나"], ["작은 배 하나"]),
        (["Hal|le|lu|jah"], ["Hallelujah"]),
    ],
)
def test_real_signs_stay(lines_of, events, lines):
    assert lines_of(sung(*events)) == lines


def test_words_with_no_breaks_are_broken_at_the_longest_pauses(lines_of):
    lines = [FIRST.lower(), SECOND.lower()] * 2
    assert lines_of(sung(*lines, apart=9)) == [line.lower() for line in BOAT] * 2


@pytest.mark.parametrize("syllable", ["la ", "ら"])
def test_words_with_no_pauses_still_fit_a_screen(lines_of, syllable):
    lines = lines_of(sung("|".join([syllable] * 60)))
    assert "".join(lines).count(syllable.strip()) == 60
    assert all(4 <= len(line) <= 40 for line in lines)


def test_percent_chords_become_the_chart(capsys):
    data = file(words(FIRST) + tune(words(FIRST)), words("%C", "%F#m7/A", "%Calt", apart=4))
    assert "C | F#m7/A |" in imported(data)
    assert 'the chord "Calt"' in capsys.readouterr().err


def test_remarks_are_kept_but_not_sung(lines_of):
    events = words(FIRST + "|\r", SECOND, kind="text", start=BEAT)
    remarks = words("Second take", "Turn the page here", kind="text", apart=11)
    data = file(words("Made on a rainy day", kind="text"), remarks + events, tune(events))
    assert lines_of(data) == BOAT
    assert all(text in imported(data) for text in ["rainy day", "Second take", "Turn the page"])


@pytest.mark.parametrize(
    "texts",
    [
        "C|Am|F|G7|C|Em|Dm7|G",
        "Intro|Verse|Chorus|Verse|Chorus|Bridge|Coda",
        "C4|D4|E4|F4|G4|A4|B4",
        "Low tom|High tom|Open hat|Shut hat|Wood block|Hand clap",
        "// by me|// for you|// in May",
        "Slowly|Faster",
    ],
)
def test_other_texts_are_not_lyrics(lines_of, texts):
    assert lines_of(sung(texts, kind="text")) == []


def test_a_duet_stays_two_singers():
    hers, his = words(FIRST), words(REPLY, start=5 * BEAT // 2)
    data = file(hers + tune(hers), his + tune(his, channel=1, key=60))
    text = imported(data)
    assert '"Pa-per boat up-on the riv-er"' in text and '"Wait for me be-side the wa-ter"' in text
    assert "silent" not in text and melody_channels(data) == "1,2"


def test_a_duet_with_no_tune_keeps_both_lines(lines_of):
    data = file(words(FIRST), words(REPLY, start=BEAT // 2), play([0], length=12 * BEAT))
    assert lines_of(data) == [BOAT[0], "Wait for me beside the water"]
    assert imported(data).count("silent") == 2


def test_singers_may_take_turns_in_one_track():
    hers, his = words(FIRST + "|\r"), words(REPLY, start=12 * BEAT)
    data = file(hers + his, tune(hers, channel=2), tune(his, channel=4, key=55))
    assert melody_channels(data) == "3,5" and "silent" not in imported(data)


@pytest.mark.parametrize(
    "copy",
    [
        words(FIRST, SECOND),
        words(FIRST.upper(), SECOND.upper(), start=BEAT // 8),
        words(*BOAT),
        words(SECOND, start=12 * BEAT),
        words(FIRST, SECOND.replace("bay", "bey")),
        words("/" + FIRST, "/" + SECOND, kind="text"),
    ],
)
def test_the_same_words_twice_are_sung_once(lines_of, copy):
    events = words(FIRST + "|\r", SECOND + "|\r")
    assert lines_of(file(events + tune(events), copy)) == BOAT


@pytest.mark.parametrize(
    "other", [words(FIRST, start=4 * BEAT), words(FIRST.replace("boat", "boot"))]
)
def test_a_round_or_another_word_is_no_copy(lines_of, other):
    assert len(lines_of(file(words(FIRST) + tune(words(FIRST)), other))) == 2


@pytest.mark.parametrize(
    "options",
    [{}, {"length": BEAT * 3 // 2}, {"shift": 10}],
    ids=["plain", "overlapping notes", "played by hand"],
)
def test_words_go_to_the_tune_and_not_the_bass_or_chords(options):
    events = words(FIRST + "|\r", SECOND)
    beats = range(0, 20 * BEAT, BEAT)
    chords = [event for key in (60, 64, 67) for event in play(beats, 1, key)]
    data = file(events, play(beats, 0, 36), chords, tune(events, channel=3, **options))
    text = imported(data)
    assert "silent" not in text and melody_channels(data) == "4"
    wanted = [500 * beat for beat in [*range(8), *range(12, 19)]]
    assert syllable_times(text) == pytest.approx(wanted, abs=11)
    assert sorted(midi_notes(build(text, "xf"))) == sorted(midi_notes(data))


def test_the_lyrics_header_names_the_tune():
    events = words(FIRST + "/")
    header = words("$Lyrc:2:0:L1", kind="cue_marker")
    assert melody_channels(file(header + events, tune(events), tune(events, channel=1))) == "2"


def test_only_a_line_that_misses_its_notes_gets_a_silent_part():
    events = words(FIRST + "|\r", SECOND)
    data = file(events, play([0], key=40), tune(events[:-1], channel=2))
    text = imported(data)
    assert 'lyrics words {\n  "Car-ry me a-cross the bay"\n}' in text
    assert melody_channels(data) == "3"
    assert syllable_times(text) == [500 * beat for beat in [*range(8), *range(12, 19)]]


def test_early_words_keep_their_time_and_xf_still_names_the_tune():
    events = words(FIRST)
    data = file(events, play([0], key=40), tune(events, shift=BEAT // 5, channel=2))
    assert syllable_times(imported(data)) == [500 * beat for beat in range(8)]
    assert melody_channels(data) == "3"


@pytest.mark.parametrize("target", ["xf", "kar", "smf"])
@pytest.mark.parametrize(
    "lines",
    [
        ["Row the lit-tle pa-per boat a-long the wind-ing riv-er"],
        [r"Ev-er\--green"],
        [r"A well\--known and/-or 50%", "Hal-le-lu-jah"],
        ["さくらさくら", "はなざかり"],
    ],
)
def test_our_own_files_read_back(lines_of, lines, target):
    shown = [line.replace(r"\-", "=").replace("-", "").replace("=", "-") for line in lines]
    count = sum(len(line.replace(r"\-", "").replace("-", " ").split()) for line in lines)
    notes = "c1 " * (count if lines[0].isascii() else len("".join(lines)))
    quoted = " ".join(f'"{line}"' for line in lines)
    data = smafc.compile_text(f"part v {{ {notes} }} lyrics v {{ {quoted} }}", target).data
    assert lines_of(data) == shown


@pytest.mark.parametrize(
    ("lower", "lines"), [(FIRST, BOAT[:1]), (REPLY, [BOAT[0], "Wait for me beside the water"])]
)
def test_syllables_stacked_in_one_track_do_not_mix(lines_of, lower, lines):
    assert lines_of(file(words(FIRST) + words(lower), tune(words(FIRST)))) == lines


def test_syllables_that_share_their_words_time_stay_together(lines_of):
    events = words("Pa|Lit|Riv|Wa") + words("per |tle |er |ter ")
    assert lines_of(file(events, tune(events[:4]))) == ["Paper Little River Water"]


def test_a_line_of_signs_may_be_held(lines_of):
    assert lines_of(sung(FIRST + "|\r", "*|*|\r", SECOND)) == [BOAT[0], "**", BOAT[1]]
