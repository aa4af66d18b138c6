"""A template's limits hold in whatever program calls smafc."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import smafc
from smafc.source import templates
from support import build

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="the limits need fork")


def compiled(text, **values):
    return smafc.compile_text(text + "part p { c }", name="t.song.j2", values=values)


def in_a_thread(text):
    with ThreadPoolExecutor() as pool:
        return pool.submit(compiled, text).result()


@pytest.mark.timeout(60)
def test_the_time_limit_holds_among_threads(monkeypatch):
    monkeypatch.setattr(templates, "MAX_SECONDS", 1)
    endless = "{% for i in range(99999) %}{% for j in range(99999) %}{% endfor %}{% endfor %}"
    assert "limit of 1 s" in in_a_thread(endless).diagnostics[0].message


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory in use")
def test_the_memory_limit_holds_among_threads():
    large = '{% set n = 600000000 %}{% set x = "a" * n %}'
    assert "limit of 500 MB" in in_a_thread(large).diagnostics[0].message


def test_threads_each_get_their_own_answer():
    def with_tempo(tempo):
        return compiled("tempo {{ tempo() }} ", tempo=lambda: tempo).data

    tempos = range(100, 116)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(with_tempo, tempos))
    assert found == [build(f"tempo {tempo} part p {{ c }}") for tempo in tempos]


def test_a_program_may_ignore_its_children():
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert compiled("").data == build("part p { c }")
    finally:
        signal.signal(signal.SIGCHLD, before)
