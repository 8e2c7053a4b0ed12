"""Files as gauges, ERP systems and people save them, through `seqgui run`. All are made up."""

import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from seqgui.cli import main
from tests.plans import known, tree, write

CASES = Path(__file__).parents[2] / "fixtures" / "cases"
HIGH = ["74.012", "74.009", "74.014", "74.011", "74.008", "74.013"]
"""Under `mean74` and `t74` these are too high after 5."""
TOO_HIGH, ACCEPTED, REJECTED = ("upper", 5), ("null", 24), ("upper", 2)


def rows(template, values=HIGH, start=1):
    return " / ".join(
        template.format(i=index, v=value, c=str(value).replace(".", ",")) for index, value in enumerate(values, start)
    )


@pytest.fixture
def run(tmp_path, capsys):
    """A slash between spaces ends a line. Gives the JSON, or the message of a refusal."""

    def running(plan, data, flags=""):
        path = CASES / data if len(data) < 40 and (CASES / data).is_file() else tmp_path / "data.csv"
        if path.parent == tmp_path:
            path.write_text(data.replace(" / ", "\n"), encoding="utf-8")
        plan_path = CASES / f"{plan}.seqplan" if isinstance(plan, str) else write(tmp_path, plan)
        status = main(["run", str(plan_path), str(path), "--json", *flags.split()])
        printed = capsys.readouterr()
        if status:
            assert (status, printed.out) == (2, "")
            return printed.err
        found = json.loads(printed.out)
        assert all(warning in printed.err for warning in found["warnings"])
        return found

    return running


def verdict(found):
    assert isinstance(found, dict), found
    return found["decision"], found["n"]


POISSON = tree({"kind": "poisson"}, 0.1, 0.5, max_n=60, group=5)

