// Plays the song through Web Audio.

const LOOK_AHEAD = 1.5; // seconds; a hidden tab's timers run only once a second
const HEADROOM = 0.4;
const MOST_BUFFERS = 1500;
const buffers = new Map();

const bytesOf = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
const squared = (value) => (value / 127) ** 2;

function bufferFor(number, pitch, held, bends) {
  const sound = song.sounds[number];
  const name = sound.operators ? `${number} ${pitch} ${held.toFixed(2)} ${bends}` : number;
  if (!buffers.has(name)) {
    const levels = sound.operators
      ? synthesise(sound, pitch, held, bends)
      : Float32Array.from(new Int16Array(bytesOf(sound.levels).buffer), (level) => level / 16384);
    const sampleRate = sound.operators ? FM_RATE : Math.max(sound.rate, 3000);
    const buffer = new AudioBuffer({ length: Math.max(levels.length, 1), sampleRate });
    buffer.copyToChannel(levels, 0);
    if (buffers.size >= MOST_BUFFERS) buffers.clear();
    buffers.set(name, buffer);
  }
  return buffers.get(name);
}

// One part's notes and controls, from the song's time `from`, which sounds at the context's `at`.
class Strip {
  constructor(context, part, output, from, at) {
    Object.assign(this, { context, part, from, offset: at - from, nextNote: 0, nextControl: 0, bend: 0 });
    const volume = new GainNode(context, { gain: squared(100) });
    const pan = new StereoPannerNode(context);
    this.vibrato = new GainNode(context, { gain: 0 });
    this.input = new GainNode(context);
    this.fader = new GainNode(context);
    this.lfo = new OscillatorNode(context, { frequency: 5.9 });
    this.input.connect(volume).connect(pan).connect(this.fader).connect(output);
    this.lfo.connect(this.vibrato);
    this.modulated = part.controls.some(([, name, value]) => value && name === "modulation");
    this.targets = {
      volume: [volume.gain, squared],
      expression: [this.input.gain, squared],
      pan: [pan.pan, (value) => Math.max(value - 64, -63) / 63],
      modulation: [this.vibrato.gain, (value) => value * 0.3],
    };
    this.lfo.start();
  }

  // Bend goes into the synthesis. Playing a buffer faster would shorten the note too.
  bendsDuring(start, end) {
    const { bends } = this.part;
    while (bends[this.bend + 1]?.[0] <= start) this.bend++;
    const found = [[0, bends[this.bend][1]]];
    for (let i = this.bend + 1; bends[i]?.[0] < end + LONGEST_RELEASE; i++) found.push([bends[i][0] - start, bends[i][1]]);
    return found;
  }

  schedule(until) {
    const { notes, controls } = this.part;
    for (; controls[this.nextControl]?.[0] < until; this.nextControl++) {
      const [time, name, value] = controls[this.nextControl];
      const [parameter, convert] = this.targets[name];
      parameter.setValueAtTime(convert(value), time <= this.from ? 0 : time + this.offset);
    }
    for (; notes[this.nextNote]?.[0] < until; this.nextNote++) {
      const [start, , end, , pitch, velocity, sound] = notes[this.nextNote];
      if (start < this.from && (end <= this.from || start < song.start)) continue;
      const buffer = bufferFor(sound, pitch, end - start, this.bendsDuring(start, end));
      const source = new AudioBufferSourceNode(this.context, { buffer });
      source.connect(new GainNode(this.context, { gain: squared(velocity) })).connect(this.input);
      source.start(Math.max(start, this.from) + this.offset, Math.max(this.from - start, 0));
      if (!song.sounds[sound].operators) source.stop(end + this.offset);
      else if (this.modulated) {
        this.vibrato.connect(source.detune);
        source.onended = () => this.vibrato.disconnect(source.detune);
      }
    }
  }
}

// One playing, from some time to the end, which silences everything as it does on a phone.
class Pass {
  constructor(context, output, from, at) {
    Object.assign(this, { from, at, endsAt: at + song.end - from });
    this.master = new GainNode(context, { gain: HEADROOM * squared(song.masterVolume) });
    this.master.gain.setTargetAtTime(0, this.endsAt, 0.005);
    this.master.connect(output);
    this.strips = song.parts.map((part) => new Strip(context, part, this.master, from, at));
  }

  schedule(until, audible) {
    this.strips.forEach((strip, i) => {
      strip.fader.gain.value = Number(audible(i));
      strip.schedule(Math.min(until - this.at + this.from, song.end));
    });
  }

  close() {
    this.master.disconnect();
    for (const strip of this.strips) strip.lfo.stop();
  }
}

// The transport: play, pause, seek and loop, and which parts are heard.
class Player {
  constructor() {
    Object.assign(this, { paused: song.start, passes: [], looping: false, muted: new Set(), soloed: new Set() });
    this.audible = (i) => (this.soloed.size ? this.soloed.has(i) : !this.muted.has(i));
    setInterval(() => this.update(), 50);
  }

  get playing() {
    return this.passes.length > 0;
  }

  get time() {
    const [pass] = this.passes;
    return pass ? Math.min(pass.from + Math.max(this.context.currentTime - pass.at, 0), song.end) : this.paused;
  }

  play() {
    this.context ??= new AudioContext();
    this.limiter ??= new DynamicsCompressorNode(this.context, { threshold: -4, knee: 2, ratio: 20 });
    this.limiter.connect(this.context.destination);
    this.context.resume();
    const from = this.paused < song.end ? this.paused : song.start;
    this.passes = [new Pass(this.context, this.limiter, from, this.context.currentTime + 0.15)];
    this.passes[0].schedule(this.passes[0].at + 0.2, this.audible);
  }

  pause() {
    this.paused = this.time;
    for (const pass of this.passes.splice(0)) pass.close();
  }

  seek(time) {
    const wasPlaying = this.playing;
    this.pause();
    this.paused = Math.max(song.start, Math.min(time, song.end));
    if (wasPlaying && this.paused < song.end) this.play();
  }

  update() {
    if (!this.playing) return;
    const now = this.context.currentTime;
    const { endsAt } = this.passes.at(-1);
    if (!this.looping) for (const pass of this.passes.splice(1)) pass.close();
    else if (endsAt < now + LOOK_AHEAD) this.passes.push(new Pass(this.context, this.limiter, song.start, endsAt));
    for (const pass of this.passes) pass.schedule(now + LOOK_AHEAD, this.audible);
    if (now > this.passes[0].endsAt) {
      this.paused = song.start;
      this.passes.shift().close();
    }
  }

  // The first seconds as an AudioBuffer, with no loudspeaker.
  render(seconds) {
    const context = new OfflineAudioContext(2, Math.ceil(seconds * FM_RATE), FM_RATE);
    new Pass(context, context.destination, song.start, 0).schedule(seconds, this.audible);
    return context.startRendering();
  }
}
