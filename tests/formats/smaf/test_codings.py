import heapq
import io
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smafc.formats.smaf import huffman, numbers
from smafc.formats.smaf.write import pictures
from smafc.formats.smaf.write.graphics_events import coordval
from smafc.media.binary import variable
from support import hexa, inflate, read_short, read_variable


@pytest.mark.parametrize(
    ("code", "value", "coded"),
    [
        (variable, 0x7F, "7F"),
        (variable, 0x80, "8100"),
        (variable, 0x2000, "C000"),
        (variable, 0x3FFF, "FF7F"),
        (variable, 0x4000, "818000"),
        (variable, 0x200000, "81808000"),
        (variable, 0x0FFFFFFF, "FFFFFF7F"),
        (numbers.short, 127, "7F"),
        (numbers.short, 128, "8000"),
        (numbers.short, 129, "8001"),
        (numbers.short, 256, "8100"),
        (numbers.short, 16511, "FF7F"),
        (coordval, 0, "00"),
        (coordval, 223, "DF"),
        (coordval, 224, "E0E0"),
        (coordval, -2048, "E800"),
        (coordval, -1, "EFFF"),
        (coordval, 2047, "E7FF"),
        (pictures.run_length, hexa("000000000005050102"), "FC00 FF05 010102"),
    ],
)
def test_the_specification_s_examples(code, value, coded):
    assert code(value) == hexa(coded)


@given(st.integers(0, 0x0FFFFFFF), st.integers(0, 16511))
def test_numbers_read_back(long, short):
    stream = io.BytesIO(variable(long) + numbers.short(short))
    assert (read_variable(stream), read_short(stream), stream.read()) == (long, short, b"")


@given(st.integers(1, 10**5) | st.sampled_from([16511, 16512, 2 * 16511]))
def test_a_long_wait_is_split_into_pieces_that_are_not_zero(ticks):
    stream, pieces = io.BytesIO(numbers.wait(ticks, b"\0")), []
    while not pieces or stream.read(1):
        pieces.append(read_short(stream))
    assert sum(pieces) == ticks and all(pieces)


def test_a_huffman_vector():
    # Node, leaf 42, leaf 41, then the codes 1 1 0.
    assert huffman.compress(b"AAB") == hexa("00000003") + int(
        "100100001000100000111000", 2
    ).to_bytes(3)


@given(st.binary(min_size=1, max_size=600) | st.just(b"aaaa"))
def test_huffman_coding_reads_back_and_is_optimal(data):
    coded = huffman.compress(data)
    assert inflate(coded) == data
    weights = sorted([*Counter(data).values(), 0][: max(len(set(data)), 2)])
    bits = 10 * len(weights) - 1
    while len(weights) > 1:
        bits += (joined := heapq.heappop(weights) + heapq.heappop(weights))
        heapq.heappush(weights, joined)
    assert len(coded) == 4 + (bits + 7) // 8


@given(
    st.lists(
        st.tuples(st.integers(0, 255), st.sampled_from([1, 1, 1, 2, 3, 129, 130, 131])),
        max_size=200,
    )
)
def test_run_lengths_read_back(runs):
    data = b"".join(bytes([byte]) * count for byte, count in runs)
    stream, plain = io.BytesIO(pictures.run_length(data)), b""
    while head := stream.read(1):
        plain += stream.read(head[0] + 1) if head[0] < 128 else stream.read(1) * (257 - head[0])
    assert plain == data
