# The styles of `follow` for a drums part. It keeps time wherever the chart has a chord.
#
# rows: each drum's steps as in a grid. They start again in each bar, and when they run out.
# The other fields are those of accompaniment.yaml.
pop:
  about: hi-hat eighths and a snare on the backbeat
  steady: true
  step: 8
  rows: {hihat: "xoxoxoxo", snare: "..x...x.", kick: "x..xx..."}
  triple: {step: half_beat, rows: {hihat: "xoxoxo", snare: "....x.", kick: "x....."}}
  compound: {step: beat, rows: {hihat: "xooxoo", snare: "...x..", kick: "x.o..."}}
ballad:
  about: a soft hi-hat and a side stick
  steady: true
  step: 8
  rows: {hihat: "oooooooo", side_stick: "..x...x.", kick: "x......o"}
  triple: {step: half_beat, rows: {hihat: "oooooo", side_stick: "....x.", kick: "x....."}}
  compound: {step: beat, rows: {hihat: "oooooo", side_stick: "...x..", kick: "x....o"}}
rock:
  about: an even hi-hat and a hard snare
  steady: true
  step: 8
  rows: {hihat: "xxxxxxxx", snare: "..X...X.", kick: "X...Xx.."}
  triple: {step: half_beat, rows: {hihat: "xxxxxx", snare: "....X.", kick: "X..x.."}}
  compound: {step: beat, rows: {hihat: "xxxxxx", snare: "...X..", kick: "X.x..x"}}
swing:
  about: a ride cymbal in triplets
  steady: true
  step: 12
  rows: {ride: "x..x.o", pedal_hihat: "...x..", kick: "o....."}
  triple: {rows: {ride: "x..x.ox..", pedal_hihat: "...x..o..", kick: "o........"}}
  compound: {step: beat, rows: {ride: "x..x.o", pedal_hihat: "...x..", kick: "o....."}}
waltz:
  about: a kick and then light taps
  steady: true
  step: half_beat
  rows: {hihat: ".x", kick: "x."}
  triple: {step: beat, rows: {hihat: ".xx", side_stick: ".oo", kick: "x.."}}
  compound: {step: beat, rows: {hihat: ".xx", kick: "x.."}}
march:
  about: a kick on the beat and a snare after it
  steady: true
  step: half_beat
  rows: {snare: ".xox", kick: "x.x."}
  triple: {rows: {snare: "..xox.", kick: "x....."}}
  compound: {step: beat, rows: {snare: "x.oxoo", kick: "x..x.."}}
folk:
  about: a tambourine and a shaking maraca
  steady: true
  step: 8
  rows: {maracas: "xoxo", tambourine: "..x.", kick: "x..."}
  triple: {step: half_beat, rows: {maracas: "xoxoxo", tambourine: "..o.x.", kick: "x....."}}
  compound: {step: beat, rows: {maracas: "xooxoo", tambourine: "...x..", kick: "x..o.."}}