READ = {
    "short sample": ("lot50", "short_sample.csv", "--counts", ("continue", 22)),
    "inspected and defective": ("lot", "inspected_defective.csv", "--counts", ("null", 50)),
    "limit rows": ("mean74", "limit_rows.csv", "", ("null", 5)),
    "nominal rows": ("mean74", "nominal_rows.csv", "", TOO_HIGH),
    "table total": ("mean74", "table_total.xlsx", "", ("continue", 4)),
    "subgroups": ("mean74", "subgroups_wide.csv", "--across", TOO_HIGH),
    "stages": ("lot", "stages.csv", "--any", ("upper", 4)),
    "units in cells": ("mean74", "units_in_cells.csv", "", TOO_HIGH),
    "Chinese": ("lot", "gbk.csv", "", ("upper", 5)),
    "Q-DAS": ("mean74", "two_values.dfq", "", ("continue", 2)),
    "statistics below": (
        "mean74",
        f"No,Dia / {rows('{i},{v}', HIGH[:4])} / Max,74.014 / Min,74.009 / Cpk,1.33",
        "",
        ("continue", 4),
    ),
    "limits above the header": (
        "mean74",
        f"Nominal,,74.00 / USL,,74.05 / Part,Who,Dia / {rows('{i},Ann,{v}')}",
        "--columns Dia",
        TOO_HIGH,
    ),
    "full limits above the header": (
        "mean74",
        f"USL,74.05,12.1 / LSL,73.95,11.9 / Part,Dia,Len / {rows('{i},{v},12.01')}",
        "--columns Dia",
        TOO_HIGH,
    ),
    "more limits than parts": (
        "mean74",
        "Teil;Maß / Nennmaß;74,00 / OTG;74,05 / UTG;73,95 / Einheit;mm / 1;74,012 / 2;74,009",
        "",
        ("continue", 2),
    ),
    "labelled units": ("mean74", f"Serial,Dia / Unit,mm / {rows('SN{i},{v}')}", "", TOO_HIGH),
    "numbered limits": (
        "mean74",
        f"Row,Serial,Dia / 1,Upper limit,74.05 / 2,Lower limit,73.95 / {rows('{i},SN{i},{v}', start=3)}",
        "",
        TOO_HIGH,
    ),
    "label beside bare readings": (
        "mean74",
        f"Label,Dia / {rows(',{v}', HIGH[:4])} / Average,74.0115",
        "",
        ("continue", 4),
    ),
    "total with a number": (
        "mean74",
        f"Serial,Dia / {rows('SN{i},{v}', HIGH[:4])} / Total (4),296.046",
        "",
        ("continue", 4),
    ),
    "Japanese limits": ("mean74", f"番号,直径 / 上限,74.05 / 下限,73.95 / {rows('{i},{v}')}", "", TOO_HIGH),
    "signature": ("mean74", f"Part,Dia / {rows('{i},{v}')} /  / Checked by,Ann / Signed,", "", TOO_HIGH),
    "footer with more cells": (
        "mean74",
        f"Part,Dia / {rows('{i},{v}')} / Printed by Ann, room 4, page 1",
        "",
        TOO_HIGH,
    ),
    "page break": (
        "mean74",
        f"Part,Dia / {rows('{i},{v}', HIGH[:3])} / Part,Dia / {rows('{i},{v}', HIGH[3:], 4)}",
        "",
        TOO_HIGH,
    ),
    "subtotals": (
        "lot50",
        "Day,Inspected,Defective / 1,10,0 / 2,12,0 / Subtotal,22,0 / 3,8,0 / Total,30,0",
        "--counts",
        ("continue", 30),
    ),
    "an inspector called Max": (
        "mean74",
        f"Part,Operator,Dia / {rows('{i},Ann,{v}', HIGH[:4])} / 5,Max,74.008",
        "",
        TOO_HIGH,
    ),
    "a comment on a limit": (
        "mean74",
        f"Part,Dia,Note / {rows('{i},{v},', HIGH[:4])} / 5,74.008,upper limit",
        "",
        TOO_HIGH,
    ),
    "subgroups numbered once": (
        "mean74",
        "Sample,Dia / 1,74.012 / ,74.009 / ,74.014 / 2,74.011 / ,74.008 / ,74.013",
        "",
        TOO_HIGH,
    ),
    "one lot throughout": ("mean74", f"Lot,Part,Nominal,Dia / {rows('4711,{i},74.000,{v}')}", "", TOO_HIGH),
    "shifts and machines": (
        "lot",
        "Shift,Machine,Result / A,M1,fail / A,M1,fail / B,M2,pass / B,M2,pass",
        "",
        REJECTED,
    ),
    "kinds of defect": (
        "lot",
        "No,Result,Art / 1,pass,none / 2,fail,dent / 3,pass,none / 4,fail,dent / 5,pass,none",
        "",
        ("upper", 4),
    ),
    "German sizes": ("lot50", "Datum;Geprüft;Fehler / 01.03.2026;10;0 / 02.03.2026;12;0", "--counts", ("continue", 22)),
    "good and bad counts": (
        "lot50",
        "Date,Good,Scrap / 2026-03-01,10,0 / 2026-03-02,11,1",
        "--counts",
        ("continue", 22),
    ),
    "lot size beside sample size": (
        "lot50",
        "Lot size,Sample size,Rejects / 3000,10,0 / 3000,12,0",
        "--counts",
        ("continue", 22),
    ),
    "units beside defects": (POISSON, "Units,Defects / 2,0 / 2,1", "", ("continue", 4)),
    "readings with their mean": (
        "mean74",
        "Sample,x1,x2,x3,Mean,Range / 1,74.012,74.009,74.014,74.0117,0.005 / 2,74.011,74.008,,74.0095,0.003",
        "--across",
        TOO_HIGH,
    ),
    "bare readings across": ("mean74", "74.012 74.009 74.014 / 74.011 74.008", "--across", TOO_HIGH),
    "one row of readings": ("t74", "\t".join(HIGH), "--across", TOO_HIGH),
    "checks left out after a failure": (
        "lot",
        "SN,Visual,Leak / A1,NOK, / A2,OK,OK / A3,OK,NOK",
        "--any",
        ("upper", 3),
    ),
    "one check to a row": (
        "lot",
        "SN,Test,Result / A1,Leak,fail / A1,Visual,fail / A2,Leak,pass / A2,Visual,pass",
        "--any",
        ("continue", 2),
    ),
    "a diameter sign and inches": ("mean74", f"Nr;Maß / {rows('{i};Ø{c}mm')}", "", TOO_HIGH),
    "yes under a defect": ("lot", "Item,Rejected / 1,Yes / 2,Yes", "", REJECTED),
    "1 under not conforming": ("lot", "Item,Non conforming / 1,1 / 2,1", "", REJECTED),
    "Russian verdicts": ("lot", "Номер;Результат / 1;брак / 2;брак", "", REJECTED),
    "a header of the user's choice": ("mean74", f"a,b / c,d / {rows('{i},{v}')}", "--header 2 --columns d", TOO_HIGH),
}


