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


RENDER_SETTINGS = ("via", "size", "font", "soundfont")

_movie = lazy("smafc.render.video.film:render_movie")
_gif = lazy("smafc.render.video.film:render_gif")
_check_video = lazy("smafc.render.video.film:check_video")
_FOR_VIDEO = ("via", "size", "font")

_RENDERINGS: list[Rendering] = [
    Rendering("mp4", ".mp4", "MP4 video", "video", _movie, RENDER_SETTINGS, _check_video),
    Rendering("webm", ".webm", "WebM video", "video", _movie, RENDER_SETTINGS, _check_video),
    Rendering("gif", ".gif", "Animated GIF", "video", _gif, _FOR_VIDEO, _check_video),
]
RENDERINGS = {rendering.name: rendering for rendering in _RENDERINGS}
# A .txt may hold anything, so it does not choose its target.
RENDERING_FOR = {each.suffix: each.name for each in _RENDERINGS if each.suffix != ".txt"}
