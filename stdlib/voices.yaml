# An FM voice for every General MIDI program (from 1) and drum key, for phones that have no
# instruments of their own. The operators' fields are those of a voice in a song. Unless the
# algorithm says otherwise, the first operator modulates the second.
#
# `kind` is what the tests expect when they synthesise the voice: it holds or fades while the key
# is down, at the pitch of the key; or it is noise, or a drum.

# Piano
piano:
  kind: fades
  programs: [1, 2, 3, 4]
  operators:
    - {multiple: 1, level: 29, decay: 4, sustain_level: 8, release: 6, feedback: 4}
    - {level: 2, decay: 3, sustain_level: 15, release: 7}
electric_piano:
  kind: fades
  programs: [5, 6]
  operators:
    - {multiple: 1, level: 34, decay: 5, sustain_level: 6, release: 6}
    - {level: 2, decay: 3, sustain_level: 15, release: 7, tremolo: 1}
harpsichord:
  kind: fades
  programs: [7, 8]
  operators:
    - {multiple: 3, level: 26, decay: 3, sustain_level: 4, release: 6, feedback: 5}
    - {level: 5, decay: 4, sustain_level: 15, release: 8}

# Chromatic percussion
celesta:
  kind: fades
  programs: [9, 11, 99]
  operators:
    - {multiple: 7, level: 38, decay: 7, sustain_level: 15, release: 6}
    - {level: 2, decay: 5, sustain_level: 15, release: 5}
glockenspiel:
  kind: fades
  programs: [10, 113]
  operators:
    - {multiple: 5, level: 32, decay: 5, sustain_level: 15, release: 5}
    - {level: 3, decay: 4, sustain_level: 15, release: 4}
vibraphone:
  kind: fades
  programs: [12]
  lfo: 1
  operators:
    - {multiple: 4, level: 38, decay: 6, sustain_level: 15, release: 6}
    - {level: 2, decay: 3, sustain_level: 15, release: 6, tremolo: 3}
marimba:
  kind: fades
  programs: [13, 109]
  operators:
    - {multiple: 4, level: 30, decay: 9, sustain_level: 15, release: 9}
    - {decay: 6, sustain_level: 15, release: 6}
xylophone:
  kind: fades
  programs: [14, 116]
  operators:
    - {multiple: 3, level: 27, decay: 9, sustain_level: 15, release: 9}
    - {decay: 7, sustain_level: 15, release: 7}
bell:
  kind: fades
  programs: [15, 114]
  operators:
    - {multiple: 6, level: 31, decay: 3, sustain_level: 15, release: 3}
    - {level: 3, decay: 3, sustain_level: 15, release: 4}

# Organ
organ:
  kind: holds
  programs: [17, 18, 19]
  algorithm: 1
  operators:
    - {multiple: 2, level: 12, attack: 12, release: 10}
    - {level: 7, attack: 12, release: 10}
pipe_organ:
  kind: holds
  programs: [20]
  operators:
    - {multiple: 2, level: 33, attack: 8, release: 6}
    - {level: 5, attack: 8, release: 6}
reed_organ:
  kind: holds
  programs: [21, 22, 23, 24, 110]
  operators:
    - {multiple: 1, level: 27, attack: 8, release: 8, feedback: 5}
    - {level: 6, attack: 8, release: 9}

# Guitar
nylon_guitar:
  kind: fades
  programs: [25, 47]
  operators:
    - {multiple: 1, level: 31, decay: 6, sustain_level: 7, release: 6}
    - {level: 1, decay: 4, sustain_level: 15, release: 7}
steel_guitar:
  kind: fades
  programs: [16, 26, 28]
  operators:
    - {multiple: 3, level: 32, decay: 5, sustain_level: 6, release: 6, feedback: 4}
    - {level: 3, decay: 4, sustain_level: 15, release: 7}
jazz_guitar:
  kind: fades
  programs: [27, 32]
  operators:
    - {multiple: 2, level: 36, decay: 6, sustain_level: 8, release: 6}
    - {level: 2, decay: 4, sustain_level: 15, release: 8}
