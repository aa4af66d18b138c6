# `smafc build` compiles what has changed into build/TARGET/.
sources: ["songs/*.song"]
targets: [ma3, xf]
output: build

# Each variant is built from every source:
# variants:
#   low: {transpose: -3}
#   high: {transpose: 2}
