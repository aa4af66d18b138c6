// Plays a PCM voice's wave, one note at a time.

const PCM_RATE = 48000; // No note is faster, unless it is bent.
const pcmTables = new Map();

function pcmTable(number) {
  if (!pcmTables.has(number)) pcmTables.set(number, levelsOf(song.pcmWaves[number].levels));
  return pcmTables.get(number);
}

function pcmLevels(patch, note) {
  const { loop, end } = song.pcmWaves[patch.pcm];
  const table = pcmTable(patch.pcm);
  const motion = new Motion(patch, note, PCM_RATE);
  const state = { oscillator: patch.oscillators[0], pace: 0, gain: 0, rise: 0 };
  const out = new Float32Array(motion.length);
  for (let i = 0, place = 0; i < out.length; i++) {
    if (i % BLOCK === 0) motion.steer([state], i);
    if (place >= end) {
      if (loop === end) break;
      place = loop + ((place - loop) % (end - loop));
    }
    const sample = Math.floor(place);
    out[i] = state.gain * (table[sample] + (place - sample) * (table[sample + 1] - table[sample]));
    place += state.pace;
    state.gain += state.rise;
  }
  return out;
}
