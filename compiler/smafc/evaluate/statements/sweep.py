"""`sweep { }`: the raw pitches of the note that follows."""

from __future__ import annotations

import re
from collections.abc import Iterator

from smafc.evaluate import values
from smafc.evaluate.state import Environment, PartCursor, WaitingSweep
from smafc.evaluate.step_limit import RAMP_EVENT_STEPS
from smafc.score import sweeps
from smafc.score.sweeps import HIGHEST_HZ, STEP_MS, RawPitch, Step, Sweep
from smafc.score.time import nearest
from smafc.source.diagnostics import Fault
from smafc.syntax import nodes
from smafc.syntax.tree import Token

EXAMPLE = "for example: sweep { 440Hz for 100ms  to 880Hz over 300ms } a2"


def sweep(cursor: PartCursor, node: nodes.Sweep) -> None:
    if cursor.part.drums:
        raise Fault(node.at, "a drum has no pitch to sweep", "put it in a part with an instrument")
    notes = cursor.part.notes
    waiting = WaitingSweep(node, notes, len(notes), cursor.time, cursor.scope.transpose)
    cursor.env.pending.sweeps.append(waiting)


def give_to_notes(env: Environment) -> None:
    """The notes must still be where they were written."""
    for node, notes, index, time, transpose in env.pending.sweeps:
        with env.report.catching():
            if index == len(notes) or notes[index].time != time:
                hint = f"it is for the note straight after it; {EXAMPLE}"
                raise Fault(node.at, "no note follows this sweep", hint)
            note = notes[index]
            if note.sweep:
                raise Fault(node.at, "this note already has a sweep", "join the two in one block")
            note.sweep = _read(node, note.key - transpose, env)


def _read(node: nodes.Sweep, key: int, env: Environment) -> Sweep:
    texts = [word.text.lower() for word in node.body]
    end = texts.index("release") if "release" in texts else len(texts)
    own_pitch = sweeps.raw_pitch(sweeps.hz_of_key(key))
    steps = tuple(_steps(iter(node.body[:end]), own_pitch, env))
    last_pitch = steps[-1].pitch if steps else own_pitch
    release = tuple(_steps(iter(node.body[end + 1 :]), last_pitch, env))
    if not steps and "release" not in texts:
        raise Fault(node.at, "this sweep has no pitch", EXAMPLE)
    return Sweep(steps, release, key, node.at)


def _steps(words: Iterator[Token], pitch: RawPitch, env: Environment) -> Iterator[Step]:
    """From this pitch on. Each lasts one step, unless `for` or `to` says what comes of it."""
    now = next_pitch_at = 0
    for word in words:
        if word.text.lower() == "for":
            now += _ms(_word_after(word, words))
            next_pitch_at = now
            continue
        if word.text.lower() == "to":
            target = _pitch(_word_after(word, words))
            over = next(words, word)
            if over.text.lower() != "over":
                raise Fault(over.at, 'a glide needs "over" and its time', EXAMPLE)
            ms = _ms(_word_after(over, words))
            env.steps.spend(RAMP_EVENT_STEPS * ms // STEP_MS, word.at)
            yield from _glide(pitch, target, now, ms)
            pitch, now = target, now + ms
        else:
            env.steps.spend(RAMP_EVENT_STEPS, word.at)
            pitch, now = _pitch(word), next_pitch_at
            yield Step(now, pitch)
        next_pitch_at = now + STEP_MS


def _glide(first: RawPitch, last: RawPitch, start: int, length: int) -> Iterator[Step]:
    """Even in semitones. From or to 0 Hz it can only be even in Hz."""
    for ms in range(STEP_MS, length, STEP_MS):
        if first.number and last.number:
            hz = first.hz * (last.hz / first.hz) ** (ms / length)
        else:
            hz = first.hz + (last.hz - first.hz) * ms / length
        yield Step(start + ms, sweeps.raw_pitch(hz))
    yield Step(start + length, last)


def _word_after(word: Token, words: Iterator[Token]) -> Token:
    following = next(words, None)
    if following is None:
        raise Fault(word.at, f'"{word.text}" lacks its value', EXAMPLE)
    return following


def _ms(word: Token) -> int:
    return max(nearest(values.milliseconds(word), STEP_MS), 1) * STEP_MS


def _pitch(word: Token) -> RawPitch:
    if word.text.lower().endswith("hz") and len(word.text) > 2:
        hz = word._replace(text=word.text[:-2])
        return sweeps.raw_pitch(float(values.decimal(hz, "a pitch in Hz", 0, HIGHEST_HZ)))
    if not re.fullmatch(r"[0-9]+:[0-9]+", word.text):
        hint = "write it in Hz (440Hz), or as the chip's block and frequency number (4:580)"
        raise Fault(word.at, f'"{word.text}" is not the pitch of a sweep', hint)
    block, number = (word._replace(text=text) for text in word.text.split(":"))
    return RawPitch(
        values.integer(block, "a block", 0, sweeps.HIGHEST_BLOCK),
        values.integer(number, "a frequency number", 0, sweeps.HIGHEST_NUMBER),
    )