@pytest.mark.parametrize(("plan", "data", "flags", "right"), READ.values(), ids=READ)
def test_these_need_no_answer_and_raise_no_doubt(run, plan, data, flags, right):
    found = run(plan, data, f"{flags} --strict")
    assert (verdict(found), found["warnings"]) == (right, [])


TWO_BLOCKS = f"{rows('A,{i},pass', range(24))} / {rows('B,{i},fail', range(6), 25)}"
ASKED = {
    "meets spec": ("lot", "meets_spec.csv", "", "--event No", REJECTED),
    "first lot": ("lot", "two_lots.csv", "", "--where Lot=A", ACCEPTED),
    "second lot": ("lot", "two_lots.csv", "", "--where lot=b", REJECTED),
    "lots as one": ("lot", "two_lots.csv", "", "--where Lot=*", ACCEPTED),
    "filtered": ("lot", "filtered.xlsx", "", "--hidden skip", REJECTED),
    "filtered rows too": ("lot", "filtered.xlsx", "--where Lot=*", "--hidden read", ACCEPTED),
    "two features": ("mean74", "two_features.txt", "--columns actual", "--where id=Bore", TOO_HIGH),
    "two readings": ("t74", "two_readings.csv", "", "--columns Measurement1", TOO_HIGH),
    "in Ordnung": ("lot", "Nr;i.O. / 1;nein / 2;nein", "", "--event nein", REJECTED),
    "conforme": ("lot", "N°;Conforme ? / 1;non / 2;non / 3;oui", "", "--event non", REJECTED),
    "within tolerance": ("lot", "Id,InTolerance / 1,FALSE / 2,FALSE", "", "--event FALSE", REJECTED),
    "free of defects": ("lot", "Nr;Fehlerfrei / 1;0 / 2;0", "", "--event 0", REJECTED),
    "Finnish limits": (
        "mean74",
        f"Osa;Mitta / Yläraja;74,05 / Alaraja;73,95 / {rows('{i};{c}')}",
        "",
        "--skip 2-3",
        TOO_HIGH,
    ),
    "Finnish summary": (
        "mean74",
        f"Osa;Mitta / {rows('{i};{c}', HIGH[:4])} / Suurin;74,014",
        "",
        "--skip Suurin",
        ("continue", 4),
    ),
    "a part without a number": (
        "mean74",
        f"Part,Dia / {rows('{i},{v}', HIGH[:4])} / spare,74.008",
        "",
        "--keep 6",
        TOO_HIGH,
    ),
    "a summary with no label": (
        "mean74",
        f"Part,Dia / {rows('{i},{v}', HIGH[:4])} / ,74.0115",
        "",
        "--skip 6",
        ("continue", 4),
    ),
    "a bare sum": ("mean74", f"Dia / {rows('{v}', HIGH[:4])} / 296.046", "", "--skip 6", ("continue", 4)),
    "a bare mean": ("mean74", f"Dia / {rows('{v}', HIGH[:4])} /  / 74.0115", "", "--skip 7", ("continue", 4)),
    "a type of row": (
        "mean74",
        f"Part,Type,Dia / 0,Nominal,74.000 / {rows('{i},Actual,{v}')}",
        "",
        "--skip 2",
        TOO_HIGH,
    ),
    "a voided reading": ("mean74", f"Part,State,Dia / 0,void,73.1 / {rows('{i},valid,{v}')}", "", "--skip 2", TOO_HIGH),
    "stacked lots": (
        "lot",
        f"Item,Result / {rows('{i},pass', range(3))} / Next delivery, / 1,fail / 2,fail",
        "",
        "--skip 2-5",
        REJECTED,
    ),
    "Hungarian lots": ("lot", f"Tétel,Sor,Eredmény / {TWO_BLOCKS}", "", "--where Tétel=B", REJECTED),
    "lots with no header": ("lot", TWO_BLOCKS, "", "--where 1=B", REJECTED),
    "a lot named once": (
        "lot",
        "Batch,Item,Result / 17,1,pass / ,2,pass / 18,1,fail / ,2,fail",
        "",
        "--where Batch=18",
        REJECTED,
    ),
    "mixed lots": ("lot", "Charge;Ergebnis / 7;NOK / 8;OK / 8;OK / 7;NOK / 8;OK", "", "--where Charge=7", REJECTED),
    "a lot to a row": (
        "lot50",
        "Lot,Inspected,Defective / L1,50,0 / L2,50,9",
        "--counts",
        "--where Lot=L2",
        ("upper", 50),
    ),
    "like features": (
        "mean74",
        f"Osa,Kohde,Mitta / {rows('{i},vasen,{v} / {i},oikea,74.000')}",
        "",
        "--where Kohde=vasen",
        TOO_HIGH,
    ),
    "numbered features": (
        "mean74",
        f"K,Mitta / {rows('10,{v} / 20,12.00{i}')}",
        "--columns Mitta",
        "--where K=10",
        TOO_HIGH,
    ),
    "a column of units": ("mean74", f"Value,Unit / {rows('{v},mm')} / 2.9,in", "", "--where Unit=mm", TOO_HIGH),
    "Finnish sizes": (
        "lot50",
        "Päivä;Tarkastettu;Viat / 1;10;0 / 2;12;0",
        "--counts --columns Viat",
        "--sizes Tarkastettu",
        ("continue", 22),
    ),
    "a number that is no size": ("lot50", "Paino,Defective / 210,0 / 212,0", "--counts", "--sizes none", ("null", 50)),
    "groups without the flag": ("lot50", "short_sample.csv", "", "--sizes Inspected", ("continue", 22)),
    "a tally": ("lot", "Result,Qty / pass,48 / fail,2", "", "--sizes none", ("continue", 2)),
    "several readings": ("mean74", "subgroups_wide.csv", "", "--across", TOO_HIGH),
    "several checks": ("lot", "stages.csv", "", "--any", ("upper", 4)),
    "readings beside a temperature": (
        "mean74",
        "Left,Right,Heat / 74.012,74.009,20.5 / 74.014,74.011,20.7",
        "--across",
        "--columns 1,2",
        ("continue", 4),
    ),
}


