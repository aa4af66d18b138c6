// FM synthesis, one note at a time. Its tables and every oscillator's numbers come with the song.

const FM_RATE = 32000;
const LONGEST_NOTE = 35; // seconds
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

// `bends` and `wheels` list times from the start of the note, each with its cents.
function synthesise(patch, held, seconds, bends, wheels) {
  const { modulationTurns, wheelHz } = song.chip;
  const states = patch.oscillators.map((oscillator) => ({
    oscillator,
    table: waveTable(oscillator.wave),
    phase: 0, pace: 0, gain: 0, rise: 0, last: 0, before: 0,
  }));
  const out = new Float32Array(Math.ceil(Math.min(seconds, LONGEST_NOTE) * FM_RATE));
  for (let i = 0, bend = 0, wheel = 0; i < out.length; i++) {
    if (i % BLOCK === 0) {
      const time = i / FM_RATE;
      while (bends[bend + 1]?.[0] <= time) bend++;
      while (wheels[wheel + 1]?.[0] <= time) wheel++;
      const cents = bends[bend][1] + wheels[wheel][1] * Math.sin(2 * Math.PI * wheelHz * time);
      const lfo = Math.sin(2 * Math.PI * patch.lfoHz * time);
      for (const state of states) {
        const { envelope, hz, tremolo, vibrato } = state.oscillator;
        const gain = envelopeGain(envelope, time + BLOCK / FM_RATE, held) * 10 ** ((-tremolo * (1 + lfo)) / 40);
        state.rise = (gain - state.gain) / BLOCK;
        state.pace = (hz / FM_RATE) * 2 ** ((cents + vibrato * lfo) / 1200);
      }
    }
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
