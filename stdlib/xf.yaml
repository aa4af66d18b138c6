# The values that XF 2.03 allows in an information header.
country: [
  "AD", "AE", "AF", "AG", "AI", "AL", "AM", "AN", "AO", "AQ", "AR", "AS", "AT", "AU", "AW", "AZ",
  "BA", "BB", "BD", "BE", "BF", "BG", "BH", "BI", "BJ", "BM", "BN", "BO", "BR", "BS", "BT", "BV",
  "BW", "BY", "BZ", "CA", "CC", "CF", "CG", "CH", "CI", "CK", "CL", "CM", "CN", "CO", "CR", "CU",
  "CV", "CX", "CY", "CZ", "DE", "DJ", "DK", "DM", "DO", "DZ", "EC", "EE", "EG", "EH", "ES", "ET",
  "FI", "FJ", "FK", "FM", "FO", "FR", "GA", "GD", "GE", "GF", "GH", "GI", "GL", "GM", "GN", "GP",
  "GQ", "GR", "GT", "GU", "GW", "GY", "HK", "HM", "HN", "HR", "HT", "HU", "ID", "IE", "IL", "IN",
  "IO", "IQ", "IR", "IS", "IT", "JM", "JO", "JP", "KE", "KG", "KH", "KI", "KM", "KN", "KR", "KW",
  "KY", "KZ", "LA", "LB", "LC", "LI", "LK", "LR", "LS", "LT", "LU", "LV", "LY", "MA", "MC", "MD",
  "MG", "MH", "ML", "MM", "MN", "MO", "MP", "MQ", "MR", "MS", "MT", "MU", "MV", "MW", "MX", "MY",
  "MZ", "NA", "NC", "NE", "NF", "NG", "NI", "NL", "NO", "NP", "NR", "NT", "NU", "NZ", "OM", "PA",
  "PE", "PF", "PG", "PH", "PK", "PL", "PM", "PN", "PR", "PT", "PW", "PY", "QA", "RE", "RO", "RU",
  "RW", "SA", "SB", "SC", "SD", "SE", "SG", "SH", "SI", "SJ", "SK", "SL", "SM", "SN", "SO", "SR",
  "ST", "SU", "SV", "SY", "SZ", "TC", "TD", "TF", "TG", "TH", "TJ", "TK", "TM", "TN", "TO", "TP",
  "TR", "TT", "TV", "TW", "TZ", "UA", "UG", "UK", "UM", "US", "UY", "UZ", "VA", "VC", "VE", "VG",
  "VI", "VN", "VU", "WF", "WS", "YE", "YU", "ZA", "ZM", "ZR", "ZW"
]
# What people write for a country that XF lists under another code.
country_hints: {GB: UK, ENGLAND: UK, SCOTLAND: UK, WALES: UK, USA: US, JAPAN: JP, JPN: JP, JA: JP,
  GERMANY: DE, FRANCE: FR, ITALY: IT, SPAIN: ES, CHINA: CN, KOREA: KR, RUSSIA: RU, IRELAND: IE}
genre: [
  "Ballroom", "Blues", "Bossa-Samba", "Children's Song", "Christmas-Hymn", "Classical", "C&W",
  "Dance", "Easy Listening", "Folk", "Jazz-Fusion", "J.Enka", "J.Folk-GS", "J.Pop",
  "J.Kayoukyoku", "J.Minyou", "Latin", "March", "NewAge", "Reggae", "Rock", "Rock'n Roll-R&B",
  "Pops", "Soul-Funk", "Soundtrack", "Standard", "Techno", "World", "Others"
]
beat: [
  "2 Beat", "2 Beat(March)", "3 Beat", "Waltz", "Waltz(Swing)", "Other 3/4", "4 Beat",
  "4 Beat(Swing)", "Other 4/4", "6 Beat", "12/8(6/8)", "8 Beat", "12 Beat", "16 Beat", "24 Beat",
  "Shuffle(Bounce)", "Other(Even)", "Other(NonEven)", "Others"
]
keywords: [
  "Movie", "TV", "Dramatic", "Love song", "Old Familiar Melody", "Contemporary", "Ballad", "Calm",
  "Rhythmical", "Cheerful", "Joy", "Humorous", "Sad", "Scary", "Horror", "Dangerous",
  "High-spirited", "Grand", "Epic", "Passionate", "Intense", "Surprise", "Cool", "Serious",
  "Good mood", "Mysterious", "Ethnic", "Friends", "Love", "Wedding", "Parting", "Lost Love",
  "One-sided Love", "Tears", "Liquor", "Dream", "Natural", "Sea", "Sky", "Spring", "Summer",
  "Autumn", "Winter", "Snow", "Rain", "Christmas"
]
vocal: {female: f1, male: m1, mixed: fm, female_chorus: fp, male_chorus: mp, instrumental: "no"}
