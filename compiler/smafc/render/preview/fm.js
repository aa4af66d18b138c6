// FM synthesis, one note at a time. Its tables and every oscillator's numbers come with the song.

const FM_RATE = 32000;
const LONGEST_NOTE = 35; // seconds
const LONGEST_SLUR = 330; // A whole tune may be one slur.
const BLOCK = 16; // samples between steps of an envelope
const waveTables = new Map();

const bytesOf = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
const levelsOf = (base64) => Float32Array.from(new Int16Array(bytesOf(base64).buffer), (level) => level / 32767);

function waveTable(wave) {
  if (!waveTables.has(wave)) waveTables.set(wave, levelsOf(song.chip.waves[wave]));
  return waveTables.get(wave);
}

function envelopeGain(envelope, time, held) {
  const pressed = envelope.ignores_release ? time : Math.min(time, held);
  const falling = Math.max(pressed - envelope.attack_seconds, 0);
  const decaying = Math.min(falling, envelope.decay_seconds);
  const fallen = envelope.decay * decaying + envelope.sustain * (falling - decaying) + envelope.release * (time - pressed);
  return Math.min(pressed / envelope.attack_seconds, 1) * 10 ** (-(envelope.level + fallen) / 20);
}

// How a note's oscillators move. `note` has `held` and `seconds`, and `bends`, `wheels` and `tunings`,
// which list times from its start, each with its cents.
class Motion {
  constructor(patch, note, rate) {
    Object.assign(this, { patch, note, rate, places: { bends: 0, wheels: 0, tunings: 0 } });
    const longest = note.tunings.length > 1 ? LONGEST_SLUR : LONGEST_NOTE;
    this.length = Math.ceil(Math.min(note.seconds, longest) * rate);
  }

  cents(name, time) {
    const changes = this.note[name];
    while (changes[this.places[name] + 1]?.[0] <= time) this.places[name]++;
    return changes[this.places[name]][1];
  }

  // Sets each state's `pace` and `rise` for the block that starts at this sample.
  steer(states, sample) {
    const { patch, note, rate } = this;
    const time = sample / rate;
    const wheel = this.cents("wheels", time) * Math.sin(2 * Math.PI * song.chip.wheelHz * time);
    const cents = this.cents("bends", time) + this.cents("tunings", time) + wheel;
    const lfo = Math.sin(2 * Math.PI * patch.lfoHz * time);
    for (const state of states) {
      const { envelope, hz, tremolo, vibrato } = state.oscillator;
      const gain = envelopeGain(envelope, time + BLOCK / rate, note.held) * 10 ** ((-tremolo * (1 + lfo)) / 40);
      state.rise = (gain - state.gain) / BLOCK;
      state.pace = (hz / rate) * 2 ** ((cents + vibrato * lfo) / 1200);
    }
  }
}

function fmLevels(patch, note) {
  const { modulationTurns } = song.chip;
  const motion = new Motion(patch, note, FM_RATE);
  const states = patch.oscillators.map((oscillator) => ({
    oscillator,
    table: waveTable(oscillator.wave),
    phase: 0, pace: 0, gain: 0, rise: 0, last: 0, before: 0,
  }));
  const out = new Float32Array(motion.length);
  for (let i = 0; i < out.length; i++) {
    if (i % BLOCK === 0) motion.steer(states, i);
    for (const state of states) {
      const { oscillator, table } = state;
      let turns = state.phase + (oscillator.feedback * (state.last + state.before)) / 2;
      for (const modulator of oscillator.modulators) turns += modulationTurns * states[modulator].last;
      state.before = state.last;
      state.last = state.gain * table[Math.round(turns * table.length) & (table.length - 1)];
      if (oscillator.heard) out[i] += state.last - state.gain * oscillator.offset;
      state.phase = (state.phase + state.pace) % 1;
      state.gain += state.rise;
    }
  }
  return out;
}
