"""Seeded songs that use much of the language at once, with one statement on each line."""

import re
from random import Random

from PIL import Image

from recordings import tone

# Bars of each metre, as note values.
RHYTHMS = {
    "4/4": ["1", "2 2", "4 4 2", "4. 8 4 4", "8 8 8 8 4 4", "2. 16 16 8"],
    "3/4": ["2.", "4 4 4", "2 8 8", "4. 8 4"],
    "6/8": ["2.", "4. 4.", "4 8 4 8", "8 8 8 4."],
}
PICKUPS = ["4", "8", "4.", "2"]
TEMPOS = [60, 90, 100, 120, 133, 150, 93.5]
PITCHES = ["c", "d", "e", "f#", "g", "a", "bb", "c'", "[c e g]", "r"]
SETTINGS = ["volume 90", "pan 20", "velocity 70", "gate 80", "expression 100", "bend +1st"]
# These may stand in the middle of a bar.
DIRECTIONS = ["tempo 140", "tempo 75", "mark E", "mark chorus", "mark B", "key D major", "pan 100"]
MARKS = ["A", "B", "C", "intro", "ending", "chorus", "interlude", "refrain"]
POINTS = {"one": "start", "two": "stop"}  # by section
KEYS = ["G major", "Eb major", "A minor", "F# minor"]
CHORDS = ["C", "Am", "G7", "F/A", "Dm7"]
ROLES = ["title", "composer", "lyricist", "arranger", "performer"]
# Texts that each character set holds. The second byte of 表 and of 功 looks like a backslash.
TEXTS = {
    "L1": ["Moon", "Café, au lait", r"Up\\down"],
    "JP": ["さくら", "表示", "Moon"],
    "KR": ["아리랑"],
    "B5": ["成功"],
    "CY": ["Луна"],
}
UNICODE = ["UTF8", "UTF16", "UTF32", "UTF7", "UCS2", "UCS4"]
WORDS = ["sing", "la", "row", "moon"]

SMAF_FIELDS = [
    ["master_volume 127", "master_volume 45"],
    ["master_track on", "master_track off"],
    ["time_base 4ms", "time_base 5ms", "time_base 10ms", "time_base 20ms", "time_base 2ms"],
    ["gate_base 1ms", "gate_base 10ms"],
    ["format handy"],
    ["subsequences on", "subsequences off"],
    ["fm_voices 32"],
    ["copy_count 3"],
    ["forbid transfer edit", "forbid save"],
    ["forbid_after_edit save"],
    ['tag ZZ hex "00 2C 5C FF"', 'tag ZZ hex "41 42"'],
    ['setup "43 79 06 7F 0B 01"'],
]
SMAF_TEXT_FIELDS = ["vendor", "category", "vcard", "tag XX"]

COLORS = ["red", "navy", "gold", "white", "magenta"]
PLACES = ["center, center", "10, 20", "right-10, bottom-10", "left, 75%"]
TIMES = ["200ms", "1 beat", "500ms"]
EFFECTS = [
    ["move to 50, 50 in 1 beat", "move to right, top in 300ms  move to 0, 0 in 200ms"],
    ["blink 200ms", "blink 100ms 50ms changes 4"],
    ["reveal left 200ms", "reveal center 100ms  hide top 100ms"],
    ["plane 1", "plane 2"],
]
TEXT_EFFECTS = [
    ["style loud", "size 16", "color lime  edge blue", "background navy", "key_color red"],
    ["wipe 300ms", "wipe_letters over 400ms", "color_blink 100ms", "banner left"],
]
OBJECTS = {
    'text "Hello"': TEXT_EFFECTS,
    'text "I ♥ 表"': TEXT_EFFECTS,
    'block "Two" "lines"': [["width 60", "align center", "fill navy  spacing 2"]],
    "rectangle 8x8": [["color red", "color gold"]],
    "image logo": [["banner left"]],
    "image ring": [],
    "bitmap star": [["color lime", "wipe 300ms"]],
    "tile logo": [["area 40x40"], ["offset 2, 3"]],
}
SCREEN_EVENTS = ["backdrop navy", "event 3", "origin 100x100 at center, center", "origin reset"]


def write_media():
    """The files that the songs name, in the current folder."""
    tone("ding.wav", seconds=0.1, rate=8000)
    Image.new("RGB", (8, 8), "teal").save("logo.png")
    ring = Image.new("RGBA", (8, 8), "orange")
    ring.paste((0, 0, 0, 0), (2, 2, 6, 6))
    ring.save("ring.png")
    ring.save("star.png")


