# Chord types as XF and SMAF number them: what follows the root, the usual spelling first.
# Brackets and commas in a name are ignored, so C7(b9) is C7b9. `notes` are semitones from the root.
0: {names: ["", M, maj, major], notes: [0, 4, 7]}
1: {names: ["6", M6, maj6], notes: [0, 4, 7, 9]}
2: {names: [maj7, M7, ma7, Δ, Δ7, △7], notes: [0, 4, 7, 11]}
3: {names: ["maj7#11", "M7#11"], notes: [0, 4, 7, 11, 18]}
4: {names: [add9, add2], notes: [0, 4, 7, 14]}
5: {names: [maj9, M9, maj79, M79], notes: [0, 4, 7, 11, 14]}
6: {names: ["69", 6/9, 6add9, M69, maj69], notes: [0, 4, 7, 9, 14]}
7: {names: [aug, +, "#5"], notes: [0, 4, 8]}
8: {names: [m, min, minor, "-"], notes: [0, 3, 7]}
9: {names: [m6, min6, "-6"], notes: [0, 3, 7, 9]}
10: {names: [m7, min7, "-7"], notes: [0, 3, 7, 10]}
11: {names: [m7b5, min7b5, m7-5, -7b5, ø, ø7], notes: [0, 3, 6, 10]}
12: {names: [madd9, minadd9, madd2], notes: [0, 3, 7, 14]}
13: {names: [m9, min9, m79, min79, "-9"], notes: [0, 3, 7, 10, 14]}
14: {names: [m11, min11, m711, min711, m7add11], notes: [0, 3, 7, 10, 17]}
15: {names: [mM7, mmaj7, minmaj7, minM7], notes: [0, 3, 7, 11]}
16: {names: [mM9, mmaj9, minmaj9, mM79, mmaj79, minmaj79], notes: [0, 3, 7, 11, 14]}
17: {names: [dim, o, °, mb5], notes: [0, 3, 6]}
18: {names: [dim7, o7, °7], notes: [0, 3, 6, 9]}
19: {names: ["7", 7th, dom7], notes: [0, 4, 7, 10]}
20: {names: [7sus4, 7sus], notes: [0, 5, 7, 10]}
21: {names: [7b5, "7-5"], notes: [0, 4, 6, 10]}
22: {names: ["9", "79"], notes: [0, 4, 7, 10, 14]}
23: {names: ["7#11", "7+11"], notes: [0, 4, 7, 10, 18]}
24: {names: ["13", "713"], notes: [0, 4, 7, 10, 21]}
25: {names: [7b9, "7-9"], notes: [0, 4, 7, 10, 13]}
26: {names: [7b13, "7-13"], notes: [0, 4, 7, 10, 20]}
27: {names: ["7#9", "7+9"], notes: [0, 4, 7, 10, 15]}
28: {names: ["maj7#5", "M7#5", maj7aug, M7aug, augmaj7, augM7, +M7, +maj7], notes: [0, 4, 8, 11]}
29: {names: ["7#5", 7aug, aug7, "+7", "7+", "7+5"], notes: [0, 4, 8, 10]}
30: {names: ["8", "1+8"], notes: [0, 12]}
31: {names: ["5", "1+5"], notes: [0, 7]}
32: {names: [sus4, sus], notes: [0, 5, 7]}
33: {names: [sus2, "1+2+5"], notes: [0, 2, 7]}
34: {names: [cc], notes: []}  # No chord. It is written N.C.
