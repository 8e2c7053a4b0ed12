import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.importing import NO_EVENT, Expected, LabelCount, Question, table_from_text
from engine.support.errors import InputError
from tests.reading import observations

YES_NO = Expected("yes-no", (1,))
PAIR = Expected("yes-no", (2,))
NUMBER = Expected("number", (1,))
ONE_OR_TWO = Expected("number", (1, 2))
COUNT = Expected("count", (1,))


def read(text, expected, **options):
    """A slash between spaces ends a line."""
    return observations(table_from_text(text.replace(" / ", "\n")), expected, **options)


def values(text, expected, **options):
    return read(text, expected, **options).values.ravel().tolist()


def question(text, expected, **options):
    with pytest.raises(Question) as asked:
        read(text, expected, **options)
    return asked.value


def plan_with(event, other):
    return Expected("yes-no", (1,), event_labels=(event,), other_labels=(other,))


@pytest.mark.parametrize(
    "pair", ["1 0", "1.0 0.0", "1,0 0,0", "Yes no", "TRUE False", "fail pass", "NOK OK", "defective good", "F P", "T F"]
)
def test_built_in_labels(pair):
    event, other = pair.split()
    assert values(f"item;result / 1;{other} / 2;{event} / 3;{other}", YES_NO) == [0, 1, 0]


def test_the_explanation_counts_each_label():
    (explanation,) = read("result / Pass / fail / PASS.", YES_NO).explanations
    assert explanation.labels == (LabelCount("fail", True, 1), LabelCount("Pass", False, 2))
    assert explanation.text == "“fail” under “result” counts as the event: 1 of 3."


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("result", "-1", "1"),
        ("result", "1", "2"),
        ("result", "red", "green"),
        ("result", "pass", "1"),
        ("result", "pass", "ok"),
        ("pass", "1", "0"),
        ("OK", "yes", "no"),
        ("isGood", "true", "false"),
        ("in_spec", "1", "0"),
        ("no defect", "1", "0"),
    ],
)
def test_unclear_labels_are_asked(name, first, second):
    text = f"item,{name} / 1,{first} / 2,{second} / 3,{first}"
    asked = question(text, plan_with("Yes", "No"))
    assert (asked.topic, asked.column, asked.position, asked.choices) == ("event", 1, 0, (first, second))
    assert values(text, YES_NO, events=[second]) == [0, 1, 0]


def test_a_single_unknown_label_can_be_answered_either_way():
    text = "result / clean / clean"
    assert question(text, YES_NO).choices == ("clean", NO_EVENT)
    assert values(text, YES_NO, events=[NO_EVENT]) == [0, 0]
    assert values(text, YES_NO, events=["clean"]) == [1, 1]


def test_the_plans_words_win():
    assert values("result / pass / fail", plan_with("Pass", "Fail")) == [1, 0]
    assert values("result / pass / fail", plan_with("Leak", "Tight")) == [0, 1]
    assert values("result / '+ve / '-ve", plan_with("+ve", "-ve")) == [1, 0]
    assert question("result / pass / fail", plan_with("Good", "Bad")).topic == "event"
    assert question("defective / 1 / 0", plan_with("Good", "Bad")).topic == "event"


@pytest.mark.parametrize(("only", "event"), [("pass", "fail"), ("-1", "1"), ("clean", "scratched"), ("ok", "nok")])
def test_a_clean_lot_needs_no_event(only, event):
    assert values(f"result / {only} / {only}", YES_NO, events=[event]) == [0, 0]


@pytest.mark.parametrize(
    ("text", "event"),
    [("pass / fail", "fial"), ("fail / fail", "fial"), ("fail / fail", "defective"), ("fail / fail", "1")],
)
def test_an_event_that_is_a_slip_is_refused(text, event):
    with pytest.raises(InputError, match=f'The event "{event}" does not occur'):
        read(f"result / {text}", YES_NO, events=[event])


def test_each_column_can_have_its_own_event():
    text = "shift,result / day,pass / night,fail / night,pass"
    assert question(text, PAIR).column == 0
    assert read(text, PAIR, events=["night", None]).values.tolist() == [[0, 0], [1, 1], [1, 0]]


