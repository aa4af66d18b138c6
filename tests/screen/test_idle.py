import pytest

from support import warning, warnings

TUNE = "part p { c1 }\n"  # 2 s


@pytest.mark.parametrize(
    ("markup", "message"),
    [
        ('show text "Hi" for 0', "shows for no time"),
        ('show text ""', "has no letters"),
        ("show rectangle 0x8", "a side of it is 0"),
        ('show text "Hi" after 10s for 1s', "starts at 10 s, but the music ends at 2 s"),
        ('show text "Hi" after 2s for 1s', "starts at 2 s"),
        ("backdrop red after 3s", "starts at 3 s"),
        ("origin reset after 3s", "starts at 3 s"),
    ],
)
def test_what_is_never_seen(markup, message):
    found = warning(TUNE + markup)
    assert found.line == 2 and message in found.message


@pytest.mark.parametrize(
    ("effect", "name"),
    [
        ("wipe 5s", "wipe"),
        ("wipe_letters after 1s over 1s", "wipe_letters"),
        ("wipe_letters over 5s", "the end of wipe_letters"),
        ("wipe_letters 10ms 10ms 10ms", "the last time of wipe_letters"),
        ("wipe_letters", "wipe_letters"),
        ("move_step 100ms", "move_step"),
        ("move to 0, 0 in 1s move to 9, 9 in 1s", "the last move"),
        ("keep 100ms", "keep"),
        ("reveal left 100ms keep 100ms", "keep"),
        ("reveal left 0", "reveal"),
        ("hide left 0", "hide"),
        ("keep 1s hide left 100ms", "hide"),
        ("blink 100ms 0", "blink"),
        ("color_blink 2s", "color_blink"),
        ("banner left { time 0 }", "banner"),
        ("banner left { window 0 }", "banner"),
        ("backdrop red", "backdrop"),
    ],
)
def test_effects_that_do_nothing(effect, name):
    found = warning(TUNE + f'show text "Hi" for 1s {{ {effect} }}')
    assert found.line == 2 and found.message.startswith(f"{name} does nothing")


def test_a_rectangle_has_no_letters_to_size():
    assert warning(TUNE + "show rectangle 8x8 { size 20 }").message.startswith("size does nothing")


@pytest.mark.parametrize(
    "song",
    [
        TUNE + 'show text "Hi" { wipe_letters over 2s move to 0, 0 in 2s move_step 1s }',
        TUNE + 'show text "Hi" { reveal left 100ms keep 1s hide top 100ms blink 1s wipe 1s }',
        TUNE + "event 1 after 2s",
        'show text "A card" after 10s for 1s backdrop red after 12s',
    ],
)
def test_what_works_gets_no_warning(song):
    assert warnings(song) == []
