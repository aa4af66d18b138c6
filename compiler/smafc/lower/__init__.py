"""A score to a timeline: one target's ticks, channels and limits."""
