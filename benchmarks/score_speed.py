"""Whole-process time and memory for reading MusicXML, beside Verovio.

    python benchmarks/score_speed.py [--megabytes 10] [--runs 3]

It makes up a lead sheet of 32 bars with two verses, and a score of eight parts of the given size.
It needs Verovio (pip install ".[bench]"), which writes MIDI from each.
"""

import argparse
import random

from speed import INSTRUMENTS, RHYTHMS, medians

SHAPES = {2: "half", 4: "quarter", 8: "eighth"}
SYLLABLES = ["light", "home", "far", "stream,", "night", "song."]
VEROVIO = """
import sys, verovio
toolkit = verovio.toolkit()
toolkit.setOptions({"breaks": "none"})
sys.exit(not (toolkit.loadFile("score.musicxml") and toolkit.renderToMIDIFile("verovio.mid")))
"""
COMMANDS = {
    "import": "smafc import score.musicxml -o score.song --force",
    "build": "smafc build score.musicxml -o score.mid",
    "Verovio": "python to_midi.py",
}
OPENING = (
    "<attributes><divisions>2</divisions><key><fifths>0</fifths></key>"
    "<time><beats>4</beats><beat-type>4</beat-type></time>"
    "<clef><sign>G</sign><line>2</line></clef></attributes>"
)


def measure(number: int, verses: int, chance: random.Random) -> str:
    lines = [f'<measure number="{number}">', OPENING if number == 1 else ""]
    if verses:
        root = f"<root><root-step>{chance.choice('CFG')}</root-step></root>"
        lines.append(f"<harmony>{root}<kind>major</kind></harmony>")
    for value in chance.choice(RHYTHMS):
        pitch = f"<pitch><step>{chance.choice('CDEFGAB')}</step><octave>4</octave></pitch>"
        lines.append(f"<note>{pitch}<duration>{8 // value}</duration><voice>1</voice>")
        lines.append(f"<type>{SHAPES[value]}</type>")
        for verse in range(1, verses + 1):
            lines.append(f'<lyric number="{verse}"><text>{chance.choice(SYLLABLES)}</text></lyric>')
        lines.append("</note>")
    return "\n".join([*lines, "</measure>"])


def score(names: list[str], bars: int, verses: int) -> str:
    chance = random.Random(1)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<score-partwise version="4.0"><part-list>']
    lines += [
        f'<score-part id="{name}"><part-name>{name}</part-name></score-part>' for name in names
    ]
    lines.append("</part-list>")
    for name in names:
        measures = (measure(number, verses, chance) for number in range(1, bars + 1))
        lines += [f'<part id="{name}">', *measures, "</part>"]
    return "\n".join([*lines, "</score-partwise>"])


def time_score(label: str, text: str, runs: int) -> None:
    print(f"{label}: {text.count('<note>'):,} notes in {len(text):,} bytes")
    files = {"score.musicxml": text, "to_midi.py": VEROVIO}
    for name, (ms, megabytes) in medians(COMMANDS, files, runs).items():
        print(f"  {name:<10}{ms:9,.0f} ms {megabytes:6.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--megabytes", type=float, default=10)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    time_score("A lead sheet", score(["voice"], 32, verses=2), options.runs)
    bytes_in_a_bar = len(score(INSTRUMENTS, 100, verses=0)) / 100
    bars = round(options.megabytes * 1_000_000 / bytes_in_a_bar)
    time_score("Eight parts", score(INSTRUMENTS, bars, verses=0), options.runs)


if __name__ == "__main__":
    main()
