"""Plants mistakes in made-up claims, and counts what scrutiny makes of them.

python -m tests.oversight.planting [--claims N] [--seed N]
"""

import argparse
import os
from collections import Counter, defaultdict
from decimal import Decimal
from random import Random

import django

from billing.engine import case_from
from billing.engine.case import Series
from oversight.scrutiny.checking import scrutinise
from oversight.scrutiny.report import Claimed, Family, Verdict
from tests.oversight.by_hand import MONTHS, NEIGHBOURS, PLANTABLE, MadeUp, day, rounded, variety

OUTCOMES = ["Rightly", "Among several", "Flagged as chance", "Wrongly", "Unexplained"]


class Records:
    tender_percent = Decimal(0)

    def __init__(self, contract):
        self._neighbours = [
            Series(name=f"Neighbour {n}", monthly=contract.monthly(n)) for n in range(1, NEIGHBOURS + 1)
        ]
        # An issue a month, in which a figure becomes final two issues after it first appears.
        self._history = {
            day(month): [(month, contract.first_published[month]), (month + 2, contract.series[0][month])]
            for month in MONTHS
        }

    def neighbours(self, key):
        return self._neighbours

    def history(self, key):
        return self._history


def checked(contract, amounts, places=2):
    claim = [Claimed(component="It", period=span, amount=rounded(a, places)) for span, a in amounts.items()]
    return scrutinise(case_from(contract.case()), claim, Records(contract))


def outcome(finding, wrong):
    """Rightly: nothing is named that was not planted. One of a pair may leave an amount as it is."""

    def right(explanation):
        named = (
            f"“Neighbour {wrong.get('series')}”" in explanation.said
            or Family.SERIES not in explanation.families
        )
        return named and set(explanation.families) <= set(wrong)

    match finding.verdict:
        case Verdict.EXPLAINED:
            return "Rightly" if right(finding.explanation) else "Wrongly"
        case Verdict.SEVERAL:
            return "Among several" if any(map(right, [finding.explanation, *finding.equals])) else "Wrongly"
        case Verdict.DOUBTFUL:
            return "Flagged as chance"
    return "Unexplained"


def planted(random, families, places, one_row=False):
    """The outcome for each amount that differs, in a claim with these mistakes (with none, arbitrary)."""
    clause = random.choice([key for key, possible in PLANTABLE.items() if set(families) <= set(possible)])
    while True:
        contract = MadeUp.at_random(random, clause)
        wrong = {family: variety(random, family) for family in families}
        amounts, right = contract.claim(wrong), contract.claim({})
        if not families:
            amounts = {span: a * Decimal(f"{random.uniform(0.7, 1.4):.8f}") for span, a in right.items()}
        spans = [span for span, amount in amounts.items() if abs(amount - right.get(span, 0)) > 2]
        if spans:
            amounts = {span: amounts[span] for span in [random.choice(spans)]} if one_row else amounts
            return [outcome(finding, wrong) for finding in checked(contract, amounts, places).differing]


def a_pair(random):
    """Another series has a history of its own, which is not tried."""
    while set(pair := random.sample(random.choice(list(PLANTABLE.values())), 2)) == {"series", "revised"}:
        pass
    return pair


def measure(claims, seed):
    random, counts = Random(seed), defaultdict(Counter)
    families = [family for family in Family if any(family in possible for possible in PLANTABLE.values())]
    for family in families:
        for number in range(claims):
            counts[str(family.label)].update(planted(random, [family], places=2 * (number % 2)))
    for label, choose, one_row in (
        ("Two mistakes together", lambda: a_pair(random), False),
        ("Arbitrary amounts", list, False),
        ("A claim of one amount: one mistake", lambda: [random.choice(families)], True),
        ("A claim of one amount: two mistakes", lambda: a_pair(random), True),
        ("A claim of one amount: arbitrary", list, True),
    ):
        for number in range(claims * 5):
            counts[label].update(planted(random, choose(), 2 * (number % 2), one_row))
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--claims", type=int, default=20, help="for each mistake; five times as many for the rest"
    )
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    print(f"| Planted | Amounts that differ | {' | '.join(OUTCOMES)} |\n|---|{'--:|' * (len(OUTCOMES) + 1)}")
    for label, count in measure(options.claims, options.seed).items():
        print(f"| {label} | {count.total()} | {' | '.join(str(count[name]) for name in OUTCOMES)} |")


if __name__ == "__main__":
    main()
