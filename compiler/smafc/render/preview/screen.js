// The phone's screen at any millisecond, as chapters 5 and 6 of SMAF describe it.
// screen/motion.py does the same sums for video.

const STANDARD = 0;
const LAYOUT = 2;
const LARGEST_SPRITE = 8192;
const sprites = new Map();

const rgb = (color) => song.screen.palette[color];
const isDrawn = (color, p) => color !== null && !(p.transparent && color === p.key_color);

function blank(size) {
  const [width, height] = size.map((side) => Math.max(1, Math.min(side, LARGEST_SPRITE)));
  return new OffscreenCanvas(width, height).getContext("2d");
}

function paint(pen, color, p, ...box) {
  if (!isDrawn(color, p)) return;
  pen.fillStyle = `rgb(${rgb(color)})`;
  pen.fillRect(...box);
}

// A bitmap's two values are given colours. A picture has its own.
function pictureSprite(number, p, [ink, paper]) {
  const { size, oneBit, pixels } = song.screen.pictures[number];
  const name = [number, p.transparent && p.key_color, oneBit && [ink, paper]].join();
  if (!sprites.has(name)) {
    const image = new ImageData(...size);
    const palette = Array.from({ length: 256 }, (_, value) => {
      const bitColor = value ? ink : paper;
      const color = oneBit ? bitColor : value;
      return isDrawn(color, p) ? [...rgb(color), 255] : [0, 0, 0, 0];
    });
    bytesOf(pixels).forEach((value, i) => image.data.set(palette[value], 4 * i));
    const pen = blank(size);
    pen.putImageData(image, 0, 0);
    sprites.set(name, pen.canvas);
  }
  return sprites.get(name);
}

// Whether a blink is in its first state.
function blinkIsOn({ on, off, changes }, t) {
  if (!on || !off) return true;
  const passed = 2 * Math.floor(t / (on + off)) + (t % (on + off) >= on);
  return (changes ? Math.min(passed, changes) : passed) % 2 === 0;
}

// The ink and the paper of an object's nth letter.
function colorsOf({ parameters: p, effects: { Wipe, WipeLetters, ColorBlink } }, t, n = 0) {
  const wiped = t >= Wipe?.time || t >= WipeLetters?.times[n];
  const swapped = Boolean(ColorBlink) && !blinkIsOn(ColorBlink, t);
  return wiped !== swapped ? [p.wipe_color, p.wipe_background] : [p.color, p.background];
}

function drawLetter(pen, [text, x, y, width], p, colors) {
  const glyph = song.screen.glyphs[`${text} ${p.font} ${p.size}`];
  if (glyph !== undefined) return pen.drawImage(pictureSprite(glyph, p, colors), x, y);
  paint(pen, colors[1], p, x, y, width, p.size);
  if (!isDrawn(colors[0], p) || !width || /\p{Co}/u.test(text)) return;
  pen.fillStyle = `rgb(${rgb(colors[0])})`;
  pen.fillText(text, x + width / 2, y + Math.round(0.83 * p.size), width);
}

function textSprite(object, t) {
  const { content, parameters: p } = object;
  if (content.size.includes(0)) return null;
  const pen = blank(content.size);
  Object.assign(pen, { font: `${p.size}px monospace`, textAlign: "center" });
  if (content.kind === "Block") paint(pen, content.fill, p, 0, 0, ...content.size);
  content.letters.forEach((letter, n) => drawLetter(pen, letter, p, colorsOf(object, t, n)));
  return pen.canvas;
}

// The top left. An origin's frame moves everything but shares of the whole.
function corner(place, size, frame, whole = song.screen.size) {
  return place.map(([system, value], axis) => {
    if (system === LAYOUT) return Math.floor(((whole[axis] - size[axis]) * value) / 127);
    return system === STANDARD ? frame[axis] + value : frame[axis + 2] - value - size[axis];
  });
}

const sizeOf = (sprite) => [sprite.width, sprite.height];

