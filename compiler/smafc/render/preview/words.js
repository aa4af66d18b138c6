// A MIDI file's karaoke lines: the one being sung and the next, with wipe, ruby and chords.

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

// The two lines on show, and how far each of their syllables is wiped.
class Words {
  constructor(box) {
    Object.assign(this, { box, first: null, wipes: [] });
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

  draw(time) {
    const waiting = song.lines.findIndex((line) => line.syllables.at(-1).end > time);
    const first = waiting < 0 ? song.lines.length - 1 : waiting;
    if (first !== this.first) {
      Object.assign(this, { first, wipes: [] });
      this.box.replaceChildren(...song.lines.slice(first, first + 2).map((line) => this.line(line)));
    }
    for (const [span, { start, end }] of this.wipes) {
      const share = (time - start) / Math.max(end - start, 0.01);
      span.style.setProperty("--done", `${Math.round(100 * Math.max(0, Math.min(share, 1)))}%`);
    }
  }
}