@pytest.mark.parametrize(("plan", "data", "flags", "answer", "right"), ASKED.values(), ids=ASKED)
def test_these_are_asked_about_with_the_flag_that_answers(run, plan, data, flags, answer, right):
    asked = run(plan, data, flags)
    assert isinstance(asked, str), asked
    assert answer.split()[0] in asked
    assert verdict(run(plan, data, f"{flags} {answer}")) == right


WARNED = {
    "a neutral name": ("lot", "Result / 0 / 1 / 0", "", "does not say which is which"),
    "no name": ("lot", "no / no / no", "", "does not say which is which"),
    "a Finnish name": ("lot", "Osa,Hyväksytty / 1,0 / 2,0 / 3,0", "", "“Hyväksytty”"),
    "passes counted": ("lot50", "Tested,Passed / 50,50", "--counts", "the rest were read as Defective"),
    "newest first": (
        "mean74",
        f"Time,Dia / {rows('2026-03-0{v} 08:00,74.00{i}', [9, 8, 7])}",
        "",
        "newest row comes first",
    ),
    "newest first, day first": (
        "mean74",
        "Datum;Maß / 01.04.2026;74,01 / 31.03.2026;74,02",
        "",
        "newest row comes first",
    ),
    "sorted readings": ("mean74", f"Dia / {rows('74.00{i}', range(9))}", "", "sorted by size"),
    "sorted results": ("lot", "Part,Result / 1,pass / 3,pass / 5,pass / 2,fail / 4,fail", "", "sorted by result"),
    "a part twice": ("lot", "Serial,Result / A1,fail / A2,pass / A1,pass", "", "rows 2 and 4"),
    "another failure": (
        "lot",
        "Result,Leak test / pass,pass / pass,fail",
        "",
        'Row 3 was read as good, but has "fail"',
    ),
    "an unknown split": ("lot", "Tulos,Erä / OK,u / OK,v / OK,v / OK,u / OK,v", "", "all read as one lot"),
    "micrometres": ("mean74", "Dia / 74012.0 / 74009.5", "", "74012"),
}


