"""Whether a score has a screen for the page and for video to show."""

from __future__ import annotations

from smafc.score.graphics import UserEvent
from smafc.score.song import Score


def has_graphics(score: Score) -> bool:
    """Game events are among a screen's items, but there is nothing to see of them."""
    return any(not isinstance(item, UserEvent) for item in score.screen.items)
