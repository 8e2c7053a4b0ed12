import pytest

from engine.importing import Question
from engine.importing.formats.decoding import decode

KNOWN_WORDS = [
    *(
        ("gbk", words)
        for words in ("序号;判定 1;合格 2;不合格", "合格", "良品 不良", "直径 74.1", "检验员;结果 王伟;OK")
    ),
    *(("cp950", words) for words in ("序號;判定 1;合格 2;不合格", "合格", "良品 不良", "直徑 74.1")),
    *(("cp932", words) for words in ("番号;判定 1;合格 2;不合格", "合格", "良品 不良", "測定値 74.1")),
    *(("cp949", words) for words in ("번호;판정 1;양호 2;불량", "합격 불합격", "양호", "직경 74.1")),
    *(("cp1251", words) for words in ("годен брак", "ГОДЕН", "да нет", "Диаметр,мм 74.1")),
]
WESTERN = [
    "Größe;Prüfer",
    "Ø;µm;°C",
    "±0,05",
    "défectueux;Pièce",
    "Inspeção;Não",
    "Maß;Öl",
    "Nº;Año",
    "Æble;på",
    "Ø±µm",
    "É;À",
]
TYPICAL_WORDS = [("cp1251", "трещина норма"), ("cp949", "누설 없음 정상 긁힘 통과"), ("cp932", "キズ なし")]
OTHER_WORDS = [
    *(("gbk", words) for words in ("划痕 正常", "漏气 完好", "张三;李四", "通过 失败")),
    *(("cp950", words) for words in ("刮傷 正常", "漏氣 完好", "通過 失敗", "功能")),
    *(("cp932", words) for words in ("キズ なし", "漏れ 正常", "あり なし", "山田;田中")),
    *(("cp949", words) for words in ("정상 긁힘", "누설 없음", "통과 실패")),
    *(("cp1251", words) for words in ("царапина норма", "Иванов;Петров", "течь сухо")),
    ("cp1253", "Διάμετρος καλό"),
]


@pytest.mark.parametrize(("page", "words"), KNOWN_WORDS + TYPICAL_WORDS + [("cp1252", words) for words in WESTERN])
def test_a_few_words_settle_the_code_page(page, words):
    text = words.replace(" ", "\r\n")
    assert decode(text.encode(page), None)[:2] == (text, page)


@pytest.mark.parametrize(("page", "words"), OTHER_WORDS)
def test_other_words_are_read_right_or_asked(page, words):
    text = words.replace(" ", "\r\n")
    try:
        assert decode(text.encode(page), None).text == text
    except Question as question:
        assert question.topic == "encoding"
        assert page in question.choices[:4]
