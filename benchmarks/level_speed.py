"""Times -O2 against the default, on large songs and on the MA-3 builds of any real files.

    python benchmarks/level_speed.py [FOLDER...]

The times are those of the build alone, without Python's start, which would hide the difference.
"""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from speed import sources

import smafc

RUNS = 3
PARTS = 8
UNLIMITED = "smaf { size_limit 10000000 }\n"
RAMPS = """expression 10 to 127 over 1 bars  pan 0 to 127 over 1 bars  c4 d e f
expression 127 to 10 over 1 bars  bend -2st to 2st over 1 bars  g4 f e d"""


def parts(music: str) -> str:
    return "\n".join(f"part p{number} {{ {music} }}" for number in range(PARTS))


def large_songs() -> dict[str, str]:
    velocity = partial(random.Random(1).randint, 40, 127)
    chords = " ".join(f"[c(v{velocity()}) e(v{velocity()}) g(v{velocity()})]8" for _ in range(40))
    return {
        "40,000 plain notes": sources(40_000)["a.song"],
        "19,200 notes in chords of mixed velocities": parts(f"repeat 20 {{ {chords} }}"),
        "320 bars with two ramps each": parts(f"repeat 20 {{ {RAMPS} }}"),
    }


def seconds(build: Callable[..., smafc.Result]) -> tuple[float, float]:
    """The best of several runs, by default and with -O2."""
    times: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(RUNS):
        for level, taken in times.items():
            start = time.process_time()
            build(optimize=level)
            taken.append(time.process_time() - start)
    return min(times[1]), min(times[2])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folders", type=Path, nargs="*")
    options = parser.parse_args()
    for name, song in large_songs().items():
        build = partial(smafc.compile_text, UNLIMITED + song)
        size = len(build().data)
        default, small = seconds(build)
        print(
            f"{name}, {size:,} bytes: {default:.2f} s; with -O2, {small / default:.2f} times that"
        )
    for folder in options.folders:
        builds = [partial(smafc.compile_file, path) for path in sorted(folder.glob("*.m[mi][fd]"))]
        times = [seconds(build) for build in builds if build().ok]
        ratios = [small / default for default, small in times]
        print(
            f"{folder}, {len(ratios)} files: it takes {statistics.median(ratios):.2f} times as long"
            f" in the median, and {max(ratios):.2f} at most"
        )


if __name__ == "__main__":
    main()
