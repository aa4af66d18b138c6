"""Times the rendering of ringtones to WAV, and the memory of a 30-minute song.

    python benchmarks/sound.py FOLDER... [--soundfont FILE.sf2]

With a SoundFont, the peer is FluidSynth playing the same notes from a MIDI file.
"""

import argparse
import os
import random
import statistics
import tempfile
from pathlib import Path

import soundfile
from speed import installed, measure

import smafc

LONG_BARS = 900  # 30 minutes, at 120 quarter notes a minute
INSTRUMENTS = ["piano", "flute", "organ", "violin", "trumpet", "marimba"]


def cost(command: list[str], folder: Path) -> tuple[float, float]:
    """The seconds of CPU time that the whole process takes, and its megabytes."""
    before = os.times()
    _, megabytes = measure(command, folder)
    after = os.times()
    user = after.children_user - before.children_user
    return user + after.children_system - before.children_system, megabytes


def speed(command: list[str], folder: Path) -> float:
    """Seconds of sound in out.wav for each second of CPU time."""
    seconds, _ = cost(command, folder)
    return soundfile.info(folder / "out.wav").duration / seconds


def summary(label: str, speeds: list[float]) -> None:
    if len(speeds) > 1:
        low, median, high = statistics.quantiles(speeds, n=4)
        print(f"{label:<12}{len(speeds):3} files  {median:5.1f}x  quartiles {low:.1f}, {high:.1f}")


def long_song() -> str:
    """Six parts of random notes, so that no bar repeats."""
    choice = random.Random(0).choice
    parts = []
    for instrument in INSTRUMENTS:
        notes = (choice("cdefgab") + choice(["", "'", ","]) + "4" for _ in range(4 * LONG_BARS))
        parts.append(f"part my_{instrument} {{ instrument {instrument} {' '.join(notes)} }}")
    return "\n".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--soundfont", type=Path)
    options = parser.parse_args()
    build = installed("smafc build -o out.wav")
    fluidsynth = installed("fluidsynth -ni -R 0 -C 0 -r 44100 -F out.wav")
    ours, peer = [], []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for path in sorted(path for given in options.folders for path in given.glob("*.mmf")):
            ours.append(speed([*build, str(path.resolve())], folder))
            if fluidsynth and options.soundfont and (midi := smafc.compile_file(path, "smf")).ok:
                (folder / "in.mid").write_bytes(midi.data)
                peer.append(
                    speed([*fluidsynth, str(options.soundfont.resolve()), "in.mid"], folder)
                )
        summary("smafc", ours)
        summary("FluidSynth", peer)
        (folder / "long.song").write_text(long_song())
        seconds, megabytes = cost([*build, "long.song"], folder)
        minutes = soundfile.info(folder / "out.wav").duration / 60
        print(f"{minutes:.0f} minutes of six parts: {seconds:.1f} s, {megabytes:.0f} MiB")


if __name__ == "__main__":
    main()
