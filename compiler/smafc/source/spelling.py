"""Which known names a misspelt word was meant to be."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches

MAX_SUGGESTIONS = 3
MAX_COMPARED = 100  # characters


def nearest(word: str, names: Iterable[str]) -> list[str]:
    """The known names that `word` most resembles, best first."""
    spelt = {name.casefold(): name for name in names}
    word = word.casefold()[:MAX_COMPARED]
    found = get_close_matches(word, spelt, n=MAX_SUGGESTIONS, cutoff=0.7)
    if len(word) > 2:
        found += [name for name in spelt if word in name]
    if not found:
        found = get_close_matches(word, spelt, n=2, cutoff=0.6)
    return [spelt[name] for name in dict.fromkeys(found)][:MAX_SUGGESTIONS]
