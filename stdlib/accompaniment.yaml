# The styles of `follow`. A pattern starts again in each bar, or with `restart` on each chord.
#
# step: a note value, `beat` (the time signature's lower number), `half_beat`, or `chord` (as long
#   as it lasts).
# pattern: chord, bass, fifth, low_bass, low_fifth, high_bass, rest, or n for the chord's nth note.
#   low_chord is at most four notes, from the G below the octave's C. hold lengthens the step before.
# loop_from: the step to go back to when the pattern is shorter than the bar.
# on_change: what a new chord starts with, wherever it falls in the pattern.
# steady: a chord that is a little early or late, as in a recording, counts as on time.
# triple, compound: what is different in bars of three beats, and of six, nine or twelve.
block: {about: the whole chord held for as long as it lasts, step: chord, pattern: [chord]}
pulse: {about: the whole chord on every beat, step: beat, pattern: [chord]}
offbeat: {about: the whole chord between the beats, step: 8, pattern: [rest, chord]}
arpeggio: {about: up the chord and down again in eighths, step: 8, restart: true, pattern: [1, 2, 3, 4, 5, 4, 3, 2]}
alberti: {about: low - high - middle - high in eighths, step: 8, restart: true, pattern: [1, 3, 2, 3]}
waltz: {about: a low bass note and then chords, step: beat, pattern: [low_bass, chord], loop_from: 2}
march: {about: bass and chord in turn, step: 4, pattern: [low_bass, chord, low_fifth, chord]}
root_bass: {about: the bass note held for as long as its chord lasts, step: chord, pattern: [bass]}
fifth_bass: {about: the bass note and the fifth in halves, step: 2, restart: true, pattern: [bass, fifth]}
walking_bass: {about: the chord's notes in quarters, step: 4, restart: true, pattern: [bass, 2, 3, 2]}
rock_bass: {about: the bass note in eighths, step: 8, pattern: [bass]}
octave_bass: {about: the bass note and its octave in eighths, step: 8, pattern: [bass, high_bass]}

# The players of bands.yaml.
pad:
  about: a low chord held for as long as it lasts
  steady: true
  step: chord
  pattern: [low_chord]
pop_chords:
  about: low chords on the beat with a push before the third
  steady: true
  on_change: low_chord
  step: 8
  pattern: [low_chord, hold, hold, low_chord, hold, hold, low_chord, hold]
  triple: {step: beat, pattern: [low_chord, hold, low_chord]}
  compound: {step: beat, pattern: [low_chord, hold, hold, low_chord, hold, low_chord]}
strum:
  about: low chords long - short - short
  steady: true
  on_change: low_chord
  step: 8
  pattern: [low_chord, hold, low_chord, low_chord]
  triple: {step: half_beat, pattern: [low_chord, hold, low_chord, low_chord, low_chord, hold]}
  compound: {step: beat, pattern: [low_chord, hold, low_chord]}
comping:
  about: a low chord on every quarter
  steady: true
  on_change: low_chord
  step: 4
  pattern: [low_chord]
  triple: {step: beat}
  compound: {step: beat, pattern: [low_chord, hold, hold]}
afterbeat:
  about: low chords between the notes of oom_bass
  steady: true
  step: half_beat
  pattern: [rest, low_chord]
  triple: {step: beat, pattern: [rest, low_chord, low_chord]}
  compound: {step: beat, pattern: [rest, low_chord, low_chord]}
broken:
  about: the chord's notes one by one in eighths
  steady: true
  on_change: 1
  step: 8
  pattern: [1, 3, 4, 2, 3, 4, 3, 2]
  triple: {step: half_beat, pattern: [1, 3, 4, 2, 4, 3]}
  compound: {step: beat, pattern: [1, 2, 3, 4, 3, 2]}
pop_bass:
  about: the bass note with a push into the fifth
  steady: true
  on_change: bass
  step: 8
  pattern: [bass, hold, hold, bass, fifth, hold, hold, fifth]
  triple: {step: half_beat, pattern: [bass, hold, hold, hold, hold, fifth]}
  compound: {step: beat, pattern: [bass, hold, bass, fifth, hold, hold]}
slow_bass:
  about: the bass note held and struck again late in the bar
  steady: true
  on_change: bass
  step: 4
  pattern: [bass, hold, hold, bass]
  triple: {step: beat, pattern: [bass, hold, hold]}
  compound: {step: beat, pattern: [bass, hold, hold, hold, hold, bass]}
driving_bass:
  about: the bass note on every eighth
  steady: true
  step: 8
  pattern: [bass]
  triple: {step: half_beat}
  compound: {step: beat}
swing_bass:
  about: a walk through the chord from the bass note
  steady: true
  on_change: bass
  step: 4
  pattern: [bass, 2, fifth, 2]
  triple: {step: beat}
  compound: {step: beat, pattern: [bass, hold, hold, fifth, hold, hold]}
oom_bass:
  about: the bass note and the fifth in turn on the strong beats
  steady: true
  on_change: bass
  step: beat
  pattern: [bass, fifth]
  triple: {pattern: [bass, hold, rest]}
  compound: {pattern: [bass, hold, hold, fifth, hold, hold]}
