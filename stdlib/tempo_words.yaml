# Quarter notes a minute, for an imported score that gives its tempo only in words.
# Words are in lower case, without accents. A pair of words wins over the first of them.

# Italian
grave: 40
largo: 50
lento: 54
larghetto: 62
adagio: 68
adagietto: 74
maestoso: 80
andante: 84
andantino: 92
moderato: 108
allegretto: 116
allegro moderato: 120
animato: 126
allegro: 138
vivace: 160
vivo: 160
presto: 180
prestissimo: 200

# English
very slow: 54
very slowly: 54
slow: 68
slowly: 68
ballad: 72
moderately slow: 88
moderate: 108
moderately: 108
medium: 112
march: 120
moderately fast: 126
lively: 138
bright: 144
brightly: 144
fast: 152
quickly: 152
very fast: 184

# German
sehr langsam: 48
langsam: 62
ruhig: 76
gehend: 84
massig: 100
bewegt: 120
munter: 126
lebhaft: 138
geschwind: 144
rasch: 152
schnell: 152
sehr schnell: 184

# French
tres lent: 44
lent: 56
lentement: 56
modere: 100
anime: 126
vif: 152
vite: 152