@pytest.mark.parametrize(("plan", "data", "flags", "warning"), WARNED.values(), ids=WARNED)
def test_these_are_warned_of_and_refused_when_strict(run, plan, data, flags, warning):
    found = run(plan, data, flags)
    assert isinstance(found, dict), found
    assert warning in " ".join(found["warnings"])
    assert warning in run(plan, data, f"{flags} --strict")


@pytest.mark.parametrize(
    ("plan", "data", "flags", "message"),
    [
        ("mean74", "No,Dia / 1,74.01 mm / 2,2.91 in", "", 'Row 3, column "Dia": "2.91 in" has another unit'),
        ("mean74", "Dia / 74.01 / 74.0l / 74.02", "", '"74.0l" is not a number'),
        ("mean74", "Part,Dia / 1,74.01 / 2,74.02 / 3,", "", 'Row 4, column "Dia": the cell is empty'),
        ("mean74", "a,b,c / 74.01,,74.02 / 74.0,74.0,74.0", "--across", 'Row 2, column "b": the cell is empty'),
        ("lot", "SN,Visual,Leak / A1,OK, / A2,OK,OK / A3,OK,NOK", "--any", 'Row 2, column "Leak": the cell is empty'),
        ("lot", "two_lots.csv", "--where Lot=C", 'No row has "C" in column "Lot", only "A" and "B"'),
        ("lot", "two_lots.csv", "--where Lot", "COLUMN=VALUE"),
        ("lot", "two_lots.csv", "--skip 99", "no row of data at 99"),
        ("lot", "two_lots.csv", "--skip 1-99", "No row is left"),
        ("lot50", "Inspected,Defective / 10,0 / ,1 / 10,0", "--counts", 'Row 3, column "Inspected": the cell is empty'),
        ("lot50", "Inspected,Defective / 10,0 / 0,0", "--counts", '"0" is no size'),
        ("lot50", "Inspected,Defective / 10,11", "--counts", "Row 2: 10 items cannot give"),
        ("lot", "Inspected,Defective / 50,3", "--counts", "Row 2"),
        ("mean74", "subgroups_wide.csv", "--any", "no checks"),
    ],
)
def test_faults_are_named(run, plan, data, flags, message):
    assert message in run(plan, data, flags)


def test_two_columns_are_subtracted_unasked_only_against_zero(run):
    found = run(tree({"kind": "t-test", "reference": 0}, 0, 1, max_n=8), "Before,After / 5.1,5.3 / 5.4,5.2")
    assert verdict(found) == ("continue", 2)


def test_in_a_table_a_characteristic_settles_its_own_column(run):
    assert run(tree(known(0.5, 0.5), 0.25, 0.4, max_n=25), "night,fail / 0,1 / 1,1")["warnings"] == []


