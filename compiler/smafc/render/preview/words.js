// A MIDI file's karaoke lines: a band for each singer, with count-in, wipe, ruby and chords.

const SOLO_ROWS = 3;
const DUET_ROWS = 2;
const READY_SECONDS = 3; // A line is dim until this long before it is sung.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children); // Strings become text nodes, so a song's text is never markup.
  return made;
}

// A syllable with ruby and no text carries on the one before it.
function groupsOf(line) {
  const groups = [];
  for (const syllable of line.syllables) {
    const last = groups.at(-1);
    if (last && syllable.ruby && !syllable.text) {
      Object.assign(last, { end: syllable.end, ruby: last.ruby + syllable.ruby, after: syllable.after });
    } else groups.push({ ...syllable });
  }
  return groups;
}

// One singer's lines on show, and how far each of their syllables is wiped.
class Band {
  constructor(lines, rows) {
    Object.assign(this, { lines, rows: Math.min(rows, lines.length), first: null, wipes: [], shown: [] });
    this.countIn = element("span", { className: "count-in" });
    this.box = element("div", { className: "band" });
  }

  line(line) {
    const groups = groupsOf(line);
    const row = element("p", { className: `${line.singer} ${groups.some((group) => group.ruby) ? "glossed" : ""}` });
    groups.forEach((group, i) => {
      const wiped = (text) => {
        const span = element("span", { className: "wiped" }, text);
        if (line.sung) this.wipes.push([span, group]);
        return span;
      };
      const until = groups[i + 1]?.start ?? group.end;
      const chords = song.chords.filter(([time]) => time >= group.start - 0.01 && time < until - 0.01);
      const text = group.ruby ? element("ruby", {}, wiped(group.text), element("rt", {}, wiped(group.ruby))) : wiped(group.text);
      const chord = element("span", { className: "chord" }, chords.map(([, name]) => name).join(" "));
      row.append(element("span", { className: "syllable" }, chord, text, wiped(group.after)));
    });
    return row;
  }

  // A line keeps its row until it has been sung, so that the words never move under the eye.
  show(first) {
    Object.assign(this, { first, wipes: [], shown: [] });
    const rows = Array.from({ length: this.rows }, () => element("p"));
    this.lines.slice(first, first + this.rows).forEach((line, ahead) => {
      const row = this.line(line);
      this.shown.push([row, line]);
      if (!ahead) row.prepend(this.countIn);
      rows[(first + ahead) % this.rows] = row;
    });
    this.box.replaceChildren(...rows);
  }

  drawCountIn(time) {
    const counting = this.lines.find(({ countIn }) => countIn[0] <= time && time < countIn.at(-1));
    const left = counting?.countIn.filter((beat) => beat > time) ?? [];
    if (left.length !== this.countIn.childElementCount) this.countIn.replaceChildren(...left.map(() => element("span")));
  }

  draw(time) {
    const waiting = this.lines.findIndex((line) => line.syllables.at(-1).end > time);
    const first = waiting < 0 ? this.lines.length - 1 : waiting;
    if (first !== this.first) this.show(first);
    this.drawCountIn(time);
    for (const [row, line] of this.shown) row.classList.toggle("coming", time < line.syllables[0].start - READY_SECONDS);
    for (const [span, { start, end }] of this.wipes) {
      const share = (time - start) / Math.max(end - start, 0.01);
      span.style.setProperty("--done", `${Math.round(100 * Math.max(0, Math.min(share, 1)))}%`);
    }
  }
}

// All the singers' bands.
class Words {
  constructor(box) {
    const rows = song.bands.length > 1 ? DUET_ROWS : SOLO_ROWS;
    this.bands = song.bands.map((lines) => new Band(lines, rows));
    box.append(...this.bands.map((band) => band.box));
    box.style.setProperty("--rows", this.bands.reduce((sum, band) => sum + band.rows, 0));
  }

  draw(time) {
    for (const band of this.bands) band.draw(time);
  }
}
