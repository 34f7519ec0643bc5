import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from billing.engine import InvalidCase, price, read_case
from billing.engine.trimming import trimmed
from billing.selectors.cases import build_case
from contracts.models import Contract
from indices.models import Series
from tests.case_files import CASES, amounts, case_data, every_case, expected_amounts, stored


@every_case
def test_the_database_gives_the_same_amounts(path, division):
    data = json.loads(path.read_text())
    call_command("load_case", str(path))
    case = build_case(Contract.objects.get(office=division), read_case(path.read_bytes()).through)
    statement = price(case)
    assert statement.status == data["expected"]["status"]
    assert amounts(statement) == expected_amounts(data)
    lacking = Series.objects.filter(pk__in=[missing.series for missing in statement.missing])
    assert sorted(series.code for series in lacking) == data["expected"].get("missing", [])
    if statement.status == "ok":
        assert price(read_case(trimmed(case, statement).as_json())) == statement


def test_loading_twice_makes_one_contract_even_in_an_empty_installation(db):
    for _ in range(2):
        call_command("load_case", str(CASES[0]))
    assert Contract.objects.get().office.code == "CASES"


def test_loading_asks_which_division(cast):
    with pytest.raises(CommandError, match=r"--office CODE \(OD, TD\)"):
        call_command("load_case", str(CASES[0]))
    call_command("load_case", str(CASES[0]), office="td")
    assert Contract.objects.get().office.code == "TD"


def test_a_fraction_of_a_paisa_is_refused_and_not_rounded(division):
    data = case_data("om-road")
    data["ra_bills"][1]["work"][0]["amount"] = "100.005"
    with pytest.raises(InvalidCase, match=r"ra_bills\[1\].work\[0\].amount"):
        stored(data, division)
    assert not Contract.objects.exists()


@pytest.mark.parametrize(("name", "factor"), [("om-real-statement", "1.1"), ("ap-water-supply", "1")])
def test_tender_premium_is_in_r_except_under_go_62(division, name, factor):
    contract, through = stored(name, division)
    before = price(build_case(contract, through)).values[0].value
    Contract.objects.update(tender_percent=10)
    assert price(build_case(contract, through)).values[0].value == before * Decimal(factor)


def test_an_unfinished_set_up_says_what_is_needed(division):
    contract, through = stored("ap-order-examples", division)
    contract.components.update(series=None, initial_rate=None)
    with pytest.raises(InvalidCase, match="Cement still needs its series and its rate in the estimate"):
        build_case(contract, through)