@settings(derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(
    labels=st.lists(st.text("bcdfgklmnprstäöyzж", min_size=2, max_size=9), min_size=1, max_size=3, unique=True),
    above=st.booleans(),
    identifier=st.sampled_from(["{i}", "SN-00{i}", "2026-03-01 08:0{i}"]),
    parts=st.integers(2, 4),
)
def test_a_row_under_any_word_is_never_taken_for_a_part(run, labels, above, identifier, parts):
    blocks = [rows(identifier + ",{v}", HIGH[:parts]), " / ".join(f"{label},74.05" for label in labels)]
    found = run("mean74", " / ".join(["Item,Dia", *(blocks[::-1] if above else blocks)]))
    assert "Answer with --" in found if isinstance(found, str) else verdict(found) == ("continue", parts)


@pytest.mark.parametrize(
    ("data", "skip"),
    [
        ("Teil,D / Ziel,74.000 / Hoch,74.050 / Tief,73.950 / 1,74.012", "2-4"),
        (f"No,D / {rows('{i},{v}', HIGH[:3])} / +3s,74.019 / -3s,74.004", "5-6"),
        (f"Osa,D / Raja 1,74.05 / Raja 2,73.95 / {rows('SN-00{i},{v}')}", "2-3"),
        ("Part,D / Cíl,74.000 / A,74.012 / B,74.009 / C,74.014", "2"),
        (f"Nr,Zeit,D / SD-0,,74.000 / {rows('SD-{i},08:0{i},{v}')}", "2"),
        (f"D / {rows('{v}', HIGH[:4])} /  / 74.014 / 74.009", "7-8"),
        (f",D / {rows(',{v}')} / Suurin,74.014 / Pienin,74.008", "8-9"),
    ],
)
def test_rows_of_another_form_are_asked_about(run, data, skip):
    assert f"--skip {skip} or" in run("mean74", data, "--columns D")


def test_a_column_of_sizes_is_never_offered_as_labels(run):
    data = "Inspected,Defective / 50,0 / 50,3 / 50,2"
    assert "--columns" in run("lot", data)
    assert "--sizes" in run("lot", data, "--columns Defective")


def test_counts_that_are_read_as_labels_get_a_hint(run):
    assert "read each row as a group" in run("lot", "Viat / 0 / 3 / 2")


def test_sizes_may_have_a_unit_or_count_up(run):
    flags = "--counts --columns Bad"
    assert verdict(run("lot50", "Box,Checked,Bad / 1,20 pcs,0 / 2,20 pcs,0", flags)) == ("continue", 40)
    assert verdict(run("lot50", "Checked,Bad / 10,0 / 11,0 / 12,0", flags)) == ("continue", 33)
    assert "Määrä" in run("lot50", "Määrä,Bad / 10,0 / 11,0 / 12,0", flags)["warnings"][0]


@pytest.mark.parametrize(("name", "warnings"), [("Leak test", 1), ("Leak", 0), ("Leak test failed", 0)])
def test_the_name_of_a_test_does_not_say_what_zero_means(run, name, warnings):
    assert len(run("lot", f"{name} / 0 / 0 / 0")["warnings"]) == warnings


@pytest.mark.parametrize(
    "data",
    [
        "SN,Operator,Program,Result,Huom / S1,Ann,P7,NOK,naarmu / S2,Ann,P7,NOK,naarmu / S3,Ann,P7,OK,",
        "SN,Supply,Cycle,Fixture,Defective / S1,24V,1207,3,1 / S2,24V,1201,3,1 / S3,24V,1208,3,0",
    ],
)
def test_harmless_columns_beside_the_results_need_no_answer(run, data):
    found = run("lot", data)
    assert (verdict(found), found["warnings"]) == (REJECTED, [])


def test_unknown_words_beside_a_verdict_may_be_the_results(run):
    assert "--columns" in run("lot", "SN,Calibration,Status / S1,OK,hyvä / S2,OK,huono / S3,OK,hyvä")
    assert "--columns" in run("lot", "SN,Visual,Vuoto / S1,OK,hylätty / S2,OK,hylätty")
