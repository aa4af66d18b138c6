"""Draws the examples' pictures: python examples/assets/make.py"""

import random
from pathlib import Path

from PIL import Image, ImageDraw

HERE = Path(__file__).parent


def canvas(size, color=(0, 0, 0, 0)):
    picture = Image.new("RGBA", size, color)
    return picture, ImageDraw.Draw(picture)


def cake():
    picture, draw = canvas((60, 52))
    for left, top, right, bottom in [(4, 34, 55, 49), (12, 20, 47, 34)]:
        draw.rectangle([left, top, right, bottom], "#db9255")
        draw.rectangle([left, top, right, top + 3], "white")
        for x in range(left, right - 4, 6):
            draw.ellipse([x, top + 1, x + 5, top + 7], "white")
    draw.rectangle([0, 49, 59, 51], "#b6b6ff")
    for x in (19, 29, 39):
        draw.rectangle([x, 9, x + 2, 19], "#49b6ff")
        draw.ellipse([x - 1, 1, x + 3, 8], "#ffdb00")
    return picture


def balloon():
    picture, draw = canvas((20, 38))
    draw.line([10, 22, 8, 30, 11, 37], "white")
    draw.ellipse([0, 0, 19, 23], "#ff2455")
    draw.ellipse([4, 4, 7, 9], "#ffb6aa")
    return picture


def stars():
    picture, draw = canvas((40, 40), "white")
    for x, y in [(6, 8), (29, 21)]:
        draw.line([x - 1, y, x + 1, y], "black")
        draw.line([x, y - 1, x, y + 1], "black")
    draw.point([(20, 3), (13, 31), (36, 37)], "black")
    return picture.convert("1")


def heart():
    picture, draw = canvas((16, 16), "white")
    draw.ellipse([1, 2, 8, 9], "black")
    draw.ellipse([7, 2, 14, 9], "black")
    draw.polygon([(1, 7), (14, 7), (8, 14), (7, 14)], "black")
    return picture.convert("1")


def night():
    picture, draw = canvas((240, 240), "#000055")
    chance = random.Random(3)
    draw.ellipse([184, 14, 222, 52], "#ffffaa")
    draw.polygon(
        [(0, 160), (70, 140), (120, 152), (190, 132), (240, 150), (240, 240), (0, 240)], "black"
    )
    twigs = [(0, 44), (34, 34), (70, 20), (110, 14), (140, 4)]
    draw.line(twigs, "#492400", 4)
    for x, y in twigs * 7:
        x, y = x + chance.randint(-18, 18), y + chance.randint(-14, 12)
        for dx, dy in [(0, -3), (3, -1), (2, 3), (-2, 3), (-3, -1)]:
            draw.ellipse([x + dx - 2, y + dy - 2, x + dx + 2, y + dy + 2], "#ffb6ff")
        draw.point((x, y), "#db2455")
    return picture


if __name__ == "__main__":
    for make in (cake, balloon, stars, heart, night):
        make().save(HERE / f"{make.__name__}.png", optimize=True)
