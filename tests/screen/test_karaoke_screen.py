import io
from collections import namedtuple
from itertools import accumulate, combinations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smafc.pipeline.compile import Settings, load_file
from smafc.screen.karaoke_resized import resized_karaoke
from smafc.source.diagnostics import Report
from support import ROOT, build, chunks, error, graphics, read_short, top, warning

Row = namedtuple("Row", "text x y width size start end wipe color")


def rows(song, target="ma3", **options):
    header, found, items = graphics(build(song, target, **options))
    records, stream = {}, io.BytesIO(chunks(found[b"Gtsu"])[b"Gdpd"])
    while body := stream.read(stream.read(1)[0] if stream.tell() < len(stream.getvalue()) else 0):
        records[body[0]] = dict(zip(body[1::2], body[2::2], strict=True))
    shown = []
    for item in (item for item in items if 1 in item.blocks):
        style, text = (
            records[0] | records.get(item.kind, {}),
            item.blocks[1].decode("utf-8" if header[2] else "cp932"),
        )
        stream = io.BytesIO(item.blocks.get(0x82, b"\0"))
        wipe = list(
            accumulate(
                [10 * read_short(stream) for _ in range(read_short(stream))], initial=item.start
            )
        )[1:]
        width = sum(style[2] if ord(c) > 0x2E80 else style[2] // 2 for c in text)
        shown.append(
            Row(
                text,
                *item.place,
                width,
                style[2],
                item.start,
                item.start + item.life,
                wipe,
                style[0x10],
            )
        )
    return shown


def assert_tidy(shown, width=120, height=120):
    for row in shown:
        assert row.x + row.width <= width and row.y + row.size <= height
        assert all(row.start <= time <= row.end for time in row.wipe)
    for a, b in combinations(shown, 2):
        apart = (
            a.x + a.width <= b.x
            or b.x + b.width <= a.x
            or a.y + a.size <= b.y
            or b.y + b.size <= a.y
        )
        assert apart or a.end <= b.start or b.end <= a.start


@pytest.mark.parametrize(("target", "contents"), [("ma2", 0x10), ("ma3", 0x42), ("ma5", 0x44)])
def test_lyrics_get_a_screen_whose_wipe_spreads_over_each_syllable(target, contents):
    song = 'part v { r1 r c4 d2 e4 } lyrics v { "He-llo! you" }'
    (row,) = rows(song, target)
    assert (row.text, row.start) == ("Hello! you", 0)
    assert row.wipe == [4000, 4250, 4500, 4830, 5170, 5170, 5170, 5500, 5670, 5830]
    assert top(build(song, target))[b"CNTI"][1] == contents
    assert b"GTR\0" not in top(build("karaoke off " + song, target))


def test_rows_alternate_and_come_ahead_of_the_singer():
    shown = rows('karaoke { rows 2 lead 1s } part v { r1 c c c c } lyrics v { "a" "b" "c" "d" }')
    assert [row.y for row in shown] == [92, 106, 92, 106]
    assert [(row.start, row.wipe[0]) for row in shown] == [
        (1000, 2000),
        (2000, 4000),
        (4000, 6000),
        (6000, 8000),
    ]


def test_lines_wrap_evenly_at_words_and_first_at_soft_breaks():
    song = 'part v {{ c c c c c }} lyrics v {{ "{}" }}'
    assert [row.text for row in rows(song.format("aaaa bbbb cccc dddd eeee"))] == [
        "aaaa bbbb cccc",
        "dddd eeee",
    ]
    assert [row.text for row in rows(song.format(r"aaaa \| bbbb cccc dddd eeee"))] == [
        "aaaa",
        "bbbb cccc dddd eeee",
    ]
    assert [
        len(row.text)
        for row in rows('part v { repeat 12 { c } } lyrics v { "あいうえおかきくけこさし" }')
    ] == [6, 6]


def test_singers_have_their_own_colours_and_messages_no_wipe():
    song = 'karaoke { male blue } part v { c c r1 c4 } lyrics v { male "he" female "she" message "Solo" chorus "all" }'
    shown = {row.text: row for row in rows(song)}
    assert shown["he"].color == 0x03 and len({row.color for row in shown.values()}) == 4
    assert (shown["Solo"].wipe, shown["Solo"].start) == ([], 1000)


def test_ruby_is_centred_over_its_text_and_wiped_with_its_notes():
    text, ruby = rows('part v { c c c } lyrics v { "お月[つ-き]" }')
    assert (text.text, text.wipe, ruby.text, ruby.wipe) == ("お月", [0, 500], "つき", [500, 1000])
    assert ruby.y + ruby.size == text.y and ruby.x + ruby.width / 2 == text.x + 18


def test_a_title_card_needs_time():
    song = 'title "Song" composer "Me" part v {{ {} c4 }} lyrics v {{ "la" }}'
    assert [(row.text, row.start, row.end) for row in rows(song.format("r1 r"))[:2]] == [
        ("Song", 0, 2000),
        ("Me", 0, 2000),
    ]
    assert [row.text for row in rows(song.format("r4"))] == ["la"]


def test_rows_that_cannot_fit_are_an_error():
    assert (
        "cannot hold 9 rows" in error('karaoke { rows 9 } part v { c } lyrics v { "la" }').message
    )


WORDS = {
    "I": 1,
    "won-der": 2,
    "extraordinarilylongsyllable": 1,
    "空[そ-ら]": 2,
    "志[こころざし]": 1,
    "あい": 2,
    "(oh!)": 1,
}


@given(
    st.lists(
        st.lists(st.sampled_from(list(WORDS)), min_size=1, max_size=9), min_size=1, max_size=6
    ),
    st.sampled_from([2, 4, 16]),
    st.integers(1, 4),
    st.sampled_from([96, 120, 200]),
)
def test_text_never_overlaps_or_leaves_the_screen_and_none_is_lost(lines, length, count, width):
    notes = sum(WORDS[word] for line in lines for word in line)
    words = " ".join(f'{"page" * (i % 3 == 2)} "{" ".join(line)}"' for i, line in enumerate(lines))
    shown = rows(
        f'title "T" screen {width}x120 karaoke {{ rows {count} }} part v {{ r1 r repeat {notes} {{ c{length} }} }} lyrics v {{ {words} }}'
    )
    assert_tidy(shown, width)
    sung = sorted(
        (row for row in shown if row.wipe and row.size == 12), key=lambda row: row.wipe[0]
    )
    plain = "".join(word.split("[")[0].replace("-", "") for line in lines for word in line)
    assert "".join(row.text for row in sung).replace(" ", "") == plain
    wipes = [time for row in shown for time in row.wipe]
    assert all(
        min(abs(time - 4000 - i * 2000 / length) for time in wipes) <= 5 for i in range(notes)
    )


def test_the_english_example_is_tidy():
    assert_tidy(rows((ROOT / "examples/amazing_grace.song").read_text()))


def squares(song):
    """When each square of a count-in appears and goes out, from left to right."""
    _, _, items = graphics(build(song, "ma3"))
    return [(item.start, item.start + item.life) for item in items if 1 not in item.blocks]


@pytest.mark.parametrize(
    ("music", "start", "ends"),
    [
        ("part v { r1 r c }", 2000, [4000, 3500, 3000, 2500]),
        ("part v { r2 c }", 0, [1000, 500]),
        ("tempo 240 part v { r1 r r c }", 1000, [3000, 2500, 2000, 1500]),
        ("tempo 30 part v { r1 c }", 4000, [8000, 7000, 6000, 5000]),
        ("time 6/8 part v { r2. r r c }", 1500, [4500, 3750, 3000, 2250]),
        ('title "T" part v { r1 c }', 1000, [2000, 1500]),
    ],
)
def test_a_square_goes_out_on_each_beat_before_the_first_line(music, start, ends):
    assert squares(music + ' lyrics v { "la" }') == [(start, end) for end in ends]


def test_only_a_long_rest_is_counted_in():
    song = 'part v { c1 r c r r c } lyrics v { "a" "b" "c" }'
    assert squares(song) == [(8000, end) for end in (10000, 9500, 9000, 8500)]
    assert squares("karaoke { count_in off } " + song) == []


@pytest.mark.parametrize(
    ("settings", "size"),
    [
        ("", 12),
        ("screen 96x64", 12),
        ("screen 176x208", 16),
        ("screen 240x320", 24),
        ("screen 320x320", 24),
        ("screen 240x320 karaoke { size 12 }", 12),
        ("screen 240x240 karaoke { rows 12 }", 16),  # 12 rows of 20 + 2 pixels are too many.
    ],
)
def test_the_letters_suit_the_screen_unless_the_song_chooses(settings, size):
    (row,) = rows(settings + ' part v { c } lyrics v { "la" }')
    assert row.size == size


def test_all_of_the_next_line_is_in_sight_while_a_line_is_sung():
    lines = " ".join(f'"{letter * 15} {letter * 15} {letter * 15}"' for letter in "abcd")
    shown = rows(f"part v {{ repeat 12 {{ c1 }} }} lyrics v {{ {lines} }}")
    assert len(shown) == 12
    for row in shown:
        line = "abcd".index(row.text[0])
        assert row.start <= 6000 * max(line - 1, 0)  # Each line takes 6 s.
    assert_tidy(shown)


DUETS = [
    'part a { repeat 6 { c1 } } lyrics a { male "he" female "she" male "he" "he" female "she" "she" }',
    'part a { c1 c c } part b { r2 e1 e e } lyrics a { "he" "he" "he" } lyrics b { "she" "she" "she" }',
]


@pytest.mark.parametrize("settings", ["", "screen 240x320", "karaoke { rows 4 }"])
@pytest.mark.parametrize("song", DUETS)
def test_each_singer_of_a_duet_has_rows_of_their_own(song, settings):
    shown = rows(f"{settings} {song}")
    assert max(r.y for r in shown if r.text == "he") < min(r.y for r in shown if r.text == "she")
    assert_tidy(shown, 240, 320)


def test_singers_share_rows_rather_than_lose_words():
    parts = " ".join(f'part {name} {{ c1 }} lyrics {name} {{ "{name}" }}' for name in "wxyz")
    shown = rows("screen 96x64 " + parts)
    assert sorted((row.text, row.start, row.end) for row in shown) == [(n, 0, 2000) for n in "wxyz"]
    assert_tidy(shown, 96, 64)


def test_more_singers_than_rows_get_a_warning():
    song = """karaoke { rows 1 } part a { c1 c c } part b { r2 e1 }
        lyrics a { "extraordinarily magnificent wonderfulness" } lyrics b { "la" }"""
    assert "too few" in warning(song).message


def test_what_both_sing_stands_between_them():
    song = 'part a { c1 c c } lyrics a { mixed "we" male "he" female "she" }'
    assert [row.text for row in sorted(rows(song), key=lambda row: row.y)] == ["he", "we", "she"]


@pytest.mark.parametrize(("settings", "size"), [("", 60), ("karaoke { size 15 }", 90)])
def test_the_layout_takes_any_size_and_font(settings, size):
    Path("a.song").write_text(settings + ' part v { c } lyrics v { "word" }')
    score = load_file(Path("a.song"), Settings()).score
    (row,) = resized_karaoke(score, (1280, 720), lambda text, size: len(text) * size, Report())
    assert (row.style["size"], row.place[0].value) == (size, (1280 - 4 * size) // 2)
