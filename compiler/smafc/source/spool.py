"""An output that may be too long to hold in memory."""

from __future__ import annotations

import shutil
import tempfile
import weakref
from pathlib import Path
from typing import BinaryIO


class Spool:
    """A file in a temporary folder, which lasts as long as this object does."""

    def __init__(self, suffix: str) -> None:
        folder = tempfile.mkdtemp(prefix="smafc-")
        self.discard = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.path = Path(folder, f"output{suffix}")

    def __bytes__(self) -> bytes:
        return self.path.read_bytes()

    def copy_to(self, stream: BinaryIO) -> None:
        with self.path.open("rb") as file:
            shutil.copyfileobj(file, stream)
