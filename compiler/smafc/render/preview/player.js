// Plays the song through Web Audio.

const LOOK_AHEAD = 1.5; // seconds; a hidden tab's timers run only once a second
const MOST_BUFFERS = 1500;
const LOWEST_HZ = 15; // Many FM voices lean to one side, and a filter takes that away.
const buffers = new Map();

function levelsAndRate(sound, note) {
  if (!sound.oscillators) return [levelsOf(sound.levels).map((level) => level * sound.gain), Math.max(sound.rate, 3000)];
  return "pcm" in sound ? [pcmLevels(sound, note), PCM_RATE] : [fmLevels(sound, note), FM_RATE];
}

// `note` is all else that a voice's sound depends on, as `Motion` takes it.
function bufferFor(number, note) {
  const sound = song.sounds[number];
  const name = sound.oscillators ? `${number} ${Object.values(note).join(" ")}` : number;
  if (!buffers.has(name)) {
    const [levels, sampleRate] = levelsAndRate(sound, note);
    const buffer = new AudioBuffer({ length: Math.max(levels.length, 1), sampleRate });
    buffer.copyToChannel(levels, 0);
    if (buffers.size >= MOST_BUFFERS) buffers.clear();
    buffers.set(name, buffer);
  }
  return buffers.get(name);
}

// Reads a list of times and values, in order of time.
class Course {
  constructor(changes) {
    Object.assign(this, { changes, next: 0 });
  }

  // The changes before this time that were not taken yet.
  take(until) {
    const first = this.next;
    while (this.changes[this.next]?.[0] < until) this.next++;
    return this.changes.slice(first, this.next);
  }

  // The values that hold during a note, with their times from its start.
  during(start, stop) {
    const { changes } = this;
    while (changes[this.next + 1]?.[0] <= start) this.next++;
    const found = [[0, changes[this.next][1]]];
    for (let i = this.next + 1; changes[i]?.[0] < stop; i++) found.push([changes[i][0] - start, changes[i][1]]);
    return found;
  }
}

// One part's notes and controls, from the song's time `from`, which sounds at the context's `at`.
class Strip {
  constructor(context, part, output, from, at) {
    Object.assign(this, { context, part, from, offset: at - from, nextNote: 0, inputs: new Map() });
    for (const name of ["gains", "pans", "bends", "wheels"]) this[name] = new Course(part[name]);
    this.panner = new StereoPannerNode(context);
    this.volume = new GainNode(context);
    this.fader = new GainNode(context);
    this.panner.connect(this.volume).connect(this.fader).connect(output);
  }

  // A sound with a place of its own goes past the channel's pan.
  inputFor(pan) {
    if (pan === null) return this.panner;
    if (!this.inputs.has(pan)) {
      this.inputs.set(pan, new StereoPannerNode(this.context, { pan }));
      this.inputs.get(pan).connect(this.volume);
    }
    return this.inputs.get(pan);
  }

  play([start, , release, , stop, gain, sound, pan, tunings = [[0, 0]]]) {
    const fadeFrom = Math.max(stop - song.chip.fadeSeconds, start);
    if (fadeFrom < this.from) return;
    const lasting = (until) => Math.ceil(200 * (until - start) - 0.01) / 200; // Rounded, so that more notes repeat.
    // Bend goes into the synthesis. Playing a buffer faster would shorten the note too.
    const buffer = bufferFor(sound, {
      held: lasting(release),
      seconds: lasting(stop),
      bends: this.bends.during(start, stop),
      wheels: this.wheels.during(start, stop),
      tunings,
    });
    const source = new AudioBufferSourceNode(this.context, { buffer });
    const level = new GainNode(this.context, { gain });
    level.gain.setValueAtTime(gain, fadeFrom + this.offset).linearRampToValueAtTime(0, stop + this.offset);
    source.connect(level).connect(this.inputFor(pan));
    source.start(Math.max(start, this.from) + this.offset, Math.max(this.from - start, 0));
    source.stop(stop + this.offset);
  }

  schedule(until) {
    for (const [course, parameter] of [[this.gains, this.volume.gain], [this.pans, this.panner.pan]]) {
      for (const [time, value] of course.take(until)) parameter.setValueAtTime(value, time <= this.from ? 0 : time + this.offset);
    }
    const { notes } = this.part;
    for (; notes[this.nextNote]?.[0] < until; this.nextNote++) this.play(notes[this.nextNote]);
  }
}

// One playing, from some time to the end, which silences everything as it does on a phone.
class Pass {
  constructor(context, output, from, at) {
    Object.assign(this, { from, at, endsAt: at + song.end - from });
    this.master = new GainNode(context, { gain: song.gain });
    this.master.gain.setTargetAtTime(0, this.endsAt, 0.005);
    this.master.connect(new BiquadFilterNode(context, { type: "highpass", frequency: LOWEST_HZ, Q: -3 })).connect(output);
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
