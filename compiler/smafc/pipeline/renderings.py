"""The rendered targets: a song as sound, as video or as timed words."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

from smafc.source.lazy import lazy
from smafc.source.tuples import NamedTuple

if TYPE_CHECKING:
    from smafc.render.job import Job


class Rendering(NamedTuple):
    """A kind of file that is made of what a compiled file plays, shows or says."""

    name: str
    suffix: str
    description: str
    format: Literal["sound", "video", "words"]
    render: Callable[[Job], None]  # writes `job.path`
    settings: tuple[str, ...] = ()  # those of RENDER_SETTINGS that it uses
    # What `smafc check` runs in place of a long render. It writes nothing.
    check: Callable[[Job], None] | None = None


class Request(NamedTuple):
    """How a command wants its render done."""

    stem: str = ""  # of the output's name, if that is not the source's
    progress: Callable[[float], None] | None = None  # takes the share that is done, from 0 to 1
    check_only: bool = False  # The result is to have diagnostics, and its file will not be used.


RENDER_SETTINGS = ("via", "size", "font", "soundfont")

_movie = lazy("smafc.render.video.film:render_movie")
_gif = lazy("smafc.render.video.film:render_gif")
_check_video = lazy("smafc.render.video.film:check_video")
_write_sound = lazy("smafc.render.sound_file:write_sound")
_check_sound = lazy("smafc.render.soundtrack:check_soundtrack")
_write_lrc = lazy("smafc.render.words.lrc:write_lrc")
_write_ass = lazy("smafc.render.words.ass:write_ass")
_write_srt = lazy("smafc.render.words.srt:write_srt")
_write_ultrastar = lazy("smafc.render.words.ultrastar:write_ultrastar")
_FOR_SOUND = ("via", "soundfont")
_FOR_VIDEO = ("via", "size", "font")

_RENDERINGS = [
    Rendering("wav", ".wav", "WAV sound", "sound", _write_sound, _FOR_SOUND, _check_sound),
    Rendering("flac", ".flac", "FLAC sound", "sound", _write_sound, _FOR_SOUND, _check_sound),
    Rendering("ogg", ".ogg", "Ogg Vorbis sound", "sound", _write_sound, _FOR_SOUND, _check_sound),
    Rendering("mp3", ".mp3", "MP3 sound", "sound", _write_sound, _FOR_SOUND, _check_sound),
    Rendering("mp4", ".mp4", "MP4 video", "video", _movie, RENDER_SETTINGS, _check_video),
    Rendering("webm", ".webm", "WebM video", "video", _movie, RENDER_SETTINGS, _check_video),
    Rendering("gif", ".gif", "Animated GIF", "video", _gif, _FOR_VIDEO, _check_video),
    Rendering("lrc", ".lrc", "LRC lyrics, timed by syllable", "words", _write_lrc),
    Rendering("ass", ".ass", "ASS subtitles with karaoke wipes", "words", _write_ass),
    Rendering("srt", ".srt", "SubRip subtitles, timed by line", "words", _write_srt),
    Rendering("ultrastar", ".txt", "UltraStar words and pitches", "words", _write_ultrastar),
]
RENDERINGS = {rendering.name: rendering for rendering in _RENDERINGS}
# A .txt may hold anything, so it does not choose its target.
RENDERING_FOR = {each.suffix: each.name for each in _RENDERINGS if each.suffix != ".txt"}
