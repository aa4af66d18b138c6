"""Whole-process time for a three-minute karaoke video at 720p, with its sound.

    python benchmarks/video.py [--runs 3] [--targets mp4 webm gif]

It makes up a song of 90 bars with a band, and a syllable on every beat. It needs FFmpeg.
"""

import argparse
import random
import resource

from speed import medians

BARS = 90  # of two seconds
WORDS = ["morn-ing", "riv-er", "sil-ver", "go-ing", "far off", "bright home"]


def song() -> str:
    chance = random.Random(1)
    melody = " ".join(f"{chance.choice('cdefgab')}4" for _ in range(4 * BARS))
    lines = " ".join(f'"{" ".join(chance.choices(WORDS, k=4))}"' for _ in range(BARS // 2))
    return f"""
        title "Three minutes"  tempo 120
        part voice {{ instrument flute }}
        part harp {{ instrument harp  octave 3 }}
        part low {{ instrument cello  octave 2 }}
        section all {{
          voice {{ {melody} }}
          lyrics voice {{ {lines} }}
          harp {{ repeat {BARS} {{ [c e g]4 [c f a] [d g b] [c e g] }} }}
          low {{ repeat {BARS} {{ c8 g c g f c g d }} }}
        }}
    """


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--targets", nargs="+", default=["mp4", "webm", "gif"])
    options = parser.parse_args()
    for target in options.targets:
        command = f"smafc build a.song -o a.{target} --size 1280x720"
        before = processor_seconds()
        ms, megabytes = medians({target: command}, {"a.song": song()}, options.runs)[target]
        busy = (processor_seconds() - before) / (options.runs + 1)  # One more warms the caches.
        print(f"{target:<5}{ms / 1000:6.1f} s, {busy:5.1f} s on the cores, {megabytes:4.0f} MB")


if __name__ == "__main__":
    main()
