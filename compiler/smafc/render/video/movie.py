"""Has FFmpeg encode frames and sound as an MP4 or a WebM file."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from PIL import Image

from smafc.media import ffmpeg
from smafc.render.sound.steps import RATE
from smafc.render.video.frames import FRAME_RATE, Shot
from smafc.score.graphics import Size
from smafc.source.diagnostics import Fault, listed
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

Choices = Mapping[str, str]  # each encoder's options, with the best encoder first


class Container(NamedTuple):
    """What FFmpeg is told, for one kind of file."""

    video: Choices
    sound: Choices
    options: str


CONTAINERS = {
    "mp4": Container(
        {
            "libx264": "-preset veryfast -bf 0 -crf 18",
            "libopenh264": "-b:v 2M",
            "mpeg4": "-q:v 2",
        },
        {"aac": "-b:a 192k -aac_coder fast"},
        "-movflags +faststart",  # so that it plays while it downloads
    ),
    "webm": Container(
        {
            "libvpx-vp9": "-deadline realtime -cpu-used 8 -row-mt 1 -crf 24 -b:v 0 -g 250",
            "libvpx": "-deadline realtime -cpu-used 8 -crf 10 -b:v 2M",
        },
        {"libopus": "-b:a 160k", "libvorbis": "-q:a 5"},
        "",
    ),
}
# Players want even sides, and colours as HDTV has them. A still is repeated only once converted.
FILTERS = (
    "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,"
    f"setsar=1,fps={FRAME_RATE}"
)
COLORS = "-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv"
LONGEST_TAG = 1000  # characters, since a command line has a limit


class Encoder(NamedTuple):
    """An FFmpeg that can write one kind of file, and the arguments that make it do so."""

    program: str
    arguments: list[str]


def find_encoder(container: str, at: Position) -> Encoder:
    try:
        program = ffmpeg.find(f"writing .{container} video", at)
    except Fault as fault:
        raise Fault(at, fault.message, f"{fault.hint}\na .gif needs no FFmpeg") from None
    available = ffmpeg.encoders(program, at)
    video, sound, options = CONTAINERS[container]
    arguments = ["-vf", FILTERS, *COLORS.split()]
    for flag, choices in (("-c:v", video), ("-c:a", sound)):
        name = next((name for name in choices if name in available), None)
        if name is None:
            message = f"{program} lacks the encoder {listed(choices)}, which .{container} needs"
            raise Fault(at, message, f"for a full FFmpeg, {ffmpeg.HOW_TO_GET}")
        arguments += [flag, name, *choices[name].split()]
    return Encoder(program, [*arguments, *options.split(), "-f", container])


def _timed_picture(image: Image.Image, frame: int) -> Iterator[bytes]:
    header, pixels = b"P6 %d %d 255\n" % image.size, image.tobytes()
    yield struct.pack("<IQ", len(header) + len(pixels), frame) + header
    yield pixels


def _stream(shots: Iterable[Shot], size: Size) -> Iterator[bytes]:
    """PPM pictures in IVF, which gives each its time. So only the frames that change are sent."""
    yield struct.pack("<4sHH4sHHIIQ", b"DKIF", 0, 32, b"PPM ", *size, FRAME_RATE, 1, 0)
    shot = None
    for shot in shots:
        yield from _timed_picture(shot.image, shot.first)
    if shot:  # The last one is sent again, to say when it ends.
        yield from _timed_picture(shot.image, shot.first + shot.frames)


def write_movie(
    encoder: Encoder,
    shots: Iterable[Shot],
    size: Size,
    frames: int,
    sound: Path,
    tags: Mapping[str, str],
    path: Path,
    at: Position,
) -> None:
    """`sound` is a file of stereo floats. Silence follows it, up to the last frame."""
    arguments = ["-f", "ivf", "-c:v", "ppm", "-probesize", "32", "-i", "pipe:0"]
    arguments += ["-ar", str(RATE), "-ac", "2", *ffmpeg.input_arguments(sound, "f32le")]
    seconds = f"{frames / FRAME_RATE:.2f}"
    arguments += ["-af", f"apad=whole_dur={seconds}", "-t", seconds]
    for name, text in tags.items():
        arguments += ["-metadata", f"{name}={text[:LONGEST_TAG]}"]
    arguments += [*encoder.arguments, "-y", ffmpeg.file_argument(path)]
    outcome = ffmpeg.feed(encoder.program, arguments, _stream(shots, size), at)
    if not outcome.succeeded:
        last_words = "\n".join(outcome.errors.strip().splitlines()[-3:])
        raise Fault(at, "FFmpeg could not write the video", last_words)
