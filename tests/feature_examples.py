"""An example of every statement, field and setting, under its row of docs/targets.md.

Each song is built twice: with the piece in <<...>> and without it. <<new => old>> builds it with
one piece and then the other. An example counts for the first word of its piece. A song that
declares no part gets a short tune. tests/test_nothing_lost.py says which words still need one.
"""

from pathlib import Path
from typing import NamedTuple

from PIL import Image

from recordings import tone
from smafc.evaluate.statements.sample import CODINGS
from smafc.score.info import SMAF_TAGS
from smafc.score.lyrics import SINGERS
from soundfonts import sine_font


class Setting(NamedTuple):
    """A song that is built with this keyword of `compile_file`, and without it."""

    name: str
    value: object
    song: str
    file: str = "a.song"


def make_files():
    """Writes the files that the examples name."""
    tone("ding.wav", seconds=0.1, rate=8000, channels=2)
    tone("ding.mp3", seconds=0.1, rate=8000)
    sine_font()
    Path("ding.vqf").write_bytes(bytes(range(100)))
    Image.radial_gradient("L").resize((16, 16)).save("dot.png")
    Image.linear_gradient("L").resize((16, 16)).save("ramp.png")
    first, second = (Image.new("RGB", (8, 8), color) for color in ("red", "blue"))
    first.save("moving.gif", save_all=True, append_images=[second])
    Path("slow.song").write_text("tempo 90")
    Path("latin.song").write_text('title "Café"', "cp1252")
    Path("lib").mkdir()
    Path("lib/fast.song").write_text("tempo 150")


def each(song, *pieces):
    """The song once for each piece, which stands at its %."""
    return [song.replace("%", f"<<{piece}>>") for piece in pieces]


def at_top(*pieces):
    return each("%", *pieces)


def in_part(*pieces):
    return each("part p { % c8 d e f g2 }", *pieces)


def in_lyrics(*pieces):
    return each('part p { c4 d e f } lyrics p { "la la" % "lo lo" }', *pieces)


def in_smaf(*pieces):
    return each("smaf { % }", *pieces)


def in_voice(*pieces):
    return each("voice v { % operator { } operator { } } part p { instrument v c1 }", *pieces)


def in_pcm_voice(*pieces):
    return each('voice v { wave "ding.wav" % } part p { instrument v c1 }', *pieces)


def in_operator(*pieces):
    """In the first operator and in the second, since the chips tell them apart."""
    song = "voice v {{ operator {{ {} }} operator {{ {} }} }} part p {{ instrument v c1 }}"
    return each(song.format("%", ""), *pieces) + each(song.format("", "%"), *pieces)


def in_sample(*pieces):
    return each('sample ding "ding.wav" { % } part p { drums ding1 }', *pieces)


def on_sample(*pieces):
    return each('sample ding "ding.wav" part p { drums % ding1 }', *pieces)


def shown(thing, *pieces):
    pictures = 'image dot "dot.png" bitmap ink "dot.png" style loud { size 16 color red }'
    return each(f"{pictures} show {thing} {{ % }}", *pieces)


SUNG = 'part p { r1 r1 c4 d e f } lyrics p { "la la" "lo lo" }'
UNEVEN = "tempo 133 part p { repeat 8 { c16 d8 e16 f8. g16 } }"
REPEATED = "part p { } section s { p { c8 d e f g a b c' } } arrange { s s s s }"
FOR_CHIPS = ["43 03 00 00", "43 79 06 7F 00 50", "43 79 07 7F 00 50"]  # MA-2, MA-3 and MA-5
GUITAR = 'part p { fretboard guitar % voicing "x32010" c1 }'

TEXT, BLOCK, BITMAP = 'text "Hello"', 'block "Hello" "you"', "bitmap ink"
IMAGE, RECTANGLE, TILE = "image dot", "rectangle 8x8", "tile dot"
STYLE_FIELDS = [
    *("color red", "edge red", "background red"),
    *("wipe_color red", "wipe_edge red", "wipe_background red"),
    *("backdrop red", "key_color red", "transparent off"),
    *("font 1", "size 16", "direction vertical", "attribute 1"),
    "coordinates layout, layout",
]
EFFECTS = [
    *("override", "style loud", "plane 1 => plane 2", "banner left", "blink 200ms"),
    *("move to 5, 5 in 1s", "reveal left 400ms", "hide top 400ms"),
    "move_step 100ms move to 5, 5 in 1s => move to 5, 5 in 1s",
    "keep 200ms hide top 400ms => hide top 400ms",
]
WIPES = ["wipe 1s", "color_blink 200ms", "wipe_letters over 1s"]


