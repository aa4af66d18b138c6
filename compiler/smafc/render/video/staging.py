"""Decides what a video shows: the phone's screen, the words at the video's size, or a title."""

from __future__ import annotations

from smafc.render.graphics import has_graphics
from smafc.render.job import Job, on_one_line
from smafc.render.video.fonts import FOR_SINGING, FOR_THE_PHONE, Face, Faces, find_face
from smafc.render.video.frames import Layer
from smafc.render.video.sprites import PhoneSprites, is_from_a_font
from smafc.render.video.television import RealFont, TelevisionSprites
from smafc.render.video.title_card import title_card
from smafc.score.graphics import Display, Screen, Size, letters_of
from smafc.score.record import replace
from smafc.score.song import Score
from smafc.score.time import Time
from smafc.screen.karaoke_resized import resized_karaoke
from smafc.screen.motion import nearest
from smafc.source.position import Position
from smafc.source.tuples import NamedTuple

PHONE_PIXELS = 480  # As in the page, a phone's screen is enlarged by a whole number up to this.
MARGIN = 0.04  # of the width on each side, which a television may cut off


class Stage(NamedTuple):
    """The frame's size, and what is drawn on it from back to front."""

    size: Size
    layers: list[Layer]


def stage_for(job: Job, usual_size: Size, start: Time, end: Time) -> Stage:
    """`usual_size` is for a song with no screen of its own. The times are in milliseconds."""
    chosen = find_face(job.font, _whole_song(job)) if job.font else None
    size, layers = job.size or usual_size, []
    if has_graphics(job.score):
        size = job.size or _enlarged(job.score.screen.size)
        layers.append(_phone_layer(job, size, chosen))
    if sung := _sung_score(job):
        layers.append(_words_layer(job, sung, size, chosen))
    return Stage(size, layers or [_title_layer(job, size, chosen, start, end)])


def _whole_song(job: Job) -> Position:
    return Position.whole(job.source.at.source)


def _enlarged(screen: Size) -> Size:
    width, height = screen
    scale = max(PHONE_PIXELS // max(screen), 1)
    return width * scale, height * scale


def _sung_score(job: Job) -> Score | None:
    """The one with words to lay out. A ringtone keeps only a picture of them."""
    if job.score.lines and not has_graphics(job.score):
        return job.score
    if job.size and job.source.lines and job.source.screen.karaoke:
        return job.source
    return None


def _letters(screen: Screen) -> str:
    """Of all its texts. A NUL ends one."""
    texts = (letters_of(item.content) for item in screen.items if isinstance(item, Display))
    return "".join(text.partition("\0")[0] for text in texts)


def _centred(sprites: PhoneSprites, size: Size) -> Layer:
    (width, height), (own_width, own_height) = size, sprites.pixels(sprites.screen.size)
    left, top = (width - own_width) // 2, (height - own_height) // 2
    return Layer(sprites, (left, top, left + own_width, top + own_height))


def _phone_layer(job: Job, size: Size, chosen: Face | None) -> Layer:
    """As large as fits."""
    screen = job.score.screen
    scale = min(room / side for room, side in zip(size, screen.size, strict=True))
    glyphs = {glyph.character for glyph in screen.glyphs}
    letters = "".join(c for c in _letters(screen) if is_from_a_font(c) and c not in glyphs)
    faces = Faces(letters, chosen, FOR_THE_PHONE)
    faces.check(letters, job.report, _whole_song(job))
    return _centred(PhoneSprites(screen, scale, faces), size)


def _inside_margins(size: Size) -> Size:
    width, height = size
    return width - 2 * nearest(MARGIN * width), height - 2 * nearest(MARGIN * height)


def _television_layer(job: Job, screen: Screen, size: Size, font: RealFont) -> Layer:
    font.faces.check(_letters(screen), job.report, _whole_song(job))
    return _centred(TelevisionSprites(screen, font), size)


def _words_layer(job: Job, score: Score, size: Size, chosen: Face | None) -> Layer:
    syllables = (syllable for line in score.lines for syllable in line.syllables)
    letters = "".join(syllable.shown + syllable.ruby for syllable in syllables)
    font = RealFont(Faces(letters, chosen, FOR_SINGING))
    area = _inside_margins(size)
    displays = resized_karaoke(score, area, font.width, job.report)
    screen = replace(score.screen, size=area, items=displays, glyphs=[])
    return _television_layer(job, screen, size, font)


def _title_layer(job: Job, size: Size, chosen: Face | None, start: Time, end: Time) -> Layer:
    name, maker = job.tags.get("title", on_one_line(job.stem)), job.tags.get("artist", "")
    font = RealFont(Faces(name + maker, chosen, FOR_SINGING))
    screen = title_card(name, maker, _inside_margins(size), font, (start, end), _whole_song(job))
    return _television_layer(job, screen, size, font)