@pytest.mark.parametrize(
    ("cells", "expected", "message"),
    [
        ("pass;rework;fail", YES_NO, '"rework" is a third label beside "pass" and "fail"'),
        ("pass;pas;pass", YES_NO, '"pas" looks like a misspelling'),
        ("pass;n/a;pass", YES_NO, '"n/a" is not a result'),
        ("pass;;pass", YES_NO, "the cell is empty"),
        ("1.5;;2", NUMBER, "the cell is empty"),
        ("1.5;NaN;2", NUMBER, '"NaN" is not a finite number'),
        ("1.5;1e999;2", NUMBER, '"1e999" is not a finite number'),
        ("1.5;1_0;2", NUMBER, '"1_0" is not a number'),
        ("1.5;10²;2", NUMBER, '"10²" is not a number'),
        ("1.5;2,5;2.5", NUMBER, '"2,5" is not a number with a decimal point'),
        ("1;2.5;2", COUNT, '"2.5" is not a count'),
        ("1;-1;2", COUNT, '"-1" is not a count'),
    ],
)
def test_a_fault_names_row_column_and_value(cells, expected, message):
    rows = (f"{item};{cell}" for item, cell in enumerate(cells.split(";"), 1))
    with pytest.raises(InputError, match=f'Row 3, column "x": {message}'):
        read(" / ".join(["item;x", *rows]), expected)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("width / 74,5 / 73,25", [74.5, 73.25]),
        ("74,5 / 74 / 73,25", [74.5, 74, 73.25]),
        ("74,03 / 73,99", [74.03, 73.99]),
        ("width / 74.030 / 74.002", [74.03, 74.002]),
        ("part;width / A;74,030 / B;74,002", [74.03, 74.002]),
        ("width / 1,234.5 / 987", [1234.5, 987]),
        ("width / 1.234,5 / 2.000", [1234.5, 2000]),
        ("width / 1\xa0234,5 / −2", [1234.5, -2]),
        ("width / 1.5E-3 / +.5", [0.0015, 0.5]),
        ("inspector width / Ann 74,5 / Bob 73,5", [74.5, 73.5]),
        ("Lot 7, line 2 /  / part note width / P-1 a 74.5 / P-2 b 73.5", [74.5, 73.5]),
        ("date,width / 31 Jan 2024,74 / 1 Feb 2024,73", [74, 73]),
    ],
)
def test_numbers(text, numbers):
    assert values(text, NUMBER) == numbers


@pytest.mark.parametrize(
    ("text", "expected", "with_point", "with_comma"),
    [
        ("width / 1,234 / 987", NUMBER, [1234, 987], [1.234, 987]),
        ("width / 1.234 / 987", NUMBER, [1.234, 987], [1234, 987]),
        ("part;width / A;1.234 / B;1.250", NUMBER, [1.234, 1.25], [1234, 1250]),
        ("defects / 1.000 / 2.000", COUNT, [1, 2], [1000, 2000]),
        ("74,75 / 73,25", Expected("number", (1, 2)), None, [74.75, 73.25]),
        ("Width, mm / 74,5 / 73,2", NUMBER, None, [74.5, 73.2]),
        ("300.191,1 / 298.830,2 / 301.005,3", NUMBER, None, [300191.1, 298830.2, 301005.3]),
        ("1,12 / 2,15 / 3,11", NUMBER, [12, 15, 11], [1.12, 2.15, 3.11]),
    ],
)
def test_an_unclear_mark_is_asked(text, expected, with_point, with_comma):
    asked = question(text, expected)
    assert (asked.topic, set(asked.choices)) == ("decimal", {".", ","})
    assert values(text, expected, decimal=",") == with_comma
    if with_point:
        assert values(text, expected, decimal=".") == with_point


def test_a_point_among_decimal_commas_is_not_taken_for_thousands():
    assert "Row 3" in str(question("width / 74,03 / 74.012 / 74,01", NUMBER))


def test_a_typical_size_confirms_a_decimal_mark_or_raises_the_question():
    assert values("width / 74,030 / 74,002", Expected("number", (1,), typical=(74,))) == [74.03, 74.002]
    assert question("width / 1.234 / 1.250", Expected("number", (1,), typical=(1200,))).topic == "decimal"


def test_spaces_with_decimal_commas_are_asked_without_a_header():
    assert question("Ann 74,5 / Bob 73,5", NUMBER).choices == ("comma", "space")
    assert table_from_text("Ann 74,5\nBob 73,5", delimiter="space").columns == (("Ann", "Bob"), ("74,5", "73,5"))


def test_a_comma_that_may_mark_thousands_or_columns_is_asked():
    text = "1,234.5\n2,345.5"
    assert question(text, ONE_OR_TWO).choices == ("comma", "none")
    assert table_from_text(text, delimiter="comma").columns == (("1", "2"), ("234.5", "345.5"))
    assert observations(table_from_text(text, delimiter="none"), NUMBER).values.tolist() == [[1234.5], [2345.5]]


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=8), st.sampled_from(".,"))
def test_numbers_come_back_exactly(numbers, mark):
    text = " / ".join(["width", *(repr(number).replace(".", mark) for number in numbers)])
    assert values(text, NUMBER, decimal=mark) == numbers