pluck:
  kind: fades
  programs: [29, 46]
  operators:
    - {multiple: 1, level: 27, decay: 8, sustain_level: 15, release: 8}
    - {decay: 7, sustain_level: 15, release: 8}
driven_guitar:
  kind: holds
  programs: [30, 31, 85]
  operators:
    - {multiple: 1, level: 21, decay: 2, sustain_level: 1, release: 8, feedback: 6}
    - {level: 7, decay: 2, sustain_level: 2, release: 9}

# Bass
round_bass:
  kind: fades
  programs: [33, 34, 36]
  operators:
    - {multiple: 1, level: 28, decay: 5, sustain_level: 5, release: 7}
    - {decay: 3, sustain_level: 15, release: 9}
picked_bass:
  kind: fades
  programs: [35, 37, 38]
  operators:
    - {multiple: 1, level: 21, decay: 8, sustain_level: 4, release: 7, feedback: 4}
    - {level: 1, decay: 4, sustain_level: 15, release: 9}
synth_bass:
  kind: holds
  programs: [39, 40, 88]
  operators:
    - {multiple: 1, level: 22, decay: 7, sustain_level: 4, release: 8, feedback: 5}
    - {level: 2, decay: 5, sustain_level: 2, release: 9}

# Strings
violin:
  kind: holds
  programs: [41, 42, 111]
  lfo: 2
  operators:
    - {multiple: 1, level: 27, attack: 9, release: 6, feedback: 6}
    - {level: 5, attack: 7, release: 7, vibrato: 2}
cello:
  kind: holds
  programs: [43, 44]
  lfo: 1
  operators:
    - {multiple: 1, level: 26, attack: 8, release: 6, feedback: 5}
    - {level: 4, attack: 7, release: 7, vibrato: 1}
tremolo_strings:
  kind: holds
  programs: [45]
  lfo: 3
  operators:
    - {multiple: 1, level: 29, attack: 9, release: 6, feedback: 6}
    - {level: 4, attack: 7, release: 7, tremolo: 4}
timpani:
  kind: fades
  programs: [48, 117, 118, 119]
  operators:
    - {multiple: 1, level: 24, decay: 9, sustain_level: 15, release: 9, feedback: 5}
    - {decay: 5, sustain_level: 15, release: 5}

# Ensemble
strings:
  kind: holds
  programs: [49, 50, 51, 52]
  lfo: 1
  operators:
    - {multiple: 1, level: 30, attack: 7, release: 5, feedback: 6}
    - {level: 6, attack: 6, release: 6, vibrato: 1}
choir:
  kind: holds
  programs: [53, 54, 55, 86, 92]
  lfo: 1
  operators:
    - {multiple: 3, level: 45, attack: 7, release: 5}
    - {level: 4, attack: 6, release: 6, vibrato: 2}
hit:
  kind: fades
  programs: [56]
  operators:
    - {multiple: 1, level: 25, decay: 5, sustain_level: 15, release: 6, feedback: 6}
    - {level: 2, decay: 6, sustain_level: 15, release: 6}

# Brass
trumpet:
  kind: holds
  programs: [57, 58, 62, 63, 64]
  operators:
    - {multiple: 1, level: 24, attack: 7, decay: 6, sustain_level: 1, release: 8, feedback: 5}
    - {level: 4, attack: 9, release: 9}
muted_trumpet:
  kind: holds
  programs: [60]
  operators:
    - {multiple: 2, level: 22, attack: 8, release: 8, feedback: 4}
    - {level: 8, attack: 9, release: 9}
horn:
  kind: holds
  programs: [59, 61]
  operators:
    - {multiple: 1, level: 30, attack: 6, release: 7, feedback: 3}
    - {level: 2, attack: 8, release: 8}

