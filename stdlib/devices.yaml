# What each generation of phone takes. A limit that is left out is not checked.
#
# These are observed from Yamaha's MA-3 handset driver, its MA-5 authoring tool and public files,
# not from physical phones. docs/targets.md explains each one.
ma3: &ma3
  contents: [0x32, 0x42]  # contents type without and with graphics
  contents_classes: &classes [0x00, 0x20]  # that a song may ask for
  contents_types: [[0x32, 0x32], [0x42, 0x42]]  # likewise, as ranges
  track: 5
  chip: 0x06  # in Yamaha's exclusive messages
  reset: true
  time_bases: [4, 5, 10, 20, 40, 50]
  codings: {adpcm: [4000, 24000], pcm8: [4000, 12000], offset8: [4000, 12000]}
  waves: 32
  operators: 4
  more_fm_voices: 32
  limits: &limits
    fm_notes: 16
    drum_notes: 8
    streams: 2
    stream_bytes: 8000  # a second, of all that play at once
    voice_memory: 8176
    file_bytes: 256000
    seconds: 2000
    mean_density: 500  # event bytes a second
    peak_density: 1000
ma3-32:
  <<: *ma3
  contents: [0x33, 0x33]
  contents_types: [[0x33, 0x33], [0x43, 0x43]]
  operators: 2
  more_fm_voices: null
  limits: {<<: *limits, fm_notes: 32}
ma5:
  <<: *ma3
  contents: [0x34, 0x44]
  contents_types: [[0x34, 0x38], [0x44, 0x48]]
  track: 6
  chip: 0x07
  reset: false
  more_fm_voices: null
  limits: {<<: *limits, drum_notes: 16, stream_bytes: 12000, voice_memory: 8192, programs_under_notes: 0}
ma2:
  contents: [0x01, 0x10]
  contents_classes: *classes
  contents_types: [[0x00, 0x1F], [0x30, 0x31], [0x40, 0x41]]
  handy: true
  time_bases: [4, 5, 10, 20, 40, 50]
  codings: {adpcm: [4000, 8000]}
  waves: 32
  operators: 4
  limits: {voices: 16, streams: 1, file_bytes: 256000, seconds: 2000}
phrase:
  contents: [0x01, 0x01]  # Its tags are kept as for this type. The file then says F0.
  handy: true
  time_bases: [20]
  codings: {}
  waves: 0
  operators: 4
  limits: {channels: 1024}  # of a song. Its notes are then spread over the four of the file.

# The specification alone.
smaf: &smaf
  <<: *ma3
  phone: false
  time_bases: [1, 2, 4, 5, 10, 20, 40, 50]
  codings: {}  # any
  waves: 62
  limits: {}
smaf-ma5:
  <<: *smaf
  contents: [0x34, 0x44]
  contents_types: [[0x34, 0x38], [0x44, 0x48], [0x54, 0x58]]  # that choose it
  track: 6
  chip: 0x07
  reset: false
smaf-handy:
  <<: *smaf
  contents: [0x01, 0x10]
  handy: true
  limits: {voices: 128, channels: 1020}  # four in each of the tracks 1 to 255
