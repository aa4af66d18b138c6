"""Opening picture files. Pillow is imported only by a song that has one."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from smafc.source.lazy import lazy
from smafc.source.position import Position

if TYPE_CHECKING:
    from PIL.Image import Image

open_picture: Callable[[bytes, Position], Image] = lazy("smafc.media.pillow:open_picture")
