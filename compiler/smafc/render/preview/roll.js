// The piano roll. It shows a page of the song at a time, with drums in a band of their own.

const ROLL_SECONDS = 12;
const ROLL_TOP = 36;
const partColor = (i) => `hsl(${(45 + i * 137.5) % 360} 75% 62%)`;

// Draws the notes on a canvas, and says what time a click on it means.
class Roll {
  constructor(canvas) {
    this.canvas = canvas;
    this.span = Math.max(Math.min(song.end - song.start, ROLL_SECONDS), 0.01);
    // For each part, the start, end and key of its notes, whether they are struck or slurred into.
    this.notes = song.parts.map((part) => [...part.notes.map(([start, end, , key]) => [start, end, key]), ...part.slurs]);
    const keys = (drums) => [...new Set(song.parts.flatMap((p, i) => (p.drums === drums ? this.notes[i].map(([, , key]) => key) : [])))];
    const pitches = keys(false);
    this.drums = keys(true).sort((a, b) => b - a);
    this.highest = Math.max(0, ...pitches) + 1;
    this.rows = pitches.length ? this.highest - Math.min(...pitches) + 2 : 0;
  }

  timeAt(x) {
    return this.from + (x / this.canvas.clientWidth) * this.span;
  }

  draw(time, audible) {
    const { canvas, span } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    this.from = song.start + Math.floor(Math.max(Math.min(time, song.end - 0.001) - song.start, 0) / span) * span;
    const x = (t) => ((t - this.from) / span) * width;
    const row = Math.min((height - ROLL_TOP) / (this.rows + this.drums.length), 16);
    const visible = ([t]) => t >= this.from - 0.001 && t < this.from + span;
    const box = (color, ...where) => Object.assign(pen, { fillStyle: color }).fillRect(...where);
    const label = (color, text, t, y) => Object.assign(pen, { fillStyle: color, font: "12px system-ui" }).fillText(text, x(t) + 4, y);
    for (let i = 0; i < this.rows; i++) {
      if ([1, 3, 6, 8, 10].includes((this.highest - i) % 12)) box("#171a23", 0, ROLL_TOP + i * row, width, row);
    }
    box("#242a38", 0, ROLL_TOP + this.rows * row, width, this.drums.length * row);
    for (const [t, number] of song.bars.filter(visible)) {
      box("#3d465c", x(t), 0, 1, height);
      label("#9aa3b5", number || "", t, 12);
    }
    for (const [t, name] of song.chords.filter(visible)) label("#7cc4ff", name, t, 28);
    song.parts.forEach((part, i) => {
      pen.globalAlpha = audible(i) ? 0.9 : 0.15;
      for (const [start, end, key] of this.notes[i]) {
        if (end < this.from || start > this.from + span) continue;
        const y = part.drums ? this.rows + this.drums.indexOf(key) : this.highest - key;
        const length = part.drums && key !== null ? 4 : Math.max(x(end) - x(start) - 1, 2);
        box(partColor(i), x(start), ROLL_TOP + y * row, length, Math.max(row - 1, 2));
      }
    });
    pen.globalAlpha = 1;
    box("#fff", x(time), 0, 1.5, height);
  }
}