# Reed
saxophone:
  kind: holds
  programs: [65, 66, 67, 68]
  lfo: 1
  operators:
    - {multiple: 1, level: 25, attack: 9, release: 8, feedback: 6}
    - {level: 4, attack: 8, release: 9, vibrato: 1}
oboe:
  kind: holds
  programs: [69, 70, 71, 112]
  operators:
    - {multiple: 2, level: 28, attack: 10, release: 8}
    - {level: 5, attack: 9, release: 9}
clarinet:
  kind: holds
  programs: [72]
  operators:
    - {multiple: 2, level: 34, attack: 9, release: 8, feedback: 3}
    - {level: 3, attack: 8, release: 9}

# Pipe
flute:
  kind: holds
  programs: [73, 74, 75]
  lfo: 1
  operators:
    - {multiple: 1, level: 42, attack: 8, release: 7}
    - {level: 2, attack: 7, release: 8, tremolo: 1}
pan_flute:
  kind: holds
  programs: [76, 77, 78, 83, 84]
  operators:
    - {multiple: 2, level: 33, decay: 8, sustain_level: 4, release: 7, feedback: 7}
    - {level: 2, attack: 8, release: 8}
whistle:
  kind: holds
  programs: [79, 80, 124]
  lfo: 2
  operators:
    - {multiple: 1, level: 58, release: 7}
    - {level: 2, attack: 8, release: 8, vibrato: 2}

# Synth lead
square:
  kind: holds
  programs: [81]
  operators:
    - {multiple: 2, level: 32, release: 9, feedback: 5}
    - {level: 6, release: 10}
sawtooth:
  kind: holds
  programs: [82, 87]
  operators:
    - {multiple: 1, level: 25, release: 9, feedback: 6}
    - {level: 6, release: 10}

# Synth pad
warm_pad:
  kind: holds
  programs: [90, 93, 95]
  lfo: 0
  operators:
    - {multiple: 1, level: 36, attack: 5, release: 4, feedback: 4}
    - {level: 5, attack: 5, release: 5, vibrato: 1}
bright_pad:
  kind: holds
  programs: [89, 91, 94, 96]
  operators:
    - {multiple: 2, level: 30, attack: 4, release: 4, feedback: 3}
    - {level: 6, attack: 6, release: 5}

# Synth effects
shimmer:
  kind: holds
  programs: [97, 98, 100, 101, 102, 103, 104]
  lfo: 1
  operators:
    - {multiple: 5, level: 34, decay: 4, sustain_level: 4, release: 4, tremolo: 3}
    - {level: 5, attack: 8, decay: 4, sustain_level: 2, release: 5}

# Ethnic
sitar:
  kind: fades
  programs: [105]
  operators:
    - {multiple: 3, level: 25, attack: 8, decay: 3, sustain_level: 6, release: 5, feedback: 5}
    - {level: 4, decay: 4, sustain_level: 15, release: 6}
koto:
  kind: fades
  programs: [106, 107, 108]
  operators:
    - {multiple: 3, level: 28, decay: 7, sustain_level: 8, release: 6, feedback: 3}
    - {level: 1, decay: 5, sustain_level: 15, release: 6}

# Percussive
steel_drum:
  kind: fades
  programs: [115]
  operators:
    - {multiple: 2, level: 30, attack: 10, decay: 6, sustain_level: 15, release: 6}
    - {level: 1, attack: 11, decay: 5, sustain_level: 15, release: 5}
swell:
  kind: noise
  programs: [120]
  operators:
    - {multiple: 15, release: 1, feedback: 7}
    - {level: 10, attack: 3, release: 10}

# Sound effects
scrape:
  kind: noise
  programs: [121, 128]
  operators:
    - {multiple: 15, release: 1, feedback: 7}
    - {level: 6, decay: 6, sustain_level: 15, release: 6}
wind:
  kind: noise
  programs: [122, 123, 126, 127]
  lfo: 3
  operators:
    - {multiple: 15, release: 1, feedback: 7}
    - {level: 14, attack: 5, release: 6, tremolo: 3}
