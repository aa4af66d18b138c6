"""Times a project of 200 songs, and a ringtone made from a 30 s recording.

    python benchmarks/builds.py

The peers are one smafc call for each song under make, and FFmpeg writing the same recording.
"""

import shutil
import statistics
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from speed import installed, measure, sources

SONGS = 200


def timed(label: str, command: str, folder: Path, fresh: str = "") -> None:
    if installed(command):
        times = []
        for _ in range(3):
            if fresh:
                shutil.rmtree(folder / fresh, ignore_errors=True)
            times.append(measure(installed(command), folder)[0])
        print(f"{label:<44}{statistics.median(times) / 1000:6.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, song = Path(name), sources(800)["a.song"]
        for i in range(SONGS):
            (folder / f"{i}.song").write_text(f'title "{i}"\n{song}')
        (folder / "smafc.yaml").write_text('sources: "*.song"\n')
        (folder / "Makefile").write_text(
            "all: $(patsubst %.song,out/%.mmf,$(wildcard *.song))\nout/%.mmf:"
            f" %.song\n\t{installed('smafc')[0]} build $< -o $@\n"
        )
        timed(f"{SONGS} songs of 800 notes, smafc build", "smafc build", folder, fresh="build")
        timed("  with nothing changed", "smafc build", folder)
        timed("  one call a song, make -j2", "make -j2", folder, fresh="out")
        time = np.arange(30 * 44100) / 44100
        soundfile.write(
            folder / "clip.wav",
            0.4 * np.column_stack([np.sin(2764 * time), np.sin(3456 * time)]),
            44100,
        )
        for target in ("ma2", "ma3", "ma5"):
            timed(
                f"30 s of stereo at 44.1 kHz, to {target}",
                f"smafc build clip.wav -t {target} -o clip.mmf",
                folder,
            )
        timed(
            "  FFmpeg, to what ma2 plays", "ffmpeg -y -i clip.wav -ac 1 -ar 8000 peer.mmf", folder
        )


if __name__ == "__main__":
    main()