def effects_of(*things):
    return [song for thing in things for song in shown(thing, *STYLE_FIELDS, *EFFECTS)]


FILTER = f'filter "{"01" * 27}"'
EXAMPLES = {
    "Notes, tempo and structure": [
        *each("key G major % part p { f1 }", "accidentals key"),
        *at_top("tempo 90", "swing 2:1", "transpose 2", 'include "slow"', "part q { g1 }"),
        *each("tempo 120 %", "to 60 over 1 bar"),
        *each("tempo 120 to 60 %", "over 1 bar => over 1 beat"),
        *each("tempo 120 to 60 over 1 %", "bar => beat", "beat => bar"),
        *each("tempo 120 to 60 over 2 %", "bars => beats", "beats => bars"),
        *each("part p { swing 2:1 % c16 d e f }", "on 16"),
        *in_part("octave 5", "gate 50", "shift +20ms", "silent c1 } part q {=> c1 } part q {"),
        *in_part("tuplet 3:2 { c8 d e } => c8 d e", "repeat 2 { c } => c", "c(+20ms 100ms) => c"),
        *in_part("staccato { c } => c", "staccatissimo { c } => c", "c(trill) => c"),
        *in_part("grace { d }", "c(fermata) => c", "c(tremolo 16) => c"),
        *each("part p { gate 50 % }", "tenuto { c d } => c d", "slur { c d } => c d"),
        *in_part("transpose 2 { c } => c", "voices { { c } { e } } => c e", "c~ c => c c"),
        *each("part p { repeat 2 { c % } }", "ending 1 { d } => d"),
        *each("pattern riff { e } part p { c % }", "play riff"),
        *each("% part p { play riff }", "pattern riff { e } => pattern riff { g }"),
        *each("part p { c } %", "section s { p { e1 } }"),
        *each("part p { } section s { p { c1 } } %", "arrange { s s }"),
        *each("part p { } section s { p { % c1 } }", "upbeat { g4 }"),
        *each("part p { } section s { p { c1 % } } arrange { s s }", "playing 2 { d } => d"),
        *each("part p { % } part q { c1 } chords { C | }", "follow block"),
        *each("part p { % voices { { c1 } { r4 c4 } } }", "overlap"),
    ],
    "Instruments and drums": [
        *in_part("instrument flute", "channel 3"),
        *each("part p { % }", "drums kick => c"),
        *each("part p { drums kick % }", 'grid 8 { snare "x.x." }'),
        *each("% part p { drums zap }", "drum zap 40 => drum zap 41"),
    ],
    "Drum kits": each("part p { drums % kick }", "instrument 9"),
    "Chords of notes": in_part("[c e g] => c"),
    "Velocity": in_part("velocity 60", "accent { c } => c", "marcato { c } => c", "velocity p to f over 1 bar", "c(v60) => c"),
    "Volume, pan, expression, modulation": in_part("volume 60", "pan 20", "expression 60", "modulation 60"),
    "Bend and its range": in_part("bend +1st", "bend_range 12"),
    "Sustain": in_part("sustain on"),
    "Slurs without a new attack": in_part("slur { c d } => c d", "c(slur) => c"),
    "Sweeps": in_part("sweep { 440Hz to 880Hz over 100ms }"),
    "Other controllers, banks, RPN, NRPN": in_part("control 91 40", "bank 0 1", "bank 8", "rpn 0 1 70", "nrpn 1 8 70"),
    "Aftertouch": in_part("aftertouch 60", "key_pressure c 60"),
    "System exclusive": in_part('sysex "43 10 4C 02 01 00 01 00"', *(f'sysex "{data}"' for data in FOR_CHIPS)),
    "FM voices": [
        *each("% part p { instrument v c1 }", "voice v { operator { } operator { } } => voice v { operator { level 9 } operator { } }"),
        *in_voice("algorithm 1", "feedback 3", "octave 1", "lfo 2", "pan 3", "bank 3", "operator { } operator { }"),
        *in_operator("multiple 2", "level 9", "attack 9", "decay 9", "sustain_level 9", "sustain_rate 9", "release 3"),
        *in_operator("wave 1", "wave 9", "feedback 3", "detune 3", "vibrato 2", "tremolo 2", "key_scale_level 2"),
        *in_operator("key_scale_rate", "pedal", "ignore_release"),
        *each("voice v { operator { } operator { } } drum zap 40 { % } part p { drums zap }", "voice v", "pitch 90 voice v => voice v"),
    ],
    "What a voice is `like`": in_voice("like flute"),
    "PCM voices": [
        *each("voice v { % } part p { instrument v c1 }", 'wave "ding.wav" => rom tom', "rom snare => rom tom"),
        *in_pcm_voice("root a", "loop auto", "loop 20ms to 80ms", "end 50ms", "rate 4000", "play_rate 9000", "coding pcm8"),
        *in_pcm_voice("from 20ms", "to 50ms", "fade_in 50ms", "fade_out 50ms", "normalize"),
        *in_pcm_voice("level 9", "attack 9", "decay 9", "sustain_level 9", "sustain_rate 9", "release 3"),
        *in_pcm_voice("vibrato 2", "tremolo 2", "pedal", "ignore_release", "lfo 2", "pan 3", "like flute", "bank 3"),
        *in_pcm_voice('reserved "02 00 00 00 00 00 00"'),
        *each("voice v { rom tom } voice w { rom ride % } part p { instrument v c1 }", "keep"),
        *each("voice v { rom tom } drum zap 40 { voice v % } part p { drums zap }", "pitch 50", "kit 2"),
    ],
    "Vibration": in_part("vibrate"),
    "LED": in_part("led"),
    "Role and key control": [
        *in_part("role melody", "key_control on => key_control off"),
        *on_sample("role melody", "key_control on"),
    ],
    "Samples": [
        *each("% part p { drums ding1 }", 'sample ding "ding.wav" => sample ding "ding.mp3"'),
        *each('sample ding "ding.wav" part p { drums ding1% }', "(50ms)"),
        *in_sample("rate 4000", "stereo", "number 3"),
        *in_sample("from 20ms", "to 50ms", "fade_in 50ms", "fade_out 50ms", "normalize"),
        *in_sample(*(f"coding {coding}" for coding in CODINGS if coding not in ("adpcm", "mp3", "twinvq"))),
        *each('sample ding "ding.mp3" { % } part p { drums ding1 }', "coding mp3"),
        *each('sample ding "ding.vqf" { coding twinvq rate 8000 % } part p { drums ding1 }', "length 1s => length 2s"),
        *on_sample("velocity 60", "volume 60", "expression 60", "pan 20", "bend +1st", "modulation 60"),
        *on_sample("vibrate", "led"),
    ],
    "Wave numbers above 32": in_sample("number 33", "number 62"),
    "Audio tracks and their setup": in_sample("track 1", 'setup "7D 01"'),
    "Start and stop": each("part p { c2 % d2 }", "start", "stop"),
    "Time, key and pickup": each("smaf { master_track on } %", "time 3/4", "key G major", "pickup 4"),
    "Rehearsal marks": in_part("mark A", "mark C", "mark intro", "mark chorus"),
    "User phrases": [
        *in_part("mark phrase_a", "mark phrase_z"),
        *each("part p { mark phrase_a c % d }", "mark phrase_a_end"),
    ],
    "Primes of a rehearsal mark": in_part("mark A' => mark A", "mark chorus' => mark chorus"),
    "Chord names": [
        *at_top("chords { C | }", "chords { C/E | } => chords { C | }", "chords { C/Em7 | } => chords { C/E | }"),
    ],
    "Title, copyright and people": [
        *at_top('title "Moon"', 'copyright "Mine"', 'composer "Ann"', 'lyricist "Ann"', 'arranger "Ann"'),
        *at_top('performer "Ann"', 'artist "Ann"'),
        *each('title "Moon" %', '"Rise"'),
        *each('composer "Ann" %', '"Bob"', 'composer "Bob"'),
    ],
    "Programmer": at_top('programmer "Ann"'),
    "Credits in further languages": [
        *each('title "Moon" %', 'language JP { title "月" }', 'language L1 { title "Mond" }'),
        *each('title "Moon" language L1 { % }', 'title "Mond" => title "Luna"'),
        *each('title "月" language JP { % }', 'title "つき" => title "ツキ"'),
    ],
    "Readings, ruby and ASCII in credits": [
        *each('charset JP title "月" %', 'reading "つき"', 'ascii "Tsuki"'),
        *each('charset JP title "月%" ascii "Tsuki"', "[つき]"),
    ],
    "Lyrics": [
        *each("part p { c4 d } %", 'lyrics p { "la la" }'),
        *each('part p { % } lyrics p { "la" }', "sing off c sing on d => c sing off d"),
        *in_lyrics("indent"),
        *each('part p { c1 d1 } lyrics p { "la" % "lo" }', "continue"),
        # A line after a long rest starts at the top in any case, so this song has none.
        *each('part p { c1 d e } lyrics p { "la" "le" % "lo" }', "page"),
    ],
    "Ruby": each('part p { c4 d } lyrics p { "月%" }', "[つ-き] => _", "[(つ-き)] => _"),
    "Soft breaks": each('part p { repeat 6 { c4 } } lyrics p { "one two %three four five sixteen" }', r"\|"),
    "Singers": [
        *in_lyrics(*(singer for singer in SINGERS if singer != "message")),
        *each('part p { c4 d r1 } lyrics p { "la la" % }', 'message "End"'),
    ],
    "The karaoke screen": [
        *each(f"% {SUNG}", "karaoke off", "screen 240x240"),
        *each(f'title "Moon" karaoke {{ % }} {SUNG}', "size 16", "rows 1", "lead 1s", "title off"),
        *each('karaoke { % } part p { r1 c4 d } lyrics p { "la la" }', "count_in off"),
        *each(f"karaoke {{ % }} {SUNG}", "color red", "wipe_color red", "backdrop red"),
        *each(f"screen 120x120 {{ % }} {SUNG}", "backdrop red", "time_base 50ms", "encoding UTF16"),
        *each('karaoke { % } part p { c4 d } lyrics p { "月[つ-き]" }', "ruby_size 4"),
        *(f'karaoke {{ <<{singer} red>> }} part p {{ c4 d }} lyrics p {{ {singer} "la la" }}' for singer in SINGERS),
        *each('% part p { c4 d } lyrics p { "la la" }', 'glyph "a" "dot.png"', "style default { edge red }"),
    ],
    "Graphics": [
        *at_top(f"show {TEXT}", "backdrop red", "origin 50x50"),
        *each(f"show {TEXT} %", "at 5, 5", "after 1s", "for 1s"),
        *each(f"backdrop red % show {TEXT}", "after 1s"),
        *each(f"screen 120x120 {{ % }} show {TEXT}", 'option_data "47 4C"'),
        *each(f"origin 50x50 % show {TEXT} after 1s", "at 5, 5", "after 500ms", "plane 2"),
        *each(f"% show {TEXT}", "screen 60x60 => screen 240x240"),
        *each(f"style s {{ % }} show {TEXT} {{ style s }}", *STYLE_FIELDS),
        *each(f"% show {TEXT}", "style default { color red }", 'glyph "e" "dot.png"'),
        *each(f'glyph "e" "dot.png" {{ % }} glyph "e" "ramp.png" show {TEXT}', "size 16", "font 1"),
        *each("% show image dot", 'image dot "dot.png" => image dot "ramp.png"'),
        *each("% show bitmap dot", 'bitmap dot "dot.png" => bitmap dot "ramp.png"'),
        *each('image dot "dot.png" { % } show image dot', "size 8x4", "width 8", "height 8", "fit", "format jpeg"),
        *each('image dot "dot.png" { format jpeg % } show image dot', "quality 20"),
        *each('bitmap dot "dot.png" { % } show bitmap dot', "size 8x4", "width 8", "height 8", "fit"),
        *shown(TEXT, *WIPES),
        *shown(BLOCK, *WIPES, "width 60", "spacing 4", "fill red", "align right"),
        *shown(BITMAP, "wipe 1s", "color_blink 200ms"),
        *shown(TILE, "area 40x40", "offset 3, 3"),
        *each(f"show {TEXT} {{ banner left {{ % }} }}", "window 60", "distance 60", "period 60", "start 6", "time 1s", "wrap none", "fill red"),
    ],
    "Index colours": each(f"screen 120x120 {{ % }} show {TEXT}", "colors indexed", "palette black, white"),
    "Events for the phone's software": [*at_top("event 3"), *each("event 3 %", "after 1s")],
    "An object's style and effects": effects_of(TEXT, BLOCK, BITMAP, IMAGE, RECTANGLE, TILE),
    "Markers and cues": in_part('marker "Verse"', 'cue "Lights"'),
    "Remarks": in_part('text "Softly"'),
    "Phrases, guides, fingering, guitar": [
        *in_part("phrase", "phrase 1", "guide right", "finger 1", "fretboard guitar"),
        *each("part p { % finger 1 c1 }", "hand left"),
        *each("part p { phrase 8 % c1 }", "in_part"),
        *each("part p { finger 1 % c1 }", "guitar", "upstroke", "downstroke"),
        *each("part p { finger % c1 }", "pick => 1"),
        *each(GUITAR, 'tuning "D2 A2 D3 G3 B3 E4"', "capo 2"),
        *each("part p { fretboard guitar % c1 }", 'voicing "x32010"'),
        *each('part p { fretboard guitar voicing "x32010" % c1 }', 'fingers "032010"'),
    ],
    "`resolution`, `reset`, `charset`": [
        *at_top("resolution 960"),
        *each("% part p { r4 c }", "reset gm"),
        *each("reset gm xf { % } part p { r4 c }", "reset_pause off"),
        *each(f"% {SUNG}", "charset JP"),
    ],
    "The `xf` block": [
        *at_top("xf { country JP }"),
        *each("xf { % }", "date 1901", "country JP", 'genre "Folk"', 'beat "8 Beat"', "melody_instrument flute"),
        *each("xf { % }", "vocal male", 'keywords "Calm"', 'song_number "1234567801"', "placement chunks", "placement files"),
        *each(f"xf {{ % }} {SUNG}", "dialect plain", "lyric_offset 8"),
    ],
    "The `smaf` block": [
        *at_top("smaf { copy_count 3 }"),
        *in_smaf(*(f'{tag} "Text"' for tag in SMAF_TAGS), 'tag XX "Text"', 'tag XX hex "00"'),
        *in_smaf("copy_count 3", "encoding UTF8", "forbid save", "forbid_after_edit save"),
    ],
    "`time_base`, `phase`, `master_track`": [
        *in_smaf("time_base 10ms", "master_track on"),
        *each(f"smaf {{ time_base 10ms % }} {UNEVEN}", "phase 3ms"),
        *each("smaf { % } chords { C | }", "master_track off"),
    ],
    "`contents_class`, `contents_type`": [
        *in_smaf("contents_class 0x20", "contents_class 1"),
        *in_smaf("contents_type karaoke", "contents_type advert", "contents_type 0x45"),
    ],
    "`size_limit`": in_smaf("size_limit 20"),
    "`master_volume`": in_smaf("master_volume 90"),
    "`fm_voices`, `setup`, a voice's `filter`": [
        *in_smaf("fm_voices 32", *(f'setup "{data}"' for data in FOR_CHIPS)),
        *in_voice(FILTER),
        *in_pcm_voice(FILTER),
    ],
    "`format handy`": in_smaf("format handy => format mobile"),
    "Sub-sequences, 1 and 2 ms ticks, `gate_base`": [
        *in_smaf("time_base 1ms", "time_base 2ms", "gate_base 1ms"),
        *each(f"smaf {{ % }} {REPEATED}", "subsequences on => subsequences off"),
    ],
    "`--max-bytes`, `--strict`, `--root`": [
        Setting("max_bytes", 20, "part p { c1 }"),
        Setting("strict", True, "part p { c1 } part q { silent led }"),
        Setting("root", "lib", 'include "slow" part p { c1 }'),
    ],
    "`--transpose`, `--accompany`, `-D`, `-I`, `--encoding`, `--tune`": [
        Setting("transpose", 2, "part p { c1 }"),
        Setting("accompany", "pop", "part p { c1 } chords { C | }"),
        Setting("values", {"note": "e"}, "part p { {{ note | default('c') }} }", "a.song.j2"),
        Setting("include", ["lib"], 'include "fast" part p { c1 }'),
        Setting("encoding", "cp1252", 'include "latin" part p { c1 }'),
        Setting("tune", 2, "One:d=4,o=5,b=120:c\nTwo:d=4,o=5,b=120:e\n", "a.rtttl"),
    ],
    "`--from`, `--to`, `--only`, `--mute`, and fades": [
        *(Setting(name, "1s", "part p { c4 d e f }") for name in ("from", "from_", "to")),
        *(Setting(name, "1s", "part p { c4 d e f }") for name in ("fade_in", "fade_out")),
        *(Setting(name, "q", "part p { c1 } part q { e1 }") for name in ("only", "mute")),
    ],
    "`--tolerance`, `-O0`": [
        Setting("tolerance", 25, UNEVEN),
        Setting("optimize", False, "part p { volume 60 volume 70 c4 d e f }"),
    ],
}  # fmt: skip