telephone:
  kind: holds
  programs: [125]
  lfo: 3
  operators:
    - {multiple: 4, level: 32, release: 9}
    - {level: 4, release: 9, tremolo: 4}

# Drums. Each is played at its own key's pitch, and rings out however short its note is.
kick:
  kind: drum
  keys: [35, 36, 86, 87]
  operators:
    - {multiple: 1, level: 14, decay: 10, sustain_level: 15, release: 10}
    - {decay: 7, sustain_level: 15, release: 7}
snare:
  kind: drum
  keys: [38, 40]
  operators:
    - {multiple: 12, level: 6, release: 1, feedback: 7}
    - {multiple: 2, level: 3, decay: 7, sustain_level: 15, release: 7}
clap:
  kind: drum
  keys: [28, 29, 30, 39]
  operators:
    - {multiple: 15, release: 1, feedback: 7}
    - {multiple: 4, level: 5, attack: 11, decay: 8, sustain_level: 15, release: 8}
click:
  kind: drum
  keys: [27, 31, 32, 33, 37, 85]
  octave: 1
  operators:
    - {multiple: 15, level: 20, decay: 11, sustain_level: 15, release: 11, feedback: 5}
    - {multiple: 6, level: 4, decay: 10, sustain_level: 15, release: 10}
tom:
  kind: drum
  keys: [41, 43, 45, 47, 48, 50]
  operators:
    - {multiple: 1, level: 24, decay: 9, sustain_level: 15, release: 9, feedback: 6}
    - {level: 1, decay: 6, sustain_level: 15, release: 6}
hihat:
  kind: drum
  keys: [42, 44, 69, 70, 73, 82]
  octave: 1
  operators:
    - {multiple: 15, release: 1, feedback: 7}
    - {multiple: 15, level: 14, decay: 9, sustain_level: 15, release: 9}
open_hihat:
  kind: drum
  keys: [46, 54, 58, 74, 83]
  octave: 1
  operators:
    - {multiple: 15, release: 1, feedback: 7}
    - {multiple: 15, level: 14, decay: 6, sustain_level: 15, release: 6}
crash:
  kind: drum
  keys: [49, 52, 55, 57]
  octave: 1
  operators:
    - {multiple: 15, release: 1, feedback: 7}
    - {multiple: 12, level: 9, decay: 5, sustain_level: 15, release: 5}
ride:
  kind: drum
  keys: [51, 53, 59, 84]
  octave: 1
  operators:
    - {multiple: 7, level: 8, decay: 2, sustain_level: 15, release: 2, feedback: 4}
    - {multiple: 15, level: 16, decay: 5, sustain_level: 15, release: 5}
cowbell:
  kind: drum
  keys: [34, 56, 67, 68]
  operators:
    - {multiple: 2, level: 30, decay: 7, sustain_level: 15, release: 7}
    - {multiple: 3, level: 6, decay: 7, sustain_level: 15, release: 7}
conga:
  kind: drum
  keys: [60, 61, 62, 63, 64, 65, 66, 78, 79]
  operators:
    - {multiple: 2, level: 30, decay: 10, sustain_level: 15, release: 10}
    - {level: 2, decay: 8, sustain_level: 15, release: 8}
wood_block:
  kind: drum
  keys: [75, 76, 77]
  operators:
    - {multiple: 3, level: 32, decay: 11, sustain_level: 15, release: 11}
    - {level: 3, decay: 9, sustain_level: 15, release: 9}
drum_whistle:
  kind: drum
  keys: [71, 72]
  octave: 1
  operators:
    - {multiple: 1, level: 56, release: 7}
    - {multiple: 2, level: 10, attack: 10, decay: 6, sustain_level: 15, release: 7}
triangle:
  kind: drum
  keys: [80, 81]
  operators:
    - {multiple: 7, level: 34, decay: 5, sustain_level: 15, release: 5}
    - {multiple: 5, level: 14, decay: 5, sustain_level: 15, release: 5}
