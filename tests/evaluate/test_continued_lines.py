"""`continue` in lyrics: a line that runs on from one section into the next."""

from support import build, error, texts

PARTS = "part p { } section a { p { %s } lyrics p { %s } } section b { p { %s } lyrics p { %s } }"


def test_a_line_that_continues_is_the_same_as_one_written_whole():
    parted = PARTS % ("c4", '"Sun-"', "d4 e f", 'continue "_ day _"')
    whole = 'part p { c4 d e f } lyrics p { "Sun_-day _" }'
    for target in ("xf", "ma3"):
        assert build(parted, target) == build(whole, target)


def test_the_next_whole_line_starts_the_page():
    parted = PARTS % ("c4", '"one"', "d4 e", 'continue "two" "three"')
    whole = 'part p { c4 d e } lyrics p { "one two" page "three" }'
    assert texts(parted) == texts(whole)


def test_notes_pass_without_words_if_there_is_nothing_to_hold():
    passed = 'part p { c4 d e } lyrics p { continue "_ _ la" }'
    assert texts(passed) == texts('part p { sing off c4 d sing on e } lyrics p { "la" }')


def test_its_held_notes_are_counted():
    assert "3" in str(error('part p { c4 d } lyrics p { continue "_ _ la" }'))
