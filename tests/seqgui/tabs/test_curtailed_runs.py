from engine.support.progress import silent
from seqgui.documents.blocks import Paragraph, Table
from seqgui.documents.sheet import inspection_sheet
from tests import plans

LOOKS = [{"n": 40, "accept": 0, "reject": 3}, {"n": 100, "accept": 3, "reject": 4}]
DOUBLE = plans.spec(plans.BINOMIAL, 0.01, 0.08, max_n=100, rule={"kind": "table", "looks": LOOKS}, curtail=True)


def test_the_banner_stops_the_inspector_within_a_stage(user):
    user.open(DOUBLE)
    tab = user.show(user.window.inspection)
    for keys, said in (("101", "1 more defective rejects it"), ("1", "Decided after 4 items")):
        user.strike(keys)
        assert said in tab.banner.text


def test_the_sheet_has_limits_for_each_item():
    blocks = inspection_sheet(DOUBLE, silent).blocks
    [limits] = [each for each in blocks if isinstance(each, Table) and each.title == "Limits"]
    assert [(row[0], row[-1]) for row in limits.rows[:4]] == [
        ("1–2", "–"),
        ("3–39", "≥ 3"),
        ("40", "≥ 3"),
        ("41–96", "≥ 4"),
    ]
    assert any("After each item" in each.text for each in blocks if isinstance(each, Paragraph))
