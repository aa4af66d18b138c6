import pytest

from support import build, error, midi, texts, warning, warnings


def sung(words, count, before="", **options):
    song = f"{before} part v {{ repeat {count} {{ c4 }} }} lyrics v {{ {words} }}"
    return [text for _, text in texts(song, **options)]


PLAIN = "xf { dialect plain }"


@pytest.mark.parametrize(
    ("words", "count", "events"),
    [
        ('"Twin-kle star," "how"', 4, ["<Twin", "kle ", "star,/", "how"]),
        ('"Twin - kle A-_men_ _ so"', 8, ["<Twin", "kle ", "A", "men ", "so"]),
        (r'"well\-known a\_b"', 2, ["<well-known ", "a_b"]),
        ('"you & me" page indent "yes"', 3, ["<you & ", "me/", "<>yes"]),
        (r'"one \| two"', 2, ["<one %", "two"]),
        ('"“don’t” — café"', 2, ['<"don\'t" - ', "café"]),
        (
            r'"and/or 50% <3 (oh) a^b \\o \[x\]"',
            7,
            [r"<and\/or ", r"50\% ", r"\<3 ", r"\(oh\) ", r"a\^b ", r"\\o ", r"\[x\]"],
        ),
    ],
)
def test_syllables(words, count, events):
    assert sung(words, count) == events


# The first five are the worked examples of XF 2.03, section 3.
@pytest.mark.parametrize(
    ("words", "count", "events"),
    [
        ('"あ" "待[(ま)]てど暮[(く)]らせど"', 8, "<あ/ 待(ま) て ど 暮(く) ら せ ど"),
        (
            '"あ" "他[ひ]人[と]には見[(み)]えぬ亭[お]主[と-こ]"',
            11,
            "<あ/ 他[ひ] 人[と] に は 見(み) え ぬ 亭[お] 主[と こ]",
        ),
        ('"あ" "こよいは 月[(つ-き)]も"', 8, "<あ/ こ よ い は^ 月(つ き) も"),
        (
            '"宵[よ-い]待[ま-ち]草[ぐ-さ]の" "待[(ま)]てど暮[(く)]らせど" "来[(こ)]ぬ人を"',
            18,
            "<宵[よ い] 待[ま ち] 草[ぐ さ] の/ 待(ま) て ど 暮(く) ら せ ど/ 来(こ) ぬ 人 を",
        ),
        ('"宵[よ-い]の" indent "やるせなさ"', 8, "<宵[よ い] の/ >や る せ な さ"),
        ('"「きゃっ」と、コーヒー。"', 4, "<「きゃっ」 と、 コー ヒー。"),
        ('"「今日[きょ-う]」野-山[やま]"', 4, "<「 今日[きょ う]」 野 山[やま]"),
        ('"表ソLOVEだ"', 4, "<表 ソ LOVE だ"),
    ],
)
def test_japanese(words, count, events):
    assert sung(words, count, codec="cp932") == events.split()


def test_both_wave_dashes_are_the_same_character():
    assert sung('"あ〜 あ～"', 2) == ["<\x82\xa0\x81\x60^", "\x82\xa0\x81\x60"]


def test_a_long_last_note_breaks_the_line_where_it_ends():
    assert texts('part v { c c c2 r1 } lyrics v { "いうよ" }', codec="cp932") == [
        (0, "<い"),
        (500, "う"),
        (1000, "よ"),
        (2000, "/"),
    ]


def test_which_notes_take_a_syllable():
    song = 'part v { c r d~ d [c e g] voices { { e } { c8 c } } repeat 2 { f } } lyrics v { "a b c d e f" }'
    assert [now for now, _ in texts(song)] == [0, 1000, 2000, 2500, 3000, 3500]


def test_each_playing_takes_the_next_verse_on_a_new_page():
    song = (
        'part v { } section s { v { c } lyrics v { "one" } lyrics v { "two" } } arrange { s s s }'
    )
    assert texts(song) == [(0, "<one/"), (500, "<two/"), (1000, "<one")]


