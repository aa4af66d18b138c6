"""A recording's sound, as numbers."""

from __future__ import annotations

from smafc.media import levels
from smafc.score.sounds import Recording
from smafc.source.position import Position


def decoded(recording: Recording, at: Position) -> levels.Levels:
    """One row a frame and one column a channel, from -1 to 1."""
    return levels.decode(recording.data, recording.kind, recording.channels, at)
