# The bands of --accompany. Each player becomes a part that follows the chords.
#
# auto: the metres for which `auto` chooses the band: duple (2/4), triple (3/4, 3/8), compound (6/8,
#   9/8, 12/8), or common, which is all the rest.
# follow: a style of accompaniment.yaml, or for drums of drumming.yaml.
# level: the velocity, as a percentage of the tune's.
pop:
  about: electric piano, bass guitar and a backbeat
  auto: [common]
  players:
    keys: {instrument: electric_piano_1, octave: 4, gate: 90, level: 58, follow: pop_chords}
    bass: {instrument: electric_bass_finger, octave: 2, gate: 90, level: 78, follow: pop_bass}
    beat: {drums: true, level: 64, follow: pop}
ballad:
  about: broken piano chords over strings
  players:
    keys: {instrument: acoustic_grand_piano, octave: 3, level: 60, follow: broken}
    strings: {instrument: string_ensemble_1, octave: 4, level: 40, follow: pad}
    bass: {instrument: fretless_bass, octave: 2, gate: 95, level: 72, follow: slow_bass}
    beat: {drums: true, level: 58, follow: ballad}
rock:
  about: electric guitar over a driving bass
  players:
    guitar: {instrument: electric_guitar_clean, octave: 4, gate: 80, level: 60, follow: strum}
    bass: {instrument: electric_bass_pick, octave: 2, gate: 80, level: 76, follow: driving_bass}
    beat: {drums: true, level: 64, follow: rock}
swing:
  about: jazz guitar, a walking bass and a ride cymbal
  players:
    guitar: {instrument: electric_guitar_jazz, octave: 4, gate: 60, level: 56, follow: comping}
    bass: {instrument: acoustic_bass, octave: 2, gate: 92, level: 80, follow: swing_bass}
    beat: {drums: true, level: 60, follow: swing}
waltz:
  about: a bass note and two piano chords
  auto: [triple]
  players:
    keys: {instrument: acoustic_grand_piano, octave: 4, gate: 65, level: 56, follow: afterbeat}
    bass: {instrument: acoustic_bass, octave: 2, gate: 85, level: 80, follow: oom_bass}
    beat: {drums: true, level: 56, follow: waltz}
march:
  about: tuba, horns between the beats and a snare drum
  auto: [duple]
  players:
    horns: {instrument: french_horn, octave: 4, gate: 60, level: 56, follow: afterbeat}
    bass: {instrument: tuba, octave: 2, gate: 60, level: 74, follow: oom_bass}
    beat: {drums: true, level: 58, follow: march}
folk:
  about: a strummed guitar, double bass and tambourine
  auto: [compound]
  players:
    guitar: {instrument: acoustic_guitar_steel, octave: 4, gate: 90, level: 56, follow: strum}
    bass: {instrument: acoustic_bass, octave: 2, gate: 85, level: 78, follow: oom_bass}
    beat: {drums: true, level: 58, follow: folk}