@pytest.mark.parametrize(
    ("text", "expected", "options", "columns"),
    [
        ("a,b / 0,1 / 1,1", PAIR, {"columns": [" B ", 1]}, (1, 0)),
        ("a,b / 0,1 / 1,1", PAIR, {"columns": ["2", "Column 1"]}, (1, 0)),
        ("fail,night / 0,1 / 1,1", Expected("yes-no", (2,), names=("Night", "Fail")), {}, (1, 0)),
        ("0,1 / 1,1 / 0,0", PAIR, {}, (0, 1)),
        ("k,when,x / 1,2024-03-01,4 / 2,2024-03-02,0 / 3,2024-03-03,2", COUNT, {}, (2,)),
        ("inspector,result / Ann,pass / Bob,fail / Ann,pass", YES_NO, {}, (1,)),
        ("before,after / 5.1,5.3 / 5.4,5.2", ONE_OR_TWO, {}, (0, 1)),
    ],
)
def test_columns(text, expected, options, columns):
    assert read(text, expected, **options).account.results == columns


@pytest.mark.parametrize(
    ("text", "expected", "options", "choices"),
    [
        ("d,e / 4,50 / 2,50", COUNT, {}, ("d", "e")),
        ("night,seal / 0,clean / 1,clean / 0,clean", YES_NO, {}, ("night", "seal")),
        ("width,heat / 5.1,20 / 5.4,21", ONE_OR_TWO, {}, ("width", "heat")),
        ("width,heat / ,20 / ,21", NUMBER, {}, ("width", "heat")),
        ("fail,shift / 0,1 / 1,1", Expected("yes-no", (2,), names=("night", "fail")), {}, ("fail", "shift")),
        ("x,x / 1.5,2.5", NUMBER, {"columns": ["x"]}, ("Column 1", "Column 2")),
    ],
)
def test_unclear_columns_are_asked(text, expected, options, choices):
    asked = question(text, expected, **options)
    assert (asked.topic, asked.choices) == ("columns", choices)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ["a", "c"]}, 'no column "c". The table has "a" and "b"'),
        ({"columns": [0, 1]}, 'no column "0"'),
        ({"columns": ["a"]}, "takes 2 columns, not 1"),
        ({"columns": ["a", 1]}, "chosen twice"),
        ({"events": ["1", "1", "1"]}, "3 events for 2 columns"),
    ],
)
def test_wrong_choices(options, message):
    with pytest.raises(InputError, match=message):
        read("a,b / 0,1 / 1,1", PAIR, **options)


CHECK_SHEET = "Part,Dent,Scratch / 1,x, / 2,, / 3,X,"


def test_the_empty_cells_of_a_check_sheet_are_asked_about():
    for events in (None, ["x"]):
        asked = question(CHECK_SHEET, PAIR, events=events)
        assert (asked.topic, asked.choices) == ("empty", ("no",))
        assert 'Row 3, column "Dent": the cell is empty' in str(asked)
        assert values(CHECK_SHEET, PAIR, events=events, empty="no") == [1, 0, 0, 0, 1, 0]


def test_a_mark_for_a_good_item_is_asked_about():
    assert question("Part,Passed / 1,x / 2, / 3,x", YES_NO, empty="no").topic == "event"
    assert values("Part,Passed / 1,x / 2, / 3,x", YES_NO, empty="no", events=["(empty)"]) == [0, 1, 0]


@pytest.mark.parametrize(
    ("text", "expected", "message"),
    [
        ("Dent,Scratch / yes, / , / yes,yes", PAIR, "add a column that numbers the items"),
        (
            "Part,Dent / 1,x / 2, / 3,x / 4, / 5,x / 6, / Signed,",
            YES_NO,
            r'Row 8 \("Signed"\) is unlike the rows that name a part',
        ),
        ("Part,Result / 1,pass / 2, / 3,pass", YES_NO, "Fill it in or remove"),
        ("Part,Result / 1,pass / 2, / 3,fail", YES_NO, "Fill it in or remove"),
        ("Part,Width / 1,1.5 / 2, / 3,1.5", NUMBER, "Fill it in or remove"),
    ],
)
def test_other_empty_cells_stay_missing_values(text, expected, message):
    with pytest.raises(InputError, match=message):
        read(text, expected, empty="no")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=3, max_size=70), st.sampled_from("x1✓"))
def test_a_check_sheet_loses_no_item(items, mark):
    items = [(False, False), *items]
    rows = (f"P-{number};{mark * dent};{mark * scratch}" for number, (dent, scratch) in enumerate(items))
    assert read(" / ".join(["Part;Dent;Scratch", *rows]), PAIR, empty="no").values.tolist() == list(map(list, items))
