"""Tells Windows code pages apart on a few words, which are too little for letter statistics."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from engine.importing.tables import vocabulary
from engine.importing.tables.cells import label_key

CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258"),
    *("cp874", "cp932", "gbk", "cp949", "cp950"),
)
# Each national standard keeps its everyday characters together: level 1 of GB 2312, Big5 and JIS X 0208 (with the
# kana), and the syllables of KS X 1001.
_COMMON_CODES = {
    "gbk": ("gb2312", [(0xB0A1, 0xD7F9)]),
    "cp950": ("big5", [(0xA440, 0xC67E)]),
    "cp932": ("shift_jis", [(0x8152, 0x815B), (0x829F, 0x8396), (0x889F, 0x9872)]),
    "cp949": ("euc_kr", [(0xB0A1, 0xC8FE)]),
}
_ALPHABETS = {"cp1251": "CYRILLIC", "cp1253": "GREEK", "cp1255": "HEBREW", "cp1256": "ARABIC", "cp874": "THAI"}
_VOWELS = {"cp1251": "аеёиоуыэюяіїєъ", "cp1253": "αεηιουωάέήίόύώ"}
_COMMON_SHARE = 0.9  # names of people and products bring a few rare characters
_USUAL_SIGNS = "°±²³×·№€«»„“”‘’–—…¿¡"
_DRAWING_SIGNS = "Øøµ°±²³×".encode("cp1252")
_FREQUENT_LETTERS = {
    "cp1251": "оеаинтсрвлкі",
    "cp1253": "αοειτνσηρςάέίό",
    "cp1255": "יוהלמארתב",
    "cp1256": "اليمونرتبة",
    "cp874": "านรอกเงมยลวดั่้",
}
_FREQUENT_SHARE = 0.6  # these letters make up about two thirds of a text in their own language
_CLEAR_LEAD = 0.2
# Korean's codes are those of the first six tenths of GB 2312's level 1, which few Chinese texts keep to for this long.
_SURELY_KOREAN = 10
_WORD = re.compile(r"[^\W\d_]+")
# Words of inspection sheets that bear on no verdict, and so are not in the vocabulary.
_SHEET_WORDS = frozenset(
    word
    for words in (
        "直径 外径 内径 长度 宽度 厚度 高度 重量 尺寸 测量值 实测值 数量 日期 时间 批号 批次 备注 检验员 检验结果 外观",
        "直徑 外徑 內徑 長度 寬度 測量值 實測值 數量 時間 批號 備註 檢驗員 檢驗結果 外觀",
        "寸法 長さ 厚さ 測定値 日付 時刻 ロット 備考 検査 検査結果 外観",
        "직경 외경 내경 길이 두께 무게 치수 측정값 수량 날짜 시간 로트 비고 검사 검사결과 외관",
        "диаметр длина ширина толщина высота масса вес размер значение дата время партия деталь примечание мм",
    )
    for word in words.split()
)


def page_of_known_words(cells: Sequence[bytes]) -> str | None:
    """The code page that alone turns most of these cells into words of inspection."""
    scores = {page: _known_letters(texts) for page in CODE_PAGES if (texts := _decoded(cells, page))}
    best = max(scores.values(), default=0)
    winners = [page for page, score in scores.items() if score == best]
    # One character can be a word by chance, and Latin code pages share most of their accents.
    if best < 2 or len(winners) > 1:
        return None
    return winners[0]


def is_latin(sample: bytes) -> bool:
    """Whether this is a few accents and signs among Latin letters, which CP1252 can read."""
    if sample.translate(None, _DRAWING_SIGNS).isascii():
        return True
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return False
    # Big5 and Shift-JIS pair a high byte with one that may be ASCII, so that no three high ones need meet.
    words = [word for word in sample.split() if not word.isascii()]
    for page in ("cp950", "cp932"):
        texts = _decoded(words, page) or []
        if any(len(text) > 1 for text in texts) and all(_is_common(letter, page) for text in texts for letter in text):
            return False
    return True


def plausible_pages(cells: Sequence[bytes]) -> list[str]:
    """The code pages under which these cells are written as their language is."""
    texts = {page: " ".join(decoded) for page in CODE_PAGES if (decoded := _decoded(cells, page))}
    pages = [page for page, text in texts.items() if _is_plausible(text, page)]
    if "cp949" in pages and len({letter for letter in texts["cp949"] if not letter.isascii()}) >= _SURELY_KOREAN:
        return ["cp949"]
    alphabets = [page for page in pages if page in _ALPHABETS]
    if not alphabets:
        return pages
    shares = {page: _frequent_share(texts[page], page) for page in alphabets}
    best = max(shares.values())
    if best < _FREQUENT_SHARE:
        return pages
    return [page for page in pages if shares.get(page, best) > best - _CLEAR_LEAD]


def _frequent_share(text: str, page: str) -> float:
    letters = [letter for letter in text.lower() if not letter.isascii()]
    return sum(letter in _FREQUENT_LETTERS[page] for letter in letters) / len(letters)


def _decoded(cells: Sequence[bytes], page: str) -> list[str] | None:
    try:
        return [cell.decode(page) for cell in cells]
    except UnicodeError:
        return None


def _known_letters(texts: Sequence[str]) -> int:
    keys = {label_key(word) for text in texts for word in _WORD.findall(text) if not word.isascii()}
    return sum(
        len(key) for key in keys if vocabulary.is_known(key) or key in vocabulary.COMMON_NAMES or key in _SHEET_WORDS
    )


def _is_plausible(text: str, page: str) -> bool:
    words = [word for word in _WORD.findall(text) if not word.isascii()]
    if page in _COMMON_CODES:
        letters = [letter for letter in text if not letter.isascii() and unicodedata.category(letter)[0] in "LC"]
        return _nearly_all(letters, lambda letter: _is_common(letter, page))
    # An odd sign beside a letter is half of a character that takes two bytes.
    signs = re.findall(r"(?<=[^\W\d])[^\0-\x7f]|[^\0-\x7f](?=[^\W\d])", text)
    if any(unicodedata.category(sign)[0] in "SNCP" and sign not in _USUAL_SIGNS for sign in signs):
        return False
    if page in _ALPHABETS:
        return _nearly_all(words, lambda word: _is_word_of(word, page))
    return _nearly_all(words, lambda word: _has_usual_case(word) and 3 * sum(map(str.isascii, word)) >= len(word))


def _nearly_all(items: Sequence[str], test: Callable[[str], bool]) -> bool:
    return bool(items) and sum(map(test, items)) >= _COMMON_SHARE * len(items)


def _is_common(letter: str, page: str) -> bool:
    standard, ranges = _COMMON_CODES[page]
    code = letter.encode(standard, "ignore")
    return len(code) == 2 and any(first <= int.from_bytes(code) <= last for first, last in ranges)


def _has_usual_case(word: str) -> bool:
    return word.isupper() or word[1:] == word[1:].lower()


def _is_word_of(word: str, page: str) -> bool:
    if not _has_usual_case(word) or not all(unicodedata.name(x, "").startswith(_ALPHABETS[page]) for x in word):
        return False
    is_abbreviation = len(word) <= 3
    return page not in _VOWELS or is_abbreviation or any(letter in _VOWELS[page] for letter in word.lower())
