"""Which known names a misspelt word was meant to be."""

from __future__ import annotations

import re
from collections.abc import Iterable
from difflib import get_close_matches

MAX_SUGGESTIONS = 3
MAX_COMPARED = 100  # characters
AMOUNT = re.compile(r"([0-9]{1,12}(?:\.[0-9]+)?)[a-z]*")  # such as 30ms


def nearest(word: str, names: Iterable[str]) -> list[str]:
    """The known names that `word` most resembles, best first."""
    spelt = {name.casefold(): name for name in names}
    word = word.casefold()[:MAX_COMPARED]
    if neighbours := _neighbours(word, spelt):
        return [spelt[name] for name in neighbours]
    found = get_close_matches(word, spelt, n=MAX_SUGGESTIONS, cutoff=0.7)
    if len(word) > 2:
        found += [name for name in spelt if word in name]
    if not found:
        found = get_close_matches(word, spelt, n=2, cutoff=0.6)
    return [spelt[name] for name in dict.fromkeys(found)][:MAX_SUGGESTIONS]


def _amount(word: str) -> float | None:
    match = AMOUNT.fullmatch(word)
    return float(match[1]) if match else None


def _neighbours(word: str, names: Iterable[str]) -> list[str]:
    """Where every name is an amount, the nearest are those on either side, however spelt."""
    wanted = _amount(word)
    amounts = {}
    for name in names:
        amount = _amount(name)
        if amount is None:
            return []
        amounts[amount] = name
    if wanted is None:
        return []
    if wanted in amounts:
        return [amounts[wanted]]
    below = sorted(amount for amount in amounts if amount < wanted)
    above = sorted(amount for amount in amounts if amount > wanted)
    return [amounts[amount] for amount in below[-1:] + above[:1]]
