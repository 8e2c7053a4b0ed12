"""The words that are known without being told. All are written as `label_key` gives them."""

from typing import NamedTuple


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


class Meaning(NamedTuple):
    is_verdict: bool
    """A verdict judges the item. The other words answer whatever the column's name asks."""
    is_event: bool


_YES = _words("1 yes y true t ja wahr oui vrai sí si verdadero sì vero sim verdadeiro waar tak ano evet да 是 はい 예")
_NO = _words("0 no n false nein falsch non faux falso não nao nee nej onwaar nie ne hayır нет 否 いいえ 아니오 아니요")
_FAIL = _words(
    "fail failed failure nok n.ok not_ok ng no_good not_good nio n.i.o defective defect bad reject rejected "
    "nonconforming non-conforming no-go no_go nogo schlecht fehlerhaft ausschuss nicht_bestanden non_conforme "
    "défectueux mauvais no_conforme defectuoso rechazado difettoso scarto não_conforme reprovado afgekeurd "
    "niezgodny wadliwy neshodný underkänd брак не_годен негоден 不合格 不良 不良品 次品 불량 불합격"
)
PASS_WORDS = _words(
    "pass passed p ok o.k okay io i.o good accept accepted conforming go nondefective non-defective not_defective "
    "no_defect no_defects no_failure gut bestanden conforme bon bueno aceptado aprobado buono aprovado goedgekeurd "
    "zgodny shodný godkänd годен 合格 良 良品 양호 양품 합격"
)
_MEANINGS = {
    word: Meaning(is_verdict, is_event)
    for words, is_verdict, is_event in (
        (_YES, False, True),
        (_NO, False, False),
        (_FAIL, True, True),
        (PASS_WORDS, True, False),
    )
    for word in words
}

STRAY_VALUES = _words(
    "rework reworked scrap scrapped skip skipped pending unknown maybe retest hold void tbd none nil zero one two "
    "three error invalid marginal borderline unsure untested not_tested not_measured broken lost o l overflow"
)

BOOKKEEPING_NAMES = _words(
    "# no nr n° id index row item unit part piece sample subgroup group serial serial_number serial_no part_no "
    "part_number lot batch run operator inspector note notes comment comments remark remarks"
)
DATE_NAMES = _words("date datum timestamp time_stamp datetime")
COMMON_NAMES = (
    BOOKKEEPING_NAMES - {"no"}
    | DATE_NAMES
    | _words(
        "result results outcome status verdict decision inspection observation value values measurement reading "
        "count counts defects nonconformities diameter length width height weight thickness time label ergebnis "
        "résultat resultado risultato wynik результат номер 判定 结果 結果 序号 序號 编号 編號 番号 판정 결과 번호"
    )
)

UNITS = _words("mm cm m μm um nm in inch g kg mg lb s ms min h n kn pa kpa mpa bar psi v mv ma ml °c °f % pcs ppm")
SUMMARIES = _words(
    "total totals sum grand_total summe gesamt subtotal mean average avg median stdev std_dev standard_deviation "
    "mittelwert"
)


def meaning(key: str, beside: frozenset[str] = frozenset()) -> Meaning | None:
    """F is "fail" beside P and "false" beside T."""
    if key == "f" and beside & {"p", "t"}:
        return Meaning(is_verdict="p" in beside, is_event="p" in beside)
    return _MEANINGS.get(key)


def is_known(key: str) -> bool:
    return key in _MEANINGS or key == "f"


def is_verdict(key: str) -> bool:
    return key in _FAIL or key in PASS_WORDS


def is_failure(key: str) -> bool:
    return key in _FAIL


def is_slip_for(typed: str, word: str) -> bool:
    """Whether one wrong, extra, lost or swapped letter turns `word` into `typed`."""
    if typed == word or max(len(typed), len(word)) < 3:
        return False
    same = next((i for i, (a, b) in enumerate(zip(typed, word, strict=False)) if a != b), min(len(typed), len(word)))
    a, b = typed[same:], word[same:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def is_slip_for_known(typed: str, is_verdict: bool) -> bool:
    return any(is_slip_for(typed, word) for word, found in _MEANINGS.items() if found.is_verdict == is_verdict)