def some(random, groups, chance=0.3):
    """One choice from each of some of the groups."""
    return [random.choice(group) for group in groups if random.random() < chance]


def credits(random, charset):
    lines = some(random, [[f'{role} "{text}"' for text in TEXTS[charset]] for role in ROLES])
    lines += some(random, [['copyright "Public domain"']])
    for language in random.sample(sorted(TEXTS), random.choice([0, 0, 1, 2])):
        role, text = random.choice(ROLES), random.choice(TEXTS[language])
        lines.append(f'language {language} {{ {role} "{text}" }}')
    return lines


def smaf_block(random, charset):
    fields = some(random, SMAF_FIELDS, 0.2)
    fields += some(random, [[f"encoding {name}" for name in (charset, *UNICODE)]])
    for name in SMAF_TEXT_FIELDS:
        fields += some(random, [[f'{name} "{text}"' for text in TEXTS[charset]]], 0.15)
    return ["smaf {", *fields, "}"]


def screen(random):
    """The declarations that `shown` needs."""
    return [
        *some(random, [["screen 160x120", "screen 120x120 { backdrop navy  time_base 20ms }"]]),
        *some(random, [['glyph "♥" "star.png"']]),
        'image logo "logo.png"',
        'image ring "ring.png"',
        'bitmap star "star.png"',
        f"style loud {{ size 16  color {random.choice(COLORS)} }}",
    ]


def shown(random):
    if random.random() < 0.2:
        return random.choice(SCREEN_EVENTS)
    subject = random.choice(list(OBJECTS))
    timing = some(random, [["for 1s", *(f"after {time} for 2 beats" for time in TIMES)]], 0.5)
    fields = some(random, OBJECTS[subject] + EFFECTS)
    return f"show {subject} at {random.choice(PLACES)} {' '.join(timing)} {{ {'  '.join(fields)} }}"


def bar(random, rhythm, sounds):
    return [*(random.choice(sounds) + value for value in rhythm.split()), "|"]


def bars(random, rhythms, sounds):
    return [word for rhythm in rhythms for word in bar(random, rhythm, sounds)]


def section(random, name, rhythms, drums, graphics):
    """The tune starts with a note, so that every song has one."""
    lines = [f"section {name} {{"]
    lines += some(random, [[f"mark {mark}" for mark in MARKS]], 0.5)
    lines += some(random, [[f"tempo {bpm}" for bpm in TEMPOS], [f"key {key}" for key in KEYS]], 0.2)
    first, *later = rhythms
    tune = bar(random, first, PITCHES[:-1]) + bars(random, later, PITCHES)
    sung = sum(not word.startswith(("r", "|")) for word in tune)
    for direction in some(random, [DIRECTIONS], 0.25):
        tune.insert(random.randrange(len(tune) - 1), direction)
    lines.append(f"tune {{ {' '.join(some(random, [SETTINGS]) + tune)} }}")
    if random.random() < 0.3:
        upper, lower = (" ".join(bars(random, rhythms, PITCHES)) for _ in range(2))
        lines.append(
            f"keys {{ instrument vibraphone  voices {{ {{ {upper} }} {{ octave 2  velocity 60  {lower} }} }} }}"
        )
    if drums:
        lines.append(f"beat {{ {' '.join(bars(random, rhythms, drums))} }}")
    if random.random() < 0.2:
        lines.append(f"chords {{ {' '.join(random.choice(CHORDS) + ' |' for _ in rhythms)} }}")
    if random.random() < 0.15:
        lines.append(f'lyrics tune {{ "{" ".join(random.choices(WORDS, k=sung))}" }}')
    if graphics:
        lines += [shown(random) for _ in range(random.randrange(3))]
    return [*lines, "}"]


def music(random, samples=False, graphics=False):
    meter = random.choice(list(RHYTHMS))
    lines = [f"tempo {random.choice(TEMPOS)}", f"time {meter}"]
    flags = some(random, [["instrument flute", "instrument celesta"], ["vibrate"], ["role melody"]])
    lines.append(f"part tune {{ {'  '.join(flags)} }}")
    lines.append("part keys { }")
    drums = random.choice([[], ["kick", "snare", "r"]])
    if samples:
        fields = some(random, [["rate 4000"], ["number 3"]])
        lines.append(f'sample ding "ding.wav" {{ {"  ".join(fields)} }}')
        drums = [*drums, "ding"]
    if drums:
        lines.append("part beat { drums }")
    order = []
    if random.random() < 0.4:
        pickup = random.choice(PICKUPS)
        lines += [f"pickup {pickup}", *section(random, "upbeat", [pickup], drums, graphics)]
        order.append("upbeat")
    names = ["one", "two", "three"][: random.randint(1, 3)]
    repeats = random.choices(names, k=random.randint(0, 2))
    for name in names:
        if name != "one" and random.random() < 0.2:
            meter = random.choice(list(RHYTHMS))
        rhythms = random.choices(RHYTHMS[meter], k=random.randint(1, 2))
        head, *body = section(random, name, rhythms, drums, graphics)
        if name in POINTS and name not in repeats:
            body = some(random, [[POINTS[name]]], 0.2) + body
        lines += [head, f"time {meter}", *body]
    order += names + repeats
    return [*lines, f"arrange {{ {' '.join(order)} }}"]


