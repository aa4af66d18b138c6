# `smafc build` in this folder writes each song in two keys, for two phones.
sources: ["songs/*.song", "songs/*.song.j2"]
targets: [ma3, ma2]
include: [lib]
output: build
values: {caller: a friend}
variants:
  low: {transpose: -3}
  high: {transpose: 2}
