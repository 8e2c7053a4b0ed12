"""What a column's name suggests. No list is complete, so the reader judges by structure first."""

from typing import Literal

from engine.importing.tables.word_lists import WordList, words_of

_LOTS = (
    "lot lots lotno lotid batch batchno batchid charge* los losnummer losnr lote lotto partia partij šarže parti "
    "партия партии 批 ロット 로트"
)
_LOT_PROPER = WordList(_LOTS)
LOT = WordList(
    f"{_LOTS} order *auftrag* po delivery lieferung lieferschein* shipment receipt job heat_no heat_number melt "
    "supplier vendor lieferant* fournisseur proveedor fornitore"
)
"""Rows that differ under such a name are not of one lot."""
CHARACTERISTIC = WordList(
    "characteristic* feature* *merkmal* parameter* dimension test test_name check operation caractéristique cote "
    "característica caratteristica kenmerk cecha параметр 特性 项目 項目 항목"
)
PRODUCT = WordList("product material article artikel* sku model variant drawing part_number 品番 料号 型号")
CIRCUMSTANCE = WordList(
    "operator inspector inspected_by checked_by by user name initials technician tester auditor shift line machine "
    "station cavity nest spindle fixture gauge gage instrument device sample subgroup group day weekday week month year hour "
    "temperature temp humidity status *prüfer* bediener schicht linie maschine stichprobe tag woche* *temperatur* "
    "opérateur contrôleur équipe poste ligne échantillon jour operador operario turno línea máquina muestra día "
    "operatore macchina campione giorno kontroler zmiana смена оператор контролер 检验员 班 作業者 検査員 검사자"
)
"""How or by whom an item was inspected. One lot may well have several."""
SAMPLE = WordList("sample subgroup group stichprobe échantillon muestra campione amostra")
IDENTIFIER = WordList(
    "# no nr n° num number id index row entry item unit part partnb piece serial* sn s_n barcode *nummer* lfd teil "
    "pièce pieza pezzo peça numero número lp номер 序号 序號 编号 編號 番号 번호"
)
SERIAL = WordList("serial* sn s_n barcode serien* 序列号")
COMMENT = WordList(
    "note notes comment* remark* reason cause description defect_type defect_code bemerkung* kommentar* notiz "
    "remarque* observaciones comentario* nota uwagi opmerking* примечание 备注 備考 비고"
)
SAMPLE_SIZE = WordList(
    "n size inspected checked tested sampled examined sample_size samplesize sample_qty samples units area "
    "geprüft* prüfmenge *umfang einheiten contrôlé* inspecté* taille unités inspeccionad* revisad* tamaño unidades "
    "controllat* ispezionat* inspecionad* gecontroleerd проверено 检验数 抽样数 抽检数 样本量 検査数 검사수"
)
QUANTITY = WordList(
    "qty quantity total count pcs pieces items parts *menge anzahl stück* quantité qté cantidad quantità quantidade "
    "aantal ilość количество 数量 수량"
)
"""It may be what was inspected, or what was received."""
NOT_INSPECTED = WordList(
    "lot_size batch_size lot_qty lot_quantity losgröße losumfang taille_du_lot tamaño_del_lote received delivered "
    "ordered produced shipped 批量"
)
ROW_SUMMARY = WordList(
    "mean average avg xbar x_bar median range r s sd std* sigma min* max* sum total overall mittel* spannweite summe "
    "moyenne étendue media promedio rango 平均"
)
SPECIFICATION = WordList(
    "nominal target *tol tolerance* *toleranz* limit* usl lsl ucl lcl soll* nennmaß *grenze* deviation abweichung"
)
GENERIC = WordList(
    "result* outcome status state verdict decision inspection check test value flag class label column ergebnis"
)

_GOOD = WordList(
    "pass passed passes passing ok okay io i_o good accept* approved conform* complian* success* valid yield within "
    "meets met spec specs specification tolerance go released gut* bestanden freigegeben toleranz bon bons bonnes "
    "buen* buon* aceptad* aprobad* aprovad* cumple goedgekeurd akkoord zgodn* dobr* godkänd годен годн* 合格 良品 양호 양품 합격"
)
_BAD = WordList(
    "fail* defect* reject* nok n_ok ng nio n_i_o bad scrap* rework* error* fault* flaw* leak* crack* broken damage* "
    "nonconf* noncomplian* nc oos oot nogo *fehler* ausschuss* schlecht* defekt* *mangel* défaut* rebut* rechaz* "
    "difett* scart* defeit* reprovad* afgekeurd wad* niezgodn* брак* дефект* 不合格 不良 缺陷 次品 불량 불합격"
)
_TEST = WordList("*test tested check* inspection *prüfung *kontrolle essai contrôle prueba ensayo prova 检查 検査 검사")
_FAILED = WordList("fail* rejected nok ng nio")
_NEGATION = WordList("not non no without free zero out outside nicht kein* ohne außer* sans hors sin fuera senza sem")
_FREE_OF = WordList("*frei *less *free 无 無")

Sense = Literal["good", "bad", "unclear"]


def sense(name: str) -> Sense | None:
    """What "yes" under this name says of an item, or None if the name is neutral."""
    words = words_of(name)
    if words[:2] == ("no", "of"):
        name = " ".join(words[2:])
    is_bad, is_good = _BAD.is_in(name), _GOOD.is_in(_BAD.without(name))
    is_negated = _NEGATION.is_in(name) or (is_bad and _FREE_OF.is_in(name))
    if (is_bad and is_good) or words == ("p", "f") or (is_good and len(set(words)) < len(words)):
        return "unclear"
    if is_bad or is_good:
        return "bad" if is_bad != is_negated else "good"
    return "unclear" if is_negated else None


def names_fault(name: str) -> bool:
    """ "Leak" and "Leak test failed" do. Under "Leak test", yes may as well mean that it was passed."""
    return sense(name) == "bad" and (_FAILED.is_in(name) or not _TEST.is_in(name))


def names_lots(name: str) -> bool:
    return _LOT_PROPER.is_in(name) and not NOT_INSPECTED.is_in(name) and sense(name) is None


def counts_good_items(name: str) -> bool:
    """Unlike `sense`, it allows that "No. defects" is a number of defects."""
    return sense(name) == "good" and not _BAD.is_in(name)