def ringtone(seed):
    """A song for the SMAF targets. It needs `write_media`."""
    random = Random(seed)
    charset = random.choice(["L1", *TEXTS])
    samples, graphics = random.random() < 0.3, random.random() < 0.4
    lines = credits(random, charset) + smaf_block(random, charset)
    if graphics:
        lines += screen(random)
    return "\n".join(lines + music(random, samples, graphics))


XF_FIELDS = [
    ["date 1994-09-28", "date 2001"],
    ["country JP", "country UK"],
    ['genre "Folk" "World"'],
    ['beat "8 Beat"'],
    ["melody_instrument oboe"],
    ["vocal female", "vocal instrumental"],
    ['keywords "Calm" "Spring"'],
    ['song_number "1234567801"'],
    ["lyric_offset 8"],
    ["placement chunks", "placement files"],
]
# Each takes one note.
SYLLABLES = {
    "L1": ["sing", "la-", "Moon,", "olé", "(oh)", "50%", r"a\-b", "and/or"],
    "JP": ["さ", "くー", "表", "月[つき]", "見[(み)]", "「あ」", "love"],
    "KR": ["아", "리", "랑"],
    "B5": ["們", "功"],
    "CY": ["да", "лу-", "на"],
}
SPELLINGS = {"JP": ['reading "よみ"', 'ascii "Spelt Out"'], "L1": ['ascii "Spelt Out"']}
LAYOUT = [["page"], ["indent"], ["male", "female", "chorus", "solo"]]
IN_THE_TUNE = [
    ['marker "Here"', 'cue "Lights"', 'text "Gently now"'],
    ["phrase", "phrase 1"],
    ["mark A'", "mark chorus"],
    ['voicing "x32010" fingers "032010"'],
]


def verse(random, count, charset):
    """Lines of lyrics for this many notes."""
    lines = []
    while count:
        length = random.randint(1, min(count, 6))
        words = random.choices(SYLLABLES[charset], k=length)
        for place in range(1, length):
            if random.random() < 0.1:
                words[place] = "_"
        text = " ".join(words).rstrip("-")
        lines += [*some(random, LAYOUT, 0.15), f'"{text}"']
        count -= length
    return " ".join(lines)


def with_words(random, lines, charset):
    """The lines of `music`, with richer lyrics and more marks."""
    found = []
    for line in lines:
        if line.startswith("tune {"):
            sung = len(re.findall(r"[a-g#'\]]\d+", line))
            line = line.replace("{", " ".join(["{", *some(random, IN_THE_TUNE, 0.15)]), 1)
            found.append(line.replace("[c", random.choice(["[c", "finger 1 3 5 [c"])))
            if random.random() < 0.6:
                found.append(f"lyrics tune {{ {verse(random, sung, charset)} }}")
        elif not line.startswith("lyrics"):
            found.append(line)
    return found


def karaoke(seed):
    """A song for the MIDI targets."""
    random = Random(seed)
    charset = random.choice(["L1", "L1", "JP", *TEXTS])
    lines = []
    for line in credits(random, charset):
        if line.startswith(tuple(ROLES)):
            more = [SPELLINGS.get(charset, [""]), [f'"{text}"' for text in TEXTS[charset]]]
            line = " ".join([line, *some(random, more, 0.2)])
        lines.append(line)
    fields = some(random, XF_FIELDS, 0.2)
    if charset in ("L1", "JP"):
        fields += some(random, [["dialect plain"]])
    lines += ["xf {", *fields, "}"]
    options = [["reset gm", "reset gs", "reset xg"], ["resolution 96"], [f"charset {charset}"]]
    lines += some(random, options, 0.15)
    song = "\n".join(lines + with_words(random, music(random), charset))
    declared = some(random, [["guide right", "guide left"]], 0.2)
    if "voicing" in song:
        declared.append("fretboard guitar")
    return song.replace("part tune {", " ".join(["part tune {", *declared]))
