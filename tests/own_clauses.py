"""The example clauses, and random ones from the whole vocabulary."""

import json
from datetime import date, timedelta
from typing import get_args

import pydantic

from contracts.clauses import vocabulary as words
from contracts.clauses.vocabulary import Clause
from tests.support import ROOT

EXAMPLES = ROOT / "docs" / "examples"


def example(name):
    return json.loads((EXAMPLES / f"{name}.json").read_text())


def random_clause(random):
    while True:
        try:
            return Clause.model_validate(_clause(random))
        except pydantic.ValidationError:
            continue


def _clause(random):
    def flags(*names):
        return {name: random.random() < 0.3 for name in names}

    def one(literal, *others):
        return random.choice([*get_args(literal), *others])

    def pick(base=False):
        how = random.choice([*get_args(words.Over), "on", "on", "on", *["estimate_rate"] * base])
        if how == "estimate_rate" or (how == "period" and base):
            return {"take": "estimate_rate"}
        if how == "period":
            return {"take": "mean", "over": how}
        found = {"take": "on"} if how == "on" else {"take": "mean", "over": how}
        found["day"] = one(words.ContractDay, *([] if base else get_args(words.WorkDay) * 3))
        found["days_before"] = random.choice([0, 0, 1, 28, 49, -10, 366, -366])
        if random.random() < 0.3:
            found |= {"lag_months": random.choice([1, 3, 11])} | flags("clear_months")
        found["month_day"] = one(words.MonthDay, None, None, None, None)
        return found | ({"months": random.choice([1, 3, 12])} if how == "months_before" else {})

    def kind(number):
        formula = one(words.Formula, "share", "share")
        threshold = {"months": random.choice([1, 6, 18])} | flags("unless_contract_is_longer")
        return {
            "key": f"kind-{number}",
            "name": f"Kind {number}",
            "formula": formula,
            "period": random.choice([None, None, one(words.Grid)]),
            "coefficient": random.choice(["1", "0.85", "10", "0.000001"]),
            "band": random.choice(["0", "0", "2.5", "5", "100"]),
            "band_pays": random.choice(["beyond", "whole"]),
            "cap": random.choice([None, None, "7.5", "100"]),
            "base": pick(base=True),
            "base_at_least": random.choice([None, None, None, pick(base=True)]),
            "current": pick(),
            "extended_at_most": random.choice([None, pick()]),
            "late": random.choice([None, one(words.LateRule)]),
            "threshold": random.choice([None, None, threshold]),
            "taken_out_of_r": formula != "share" and random.random() < 0.5,
            "share": random.choice([None, "12.5"]) if formula == "share" else None,
        } | flags("held")

    places = [None, 0, 2, 6]
    return {
        "key": "random",
        "name": "A random clause",
        "period": one(words.Grid),
        "r": {
            "basis": random.choice(["measured", "gross_less_deductions"]),
            "dated_by": random.choice(["measurement", "payment", "bill"]),
            "places": random.choice(places),
        }
        | flags("extra_items", "secured_advance", "own_base_months", "with_gst"),
        "late": {"rule": one(words.LateRule), "at_most": random.choice([None, pick(), pick()])}
        | flags("may_be_set", "penalty_makes_late", "void_if_terminated"),
        "shares_total": random.choice([None, "85", "100"]),
        "ceiling": random.choice([None, None, "0", "0.5", "100"]),
        "base_places": random.choice(places),
        "current_places": random.choice(places),
        "month_places": random.choice([None, None, None, 0, 2]),
        "multiplier_places": random.choice([None, None, 4]),
        "line_places": random.choice([0, 1, 2]),
        "kinds": [kind(number) for number in range(random.randint(1, 4))],
    } | flags("catching_up", "whole_months")


def random_case(random, clause):
    """With corrections, delay, advances, and only the dates that the clause asks for."""
    start = date(2020, 1, 1) + timedelta(random.randrange(366))

    def day(first=0, last=700):
        return start + timedelta(random.randint(first, last))

    def amount(least=-(10**6)):
        return f"{random.randint(least, 10**8) / 100:.2f}"

    terms = {
        "value": "5000000",
        "start": start,
        "completion": day(0, 400),
        "penalty_levied": random.random() < 0.2,
    }
    terms |= {name: day(-120, 0) for name in clause.dates_needed()} | {"terminated": random.random() < 0.2}
    terms |= {"completed": random.choice([None, day()]), "negotiated": random.choice([None, day(-30, 0)])}
    terms["extensions"] = [
        {"until": until, "contractor_at_fault": random.random() < 0.5}
        for until in (day(401, 480), day(481, 600))
    ]
    constants = {
        "share": "12.5",
        "initial_rate": "120",
        "base_price": "4140.5",
        "pipe_rate": "412",
        "kg_per_m": "2.1",
    }
    components = [
        {"name": kind.name, "kind": kind.key, "series": random.choice(["index", "price"])}
        | {key: constants[key] for key in kind.needs}
        for kind in clause.kinds
    ]
    measured = [kind.name for kind in clause.kinds if kind.by_quantity]
    bills = []
    for number in range(random.randint(0, 6)):
        first = random.randrange(640)
        work = [
            {"date": day(first, first + 50), "amount": amount(), "extra": random.random() < 0.2}
            | {"executed": random.choice([None, day(0, first)])}
            for _ in range(random.randint(0, 3))
        ]
        uses = [
            {"date": day(first, first + 50), "component": name, "quantity": "12.345"} for name in measured
        ]
        bill = {"number": number, "date": day(first + 50, first + 60), "work": work, "materials": uses}
        bill |= {"paid": random.choice([None, day(first + 60, first + 99)]), "advance_granted": amount(0)}
        bills.append(bill | random.choice([{}, {"from": day(first, first), "until": day(first, first + 60)}]))
    months = [date(year, month, 1) for year in range(2017, 2025) for month in range(1, 13)]
    scale = random.choice([10, 10, 10, 10**6])  # The last rounds to nothing.
    figures = {month: f"{random.randint(1000, 1400) / scale:f}" for month in months}
    return {
        "clause": clause.key,
        "clause_definition": clause.model_dump(mode="json"),
        "through": day(300, 900),
        "contract": terms,
        "components": components,
        "plan": random.choice([None, {month: amount(0) for month in months[36:60]}]),
        "ra_bills": bills,
        "series": {
            "index": {"monthly": figures},
            "price": {"dated": figures, "confirmed_until": "2024-12-31"},
        },
    }
