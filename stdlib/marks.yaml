# The marks in a note's round brackets. A note value is 1/n of a whole note.

# The percentage of its length that the note sounds.
length:
  staccato: 50
  staccatissimo: 25
  tenuto: 100

# What is added to the note's velocity.
stress:
  accent: 20
  marcato: 30

signs: {".": staccato, "!": staccatissimo, "-": tenuto, ">": accent, "^": marcato}

# notes: 0 is the note itself, 1 the letter above and -1 the letter below.
# step: the note value of each but the last, which takes the rest.
# repeats: the notes come round again for as long as there is time.
ornaments:
  trill: {notes: [0, 1], step: 32, repeats: true}
  mordent: {notes: [0, -1, 0], step: 32}
  prall: {notes: [0, 1, 0], step: 32}
  turn: {notes: [1, 0, -1, 0], step: 32}

# The note value between the entries of a chord's notes.
arpeggio: {step: 64}

# Each takes `step`, but together they take at most this percentage of the next note.
grace: {step: 32, most: 50}

# How many times as long the note takes.
fermata: {stretch: 2}