# Pieces that can do nothing where they stand, by the target that must say so.
IN_VAIN = {
    "ma3": [
        *each("part p { silent % c1 } part q { c1 }", "channel 3", "vibrate", "led", "role melody", "key_control on"),
        *each("voice v { feedback 1 operator { % } operator { } } part p { instrument v c1 }", "feedback 3"),
        *each('smaf { % tag VN "Mine" }', 'vendor "Yours"', 'tag VN "Yours"'),
        *each('smaf { tag ST "Sun" } %', 'title "Moon"'),
        *each('image dot "dot.png" { size 8x8 % } show image dot', "width 4", "height 4", "fit"),
        *each('image dot "dot.png" { format png % } show image dot', "quality 20"),
        *each('image dot "dot.png" { format keep % } show image dot', "quality 20"),
        *shown(TEXT, "move_step 100ms", "keep 200ms", "wipe 10s"),
        *each(f"show {TEXT} %", "for 0", "after 10s for 1s"),
        *each("image dot % show image dot", '"moving.gif" => "dot.png"'),
        *shown(BITMAP, "wipe_letters over 1s"),
        *(song for thing in (IMAGE, RECTANGLE, TILE) for song in shown(thing, *WIPES)),
        "part p { c1 <<mark chorus>> }",
        Setting("tune", 2, "part p { c1 }"),
    ],
    "xf": [
        *each(f"xf {{ dialect plain % }} {SUNG}", "lyric_offset 8"),
        *each('copyright "月"%', ' reading "つき"'),
        *each('copyright "月%"', "[つき]"),
    ],
}  # fmt: skip

