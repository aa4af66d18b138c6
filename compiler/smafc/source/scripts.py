"""The characters of East Asian scripts, as ranges for regular expressions."""

from __future__ import annotations

KANA = "ぁ-ゖゝ-ゟァ-ヺヽ-ヿㇰ-ㇿｦ-ﾝ"
HAN = "々〆〇㐀-䶿一-鿿豈-﫿\U00020000-\U0003ffff"
HANGUL = "가-힣ㄱ-ㆎ"
