# The styles of `follow`. A pattern starts again in each bar, or with `restart` on each chord.
#
# step: a note value, `beat` (the time signature's lower number), or `chord` (as long as it lasts).
# pattern: chord, bass, fifth, low_bass, low_fifth, high_bass, rest, or n for the chord's nth note.
# loop_from: the step to go back to when the pattern is shorter than the bar.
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
