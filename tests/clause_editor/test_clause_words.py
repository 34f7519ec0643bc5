from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contracts.clauses import built_in_clauses
from contracts.clauses.describing import describe
from contracts.clauses.inherited import inherited_texts, without
from contracts.clauses.vocabulary import Clause
from tests.own_clauses import example, random_clause


def said(clause):
    return " ".join(text for section in describe(clause) for text in [section.formula, *section.sentences])


def altered(key, change):
    data = built_in_clauses()[key].model_dump(mode="json")
    change(data)
    return Clause.model_validate(data)


def test_waghur_in_plain_words():
    words = said(Clause.model_validate(example("waghur-clause")))
    for sentence in (
        "Work is adjusted for the span of each RA bill.",
        "a current mean is not rounded, and each line is rounded to a whole number.",
        "0.85 × P/100 × R × (current − base) / base P is 29%.",
        "The base is the mean of the 3 months before the month of the last date for bids.",
        "the price that the contract states: Steel, Cement.",
    ):
        assert sentence in words


def test_fidic_in_plain_words():
    words = said(Clause.model_validate(example("fidic-clause")))
    assert "The other 15% is a fixed part" in words
    assert "the figure on the day 49 days before the period's last day." in words


@given(st.integers(0, 10**9))
def test_any_clause_can_be_described_without_the_formats_own_words(seed):
    words = said(random_clause(Random(seed)))
    assert "_" not in words
    assert "None" not in words


@pytest.mark.parametrize(
    "change",
    [
        {"coefficient": "0.9"},
        {"band": "3"},
        {"cap": "20"},
        {"period": "quarter"},
        {"late": "full"},
        {"held": True},
        {"share": "40"},
        {"threshold": {"months": 3}},
        {"extended_at_most": {"take": "on", "day": "completion"}},
        {"base_at_least": {"take": "estimate_rate"}},
        {"current": {"take": "on", "day": "period_start", "lag_months": 2}},
        {"current": {"take": "on", "day": "period_start", "month_day": "last"}},
        {"base": {"take": "on", "day": "bids_opened", "days_before": -28}},
    ],
)
def test_a_changed_rule_reads_differently_and_puts_its_citation_in_doubt(change):
    origin = built_in_clauses()["odisha-om-15847"]
    clause = altered(origin.key, lambda data: data["kinds"][1].update(change))
    assert said(clause) != said(origin)
    paths = {doubt.path for doubt in inherited_texts(clause, origin)}
    assert {("kinds", "cement", "paragraph"), ("kinds", "cement", "reading"), ("readings", "r")} <= paths
    assert ("kinds", "steel", "paragraph") not in paths


def test_under_another_order_every_inherited_citation_is_in_doubt_but_not_one_retyped():
    origin = built_in_clauses()["ap-go-62"]

    def change(data):
        data |= {"key": "own", "order": "Agreement 4/2019"}
        data["r"]["paragraph"] = "clause 47"

    clause = altered(origin.key, change)
    bare = without(clause, [doubt.path for doubt in inherited_texts(clause, origin)])
    assert [section.cited for section in describe(bare) if section.cited] == ["clause 47"]
    assert "Interpretation" not in said(bare)
    assert not bare.readings
