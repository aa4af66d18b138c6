import re

from hypothesis import given
from hypothesis import strategies as st

from fuzzing import RICH, attempt, seeds
from smafc.syntax.usage import USAGE

WORDS = re.findall(r"\S+", RICH)
SPARE = [
    *WORDS,
    *USAGE,
    *USAGE.values(),
    "0",
    "-1",
    "999999",
    "1/0",
    "0ms",
    '""',
    "²",
    "\\",
    "(",
    ")",
    "]",
    "~",
    ",",
]


@given(
    st.lists(
        st.tuples(st.integers(0, len(WORDS) - 1), st.integers(0, 2), st.sampled_from(["", *SPARE])),
        min_size=1,
        max_size=3,
    )
)
def test_mutated_sources(edits):
    words = list(WORDS)
    for at, dropped, word in edits:
        words[at : at + dropped] = [word]
    attempt(" ".join(words).encode())


@given(st.data())
def test_mutated_binaries(data):
    binary = bytearray(data.draw(st.sampled_from(seeds()[1])))
    for _ in range(data.draw(st.integers(1, 4))):
        binary[data.draw(st.integers(0, len(binary) - 1))] = data.draw(st.integers(0, 255))
    attempt(bytes(binary[: data.draw(st.sampled_from([None, None, None, len(binary) // 2]))]))