const CONTENTS = {
  Words: textSprite,
  Block: textSprite,
  Picture: (object, t) => pictureSprite(object.content.picture, object.parameters, colorsOf(object, t)),
  Rectangle({ content, parameters }) {
    const pen = blank(content.size);
    paint(pen, content.color, parameters, 0, 0, ...content.size);
    return pen.canvas;
  },
  Tile(object, t) {
    const tile = CONTENTS.Picture(object, t);
    const area = object.content.area.map((side, axis) => side || song.screen.size[axis]);
    const [x, y] = corner(object.content.offset, sizeOf(tile), [0, 0, ...area], area);
    const pen = blank(area);
    pen.fillStyle = pen.createPattern(tile, "repeat");
    pen.translate(x, y);
    pen.fillRect(-x, -y, ...area);
    return pen.canvas;
  },
};

function bannered(sprite, object, t) {
  const { direction, window, time, start, distance, period, wrap, fill } = object.effects.Banner;
  if (!window || !time) return sprite;
  const axis = Number(direction === "up" || direction === "down");
  const moved = distance ? distance * Math.min(t / time, 1) : (100 * t) / time;
  const position = start + Math.floor(moved) * (direction === "left" || direction === "up" ? 1 : -1);
  const span = Math.max(period, sizeOf(sprite)[axis]);
  const pen = blank(sizeOf(sprite).with(axis, window));
  const twoColor = object.content.letters || song.screen.pictures[object.content.picture]?.oneBit;
  paint(pen, twoColor ? colorsOf(object, t)[1] : fill, object.parameters, 0, 0, ...sizeOf(pen.canvas));
  for (let copy = Math.floor(position / span); copy * span < position + window; copy++) {
    if (copy === 0 || wrap === "both" || wrap === (copy > 0 ? "after" : "before")) {
      const spot = [0, 0].with(axis, copy * span - position);
      pen.clearRect(...spot, ...sizeOf(sprite));
      pen.drawImage(sprite, ...spot);
    }
  }
  return pen.canvas;
}

function travelled({ place, frame, effects: { Travel } }, size, t) {
  let [here, since] = [corner(place, size, frame), 0];
  if (Travel?.step) t -= t % Travel.step;
  for (const [goal, until] of Travel?.legs ?? []) {
    const there = corner(goal, size, frame);
    if (t < until) return here.map((from, axis) => Math.round(from + ((there[axis] - from) * (t - since)) / (until - since)));
    [here, since] = [there, until];
  }
  return here;
}

// The part of an object that a fill shows, as x, y, width and height.
function filled(fill, size, t) {
  let [side, share] = [null, 1];
  if (fill && t < fill.revealed) [side, share] = [song.screen.anchors[fill.reveal], t / fill.revealed];
  else if (fill && fill.hidden > fill.hiding && t >= fill.hiding) {
    [side, share] = [song.screen.anchors[fill.hide], Math.max((fill.hidden - t) / (fill.hidden - fill.hiding), 0)];
  }
  const shown = size.map((whole, axis) => (side?.[axis] == null ? whole : Math.round(whole * share)));
  return [...size.map((whole, axis) => Math.round((whole - shown[axis]) * (side?.[axis] ?? 0))), ...shown];
}

function drawScreen(canvas, ms) {
  const pen = canvas.getContext("2d");
  paint(pen, song.screen.backdrops.findLast(([time]) => time <= ms)[1], {}, 0, 0, canvas.width, canvas.height);
  for (const object of song.screen.objects) {
    const t = ms - object.time;
    const { Blink, Banner, Fill } = object.effects;
    if (t < 0 || t >= object.life || (Blink && !blinkIsOn(Blink, t))) continue;
    let sprite = CONTENTS[object.content.kind](object, t);
    if (!sprite) continue;
    if (Banner) sprite = bannered(sprite, object, t);
    const [left, top] = travelled(object, sizeOf(sprite), t);
    const [x, y, width, height] = filled(Fill, sizeOf(sprite), t);
    if (width && height) pen.drawImage(sprite, x, y, width, height, left + x, top + y, width, height);
  }
}
