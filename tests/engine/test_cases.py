import json
import re
from decimal import Decimal
from fractions import Fraction

from billing.engine import Statement, price, read_case
from common.money import round_half_up
from tests.case_files import amounts, every_case, expected_amounts


@every_case
def test_case_matches_to_the_paisa(path):
    data = json.loads(path.read_text())
    statement = price(read_case(path.read_bytes()))
    assert statement.status == data["expected"]["status"]
    assert amounts(statement) == expected_amounts(data)
    assert statement.total == (Decimal(data["expected"]["total"]) if statement.status == "ok" else None)
    assert sorted({missing.series for missing in statement.missing}) == data["expected"].get("missing", [])


def calculator(text):
    arithmetic = text.replace(",", "").replace("×", "*").replace("−", "-")
    return eval(re.sub(r"[\d.]+", r"F('\g<0>')", arithmetic), {"F": Fraction})


@every_case
def test_a_calculator_gets_each_amount_from_its_printed_working(path):
    for line in price(read_case(path.read_bytes())).lines:
        if not line.working or "within" in line.working:
            assert line.amount == 0
            assert line.working or line.reason
            continue
        *pipe_rate, working = line.working.split("; ")
        for _, formula, result in (step.split(" = ") for step in pipe_rate):
            assert round_half_up(calculator(formula)) == calculator(result)
        assert round_half_up(calculator(working), line.rule.places) == line.computed
        assert line.paragraph
        for figure in line.figures:
            if figure.mean:
                mean = calculator(figure.working)
                assert calculator(figure.shown) == (
                    mean if figure.places is None else round_half_up(mean, figure.places)
                )


@every_case
def test_case_and_statement_survive_being_stored(path):
    case = read_case(path.read_bytes())
    stored = price(case).as_json()
    assert price(read_case(case.as_json())).as_json() == stored
    assert Statement.model_validate_json(stored).as_json() == stored