# For the table of rendered targets. The songs are short, since each is rendered many times.
LA_LA = 'tempo 240 part p { c8 d } lyrics p { "la lo" }'
LATE = 'tempo 480 part p { r1 r r r r r r r c8 } lyrics p { "la" }'
TWO_LINES = 'tempo 240 part p { c8 d e } lyrics p { male "la" % }'
RENDERED_EXAMPLES = {
    "Tempo, start and stop": each('tempo 240 part p { c8 % d } lyrics p { "la lo" }', "tempo 120", "start", "stop"),
    "The tune's pitches": each('tempo 240 part p { % } lyrics p { "la" }', "c8 => g8"),
    "Instruments and controllers": each('tempo 240 part p { % c8 } lyrics p { "la" }', "instrument flute", "pan 0"),
    "Title": each(f"% {LATE}", 'title "Moon"'),
    "Performer": each(f'title "Moon" % {LATE}', 'performer "Ann"'),
    "Lyrics and ruby": [
        *each('tempo 240 part p { c8 } lyrics p { "%" }', "la => lo"),
        *each('tempo 240 part p { c8 } lyrics p { "a%" }', "[b]"),
    ],
    "The singers of a duet": each(TWO_LINES, 'female "lo li" => "lo li"'),
    "Further singers": each(TWO_LINES, 'female "lo" solo "li" => female "lo" "li"'),
    "Graphics": each(f"% {LA_LA}", "backdrop red after 100ms"),
    "`via`": [Setting("via", "xf", f"show {TEXT} {LA_LA}")],
    "`soundfont`": [Setting("soundfont", "sine.sf2", LA_LA)],
    "`size`, `font`": [Setting("size", "160x120", LA_LA), Setting("font", "DejaVu Serif", LA_LA)],
}  # fmt: skip
