// FM synthesis, one note at a time, after the model of Yamaha's OPL chips.

const FM_RATE = 32000;
const MULTIPLES = [0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 10, 12, 12, 15, 15];
const LFO_HZ = [1.8, 4, 5.9, 7];
const SILENT_DB = 72;
const LONGEST_NOTE = 30;
const LONGEST_RELEASE = 3;
const BLOCK = 16; // samples between steps of an envelope
// For each algorithm: the operators that modulate each one, and those that are heard.
const ALGORITHMS = [
  { into: [[], [0]], heard: [1] },
  { into: [[], []], heard: [0, 1] },
  { into: [[], [], [], []], heard: [0, 1, 2, 3] },
  { into: [[], [], [1], [0, 2]], heard: [3] },
  { into: [[], [0], [1], [2]], heard: [3] },
  { into: [[], [0], [], [2]], heard: [1, 3] },
  { into: [[], [], [1], [2]], heard: [0, 3] },
  { into: [[], [], [1], []], heard: [0, 2, 3] },
];

// A wave's high bits choose a curve, and its low bits how that curve is folded.
const CURVES = [
  (x) => Math.sin(2 * Math.PI * x),
  (x) => Math.max(-1, Math.min(1, 1.5 * Math.sin(2 * Math.PI * x))),
  (x) => Math.asin(Math.sin(2 * Math.PI * x)) / (Math.PI / 2),
  (x) => 2 * ((x + 0.5) % 1) - 1,
];
const FOLDS = [
  (f, x) => f(x),
  (f, x) => (x < 0.5 ? f(x) : 0),
  (f, x) => f(x % 0.5),
  (f, x) => (x % 0.5 < 0.25 ? f(x % 0.5) : 0),
  (f, x) => (x < 0.5 ? f(2 * x) : 0),
  (f, x) => (x < 0.5 ? f((2 * x) % 0.5) : 0),
  (f, x) => (x < 0.5 ? 1 : -1),
  (f, x) => (x < 0.5 ? 2 ** (-32 * x) : -(2 ** (32 * (x - 1)))),
];
const WAVE_SIZE = 4096;
const WAVES = [];

function waveTable(wave) {
  const level = (_, i) => FOLDS[wave & 7](CURVES[wave >> 3], i / WAVE_SIZE);
  WAVES[wave] ??= Float32Array.from({ length: WAVE_SIZE }, level);
  return WAVES[wave];
}

// At rate 15 an attack is instant, and at rate 0 it never starts.
function attackSeconds(rate) {
  if (rate === 15) return 0;
  if (rate === 0) return Infinity;
  return 2.826 / 2 ** (rate - 1);
}

// Gives the operator's attenuation in dB at any time.
function envelope(op, key, held) {
  const faster = op.key_scale_rate ? 2 ** ((key - 36) / 24) : 1;
  const slope = (rate) => (rate ? (96 / 39.28) * 2 ** (rate - 1) * faster : 0);
  const rise = attackSeconds(op.attack) / faster;
  const floor = op.sustain_level === 15 ? 93 : 3 * op.sustain_level;
  const reached = rise + (floor ? floor / slope(op.decay) : 0);
  const level = 0.75 * op.level + [0, 3, 1.5, 6][op.key_scale_level] * Math.max(0, (key - 48) / 12);
  const down = (t) => {
    if (t < rise) return -20 * Math.log10(t / rise + 1e-6);
    return t < reached ? (t - rise) * slope(op.decay) : floor + (t - reached) * slope(op.sustain_rate);
  };
  const released = (t) => down(held) + (t - held) * slope(op.release);
  return (t) => level + (t < held || op.ignore_release ? down(t) : released(t));
}

// `bends` lists times from the start of the note, each with its cents.
function synthesise(voice, key, held, bends) {
  const { into, heard } = ALGORITHMS[voice.algorithm];
  const hz = 440 * 2 ** ((key - 69) / 12 + voice.octave);
  const ops = voice.operators.map((op) => ({
    op,
    table: waveTable(op.wave),
    attenuation: envelope(op, key, held),
    step: (hz * MULTIPLES[op.multiple] * 2 ** (((op.detune & 3) * (op.detune & 4 ? -1 : 1)) / 1200)) / FM_RATE,
    feedback: op.feedback && 2 ** op.feedback / 128,
    phase: 0, last: 0, before: 0, gain: 0, pace: 0,
  }));
  const out = new Float32Array(Math.ceil((Math.min(held, LONGEST_NOTE) + LONGEST_RELEASE) * FM_RATE));
  for (let i = 0, bend = 0; i < out.length; i++) {
    if (i % BLOCK === 0) {
      const t = i / FM_RATE;
      if (t > Math.min(held, 3) && heard.every((n) => ops[n].attenuation(t) > SILENT_DB)) return out.slice(0, i);
      while (bends[bend + 1]?.[0] <= t) bend++;
      const lfo = Math.sin(2 * Math.PI * LFO_HZ[voice.lfo] * t);
      for (const o of ops) {
        const tremolo = o.op.tremolo && 0.65 * 2 ** (o.op.tremolo - 1) * (1 + lfo);
        o.gain = 10 ** (-(o.attenuation(t) + tremolo) / 20);
        const vibrato = o.op.vibrato && 3.4 * 2 ** (o.op.vibrato - 1) * lfo;
        o.pace = o.step * 2 ** ((bends[bend][1] + vibrato) / 1200);
      }
    }
    for (let n = 0; n < ops.length; n++) {
      const o = ops[n];
      let turns = o.phase + o.feedback * (o.last + o.before);
      for (const from of into[n]) turns += 4 * ops[from].last;
      o.before = o.last;
      o.last = o.gain * o.table[Math.floor(turns * WAVE_SIZE) & (WAVE_SIZE - 1)];
      o.phase = (o.phase + o.pace) % 1;
    }
    for (const n of heard) out[i] += ops[n].last;
  }
  return out;
}