def test_a_miscount_gives_both_counts_and_each_line_s_bar():
    found = error('part v { c1 c c }\nlyrics v {\n"a b"\n"c d" }')
    assert "4 syllables" in found.message and "3 notes" in found.message
    assert (
        "line 3 (2 syllables) starts in bar 1" in found.hint
        and "line 4 (2 syllables) starts in bar 3" in found.hint
    )


def test_singers_and_messages():
    song = """part a { } part b { }
        section one { a { c r } b { r c } lyrics a { male "he" } lyrics b { female "she" } }
        section gap { a { c1 } lyrics a { message "Inter-lude" } }
        section two { a { c c } lyrics a { "he" spoken "I said so" chorus "all" } }"""
    assert texts(song, "cue_marker") == [
        (0, "$Lyrc:1,2:0:L1"),
        (0, "&m"),
        (500, "&f"),
        (1000, "&x"),
        (3000, "&m"),
        (3500, "&w"),
        (3500, "&c"),
    ]
    assert texts(song) == [
        (0, "<he/"),
        (500, "she/"),
        (1000, "<Inter-lude/"),
        (3000, "<he/"),
        (3500, "I said so/"),
        (3500, "all"),
    ]


def test_singing_resumes_after_a_message():
    song = 'part v { } section a { v { r } lyrics v { message "Intro" } } section b { v { c } lyrics v { "la" } }'
    assert texts(song, "cue_marker")[1:] == [(0, "&x"), (500, "&s")]


def test_two_parts_at_once():
    both = (
        'part a {{ c c }} part b {{ e e }} lyrics a {{ male "la la" }} lyrics b {{ female "{}" }}'
    )
    assert [text for _, text in texts(both.format("la la"), "cue_marker")][1:] == ["&p"]
    assert [text for _, text in texts(both.format("oh no"))] == ["<la ", "la/", "oh ", "no"]
    assert "two lines" in warning(both.format("oh no"), "xf").message


def test_the_lyrics_header():
    song = 'xf { lyric_offset 8 } part a { channel 4 c r } part b { channel 12 r c } lyrics a { "あ" } lyrics b { "い" }'
    assert texts(song, "cue_marker") == [(0, "$Lyrc:4,12:240:JP")]


@pytest.mark.parametrize(
    ("word", "symbol", "codec"),
    [
        ("é", "L1", "latin-1"),
        ("あ", "JP", "cp932"),
        ("한", "KR", "iso2022_kr"),
        ("们", "HZ", "hz"),
        ("們", "B5", "big5"),
        ("да", "CY", "koi8_r"),
        ("la♪", "JP", "cp932"),
    ],
)
def test_the_character_set_is_chosen_from_the_text(word, symbol, codec):
    song = f'part v {{ c }} lyrics v {{ "{word}" }}'
    assert texts(song, "cue_marker") == [(0, f"$Lyrc:1:0:{symbol}")]
    assert texts(song, codec=codec) == [(0, f"<{word}")]


def test_a_character_that_the_set_lacks_is_an_error_at_its_place():
    found = error('charset L1 part v { c c }\nlyrics v { "la łódź" }', "xf")
    assert (found.line, found.column) == (2, 16) and "U+0142" in found.message
    assert sung('"łódź"', 1, "charset UTF8", target="smf", codec="utf-8") == ["łódź ", "\r"]


def test_the_plain_dialect():
    assert sung('"This is an ex-am-ple." page "{a/b}"', 7, PLAIN) == [
        "This ",
        "is ",
        "an ",
        "ex",
        "am",
        "ple. ",
        "\r",
        "\n",
        "\\{a/b\\} ",
        "\r",
    ]
    credits = 'title "楽しい日曜日" composer "山葉太郎" lyricist "浜松花子" artist "中沢町子"'
    assert sung('"他[ひ]ソ"', 2, PLAIN + credits, codec="cp932") == [
        "{@JP}",
        "{#Title=楽しい日曜日}",
        "{#Composer=山葉太郎}",
        "{#Lyrics=浜松花子}",
        "{#Artist=中沢町子}",
        "{#}",
        "他[ひ]",
        "ソ",
        "\r",
    ]


