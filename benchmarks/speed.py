"""Whole-process time and memory for eight parts of plain notes, beside other music compilers.

    python benchmarks/speed.py [--notes 800 8000 80000] [--lines 40 400] [--runs 5]

A song with lyrics is timed too, with its karaoke screen and without.
It needs aldakit (pip install ".[bench]"). abc2midi and lilypond are measured if they are on PATH.
"""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PARTS = 8
LARGEST_FOR_PEERS = 80_000
INSTRUMENTS = ["piano", "violin", "flute", "oboe", "cello", "trumpet", "clarinet", "bassoon"]
RHYTHMS = [[4, 4, 4, 4], [8] * 8, [2, 4, 8, 8], [4, 8, 8, 4, 4]]
WORDS = ["the", "riv-er", "car-ries", "lan-terns", "un-der", "light", "and", "wan-der-ing", "home"]
WORDS_IN_A_LINE = 7
Bar = list[tuple[str, int]]


def music(notes: int) -> list[list[Bar]]:
    chance, parts = random.Random(1), []
    for _ in range(PARTS):
        bars: list[Bar] = []
        left = notes // PARTS
        while left > 0:
            rhythm = chance.choice([r for r in RHYTHMS if len(r) <= left] or [[1]])
            bars.append([(chance.choice("cdefgab"), length) for length in rhythm])
            left -= len(rhythm)
        parts.append(bars)
    return parts


def sources(notes: int) -> dict[str, str]:
    parts = music(notes)

    def written(bars: list[Bar], abc: bool = False) -> str:
        return "".join(
            " ".join(f"{p}{8 // n if abc else n}" for p, n in bar) + " |\n" for bar in bars
        )

    named = list(zip(INSTRUMENTS, parts, strict=True))
    staves = "".join(f"\\new Staff {{ {written(bars)} }}\n" for bars in parts)
    return {
        # The size limit is lifted, since these files are far larger than a phone takes.
        "a.song": (
            "tempo 240\nsmaf { size_limit 99000000 }\n"
            + "".join(f"part {n} {{ instrument {n}\n{written(b)}}}\n" for n, b in named)
        ),
        "a.alda": "(tempo! 240)\n" + "".join(f"{name}: o4 {written(bars)}" for name, bars in named),
        "a.abc": (
            "X:1\nM:4/4\nL:1/8\nQ:1/4=240\nK:C\n"
            + "".join(f"V:{i}\n{written(b, True)}" for i, b in enumerate(parts, 1))
        ),
        "a.ly": f'\\version "2.24.0"\n\\score {{ << {staves} >> \\midi {{ \\tempo 4 = 240 }} }}',
    }


def sung_sources(lines: int) -> dict[str, str]:
    """One voice, at a tempo whose notes are not whole milliseconds."""
    chance = random.Random(1)
    words = [" ".join(chance.choices(WORDS, k=WORDS_IN_A_LINE)) for _ in range(lines)]
    syllables = " ".join(words).replace("-", " ").split()
    tune = " ".join(f"{chance.choice('cdefgab')}8" for _ in syllables)
    lyrics = "\n".join(f'"{line}"' for line in words)
    song = (
        "tempo 133\nsmaf { size_limit 99000000 }\n"
        f"part voice {{ {tune} }}\nlyrics voice {{\n{lyrics}\n}}\n"
    )
    return {"sung.song": song, "unseen.song": "karaoke off\n" + song}


SUNG_COMMANDS = {
    "smafc xf": "smafc build sung.song -o a.mid",
    "smafc ma3": "smafc build sung.song -o a.mmf",
    "no screen": "smafc build unseen.song -o a.mmf",
}
COMMANDS = {
    "smafc xf": "smafc build a.song -o a.mid",
    "smafc ma3": "smafc build a.song -o a.mmf",
    "aldakit": "aldakit play a.alda -o alda.mid",
    "LilyPond": "lilypond -s -o lily a.ly",
    "abc2midi": "abc2midi a.abc -o abc.mid",
}


def installed(command: str) -> list[str]:
    name, *arguments = command.split()
    path = shutil.which(name, path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return [path, *arguments] if path else []


def measure(command: list[str], folder: Path | str) -> tuple[float, float]:
    """Milliseconds and megabytes."""
    # An installed program has its bytecode, so a checkout must be allowed to keep its own.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    process = subprocess.Popen(
        command, env=environment, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    return 1000 * (time.perf_counter() - start), usage.ru_maxrss / 1024


def medians(
    commands: dict[str, str], files: dict[str, str], runs: int
) -> dict[str, tuple[float, float]]:
    """Milliseconds and megabytes, for each command that is installed."""
    results: dict[str, list[tuple[float, float]]] = {
        name: [] for name, command in commands.items() if installed(command)
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        for _ in range(runs + 1):  # They take turns, and the first turn warms the caches.
            for name, found in results.items():
                found.append(measure(installed(commands[name]), folder))
    return {
        name: (statistics.median(ms for ms, _ in found[1:]), found[-1][1])
        for name, found in results.items()
    }


def time_notes(notes: int, runs: int) -> None:
    commands = {
        name: command
        for name, command in COMMANDS.items()
        if notes <= LARGEST_FOR_PEERS or "smafc" in name
    }
    results = medians(commands, sources(notes), runs)
    print(f"{notes:,} notes")
    for name, (ms, megabytes) in results.items():
        ratio = f"{ms / results['aldakit'][0]:6.2f} of aldakit" if "aldakit" in results else ""
        memory = f"{megabytes:5.0f} MiB" if "smafc" in name else " " * 9
        print(f"  {name:<10}{ms:9,.1f} ms {memory} {ratio}")


def time_lyrics(lines: int, runs: int) -> None:
    results = medians(SUNG_COMMANDS, sung_sources(lines), runs)
    times = {name: ms for name, (ms, _) in results.items()}
    print(f"{lines:,} lines of lyrics")
    for name, ms in times.items():
        print(f"  {name:<10}{ms:9,.1f} ms")
    print(f"  The screen takes {(times['smafc ma3'] - times['no screen']) / lines:.2f} ms a line.")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--notes", type=int, nargs="*", default=[800, 8000, 80_000, 800_000])
    parser.add_argument("--lines", type=int, nargs="*", default=[40, 400])
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    for notes in options.notes:
        time_notes(notes, options.runs)
    for lines in options.lines:
        time_lyrics(lines, options.runs)


if __name__ == "__main__":
    main()
