"""A song's lyrics as timed text: LRC, ASS, SRT and UltraStar."""