def test_smf_has_a_named_track_for_each_part_with_the_words_in_the_singer_s():
    tracks = midi(build('title "T" part bass { c } part v { c } lyrics v { "la" }', "smf")).tracks
    assert [(track.name, any(m.type == "lyrics" for m in track)) for track in tracks] == [
        ("T", False),
        ("bass", False),
        ("v", True),
    ]


def test_soft_karaoke():
    song = 'title "T" artist "A" part v { c c c c c } lyrics v { "Hel-lo you" "and/or" page "@me" }'
    assert [text for _, text in texts(song, "text", "kar")] == [
        "@KMIDI KARAOKE FILE",
        "@V0100",
        "@IPerformer: A",
        "@LENGL",
        "@TT",
        "@TA",
        "\\Hel",
        "lo",
        " you",
        "/and/or",
        "\\ @me",
    ]
    lost = warnings('part v { c } chords { C } lyrics v { male "月[つき]" }', "kar")
    assert [w.message.split("carry ")[1] for w in lost] == ["chord names", "singer cues", "ruby"]


@pytest.mark.parametrize("second", ["[e g]4 [e g]", "e4 g", "e4(v9) g(v9)"])
def test_a_second_voice_takes_no_syllables(second):
    song = f'part v {{ voices {{ {{ c2 }} {{ {second} }} }} [c e]4 }} lyrics v {{ "one two" }}'
    assert texts(song) == [(0, "<one "), (1000, "two")]


@pytest.mark.parametrize("sign", "¿¡")
def test_an_opening_sign_goes_with_the_next_syllable(sign):
    assert sung(f'"あ{sign}い"', 2, "charset UTF8", target="smf", codec="utf-8")[:2] == [
        "あ",
        f"{sign}い",
    ]


@pytest.mark.parametrize(
    ("words", "count", "events"),
    [
        ("他人[(ひ-と)]", 2, "<他(ひ) 人(と)"),
        ("「他人[(ひ_-と)]」", 3, "<「 他(ひ) 人(と)」"),
        ("毎-日[(に-ち)]", 3, "<毎 日(に ち)"),
        # These cannot be shared out, so they are ruby.
        ("今日[(きょう)]", 1, "<今日[きょう]"),
        ("大人[(お-と-な)]", 3, "<大人[お と な]"),
        ("LOVE[(ラ-ブ)]", 2, "<LOVE[ラ ブ]"),
    ],
)
def test_a_reading_belongs_to_one_character(words, count, events):
    assert sung(f'"{words}"', count, codec="cp932") == events.split()
    assert warnings(f'part v {{ repeat {count} {{ c }} }} lyrics v {{ "{words}" }}', "xf") == []


def test_with_a_note_for_each_earlier_kanji_a_reading_is_for_the_last():
    song = 'part v { c d e } lyrics v { "他人[(ひ-と)]" }'
    assert texts(song, codec="cp932") == [(0, "<他"), (500, "人(ひ"), (1000, "と)")]
    assert "last of its kanji" in warning(song, "xf").message
    assert "2 syllables" in error(song.replace("c d e", "c"), "xf").message


@pytest.mark.parametrize("target", ["xf", "smf", "kar"])
@pytest.mark.parametrize(("word", "symbol"), [("you♥", "KR"), ("la♪", "JP"), ("да♪", "JP")])
def test_a_sign_that_decides_the_character_set_is_reported(word, symbol, target):
    song = f'part v {{ c }} lyrics v {{ "{word}" }}'
    found = warning(song, target)
    assert song[found.column - 1] == word[-1] and f"charset {symbol}" in found.hint
    assert warnings(f"charset {symbol} {song}", target) == []


def test_a_sign_in_a_title_is_reported_but_not_one_of_the_words_own_set():
    assert "♥" in warning('title "Love ♥" part v { c }', "xf").message
    for word in ("あ♪", "愛♪", "한♥"):
        assert warnings(f'part v {{ c }} lyrics v {{ "{word}" }}', "xf") == []


def test_smf_lyrics_have_no_tags_and_indent_with_spaces():
    assert sung('indent "la"', 1, 'title "Song"', target="smf") == ["  la ", "\r"]
    assert sung('"あ"', 1, target="smf", codec="cp932") == ["あ", "\r"]
    assert sung('indent "la"', 1, PLAIN) == ["\\tla ", "\r"]
