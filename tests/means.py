"""Series made of others, in round made-up figures, and contracts that follow them."""

from datetime import date
from decimal import Decimal

from common.periods import Span
from indices.catalogue import series_for
from indices.services.figures import Entry, record_figures
from indices.services.means import add_mean
from tests.case_files import stored
from tests.queries.small_cases import MARCH, THROUGH, clause_31, monthly


def enter(series, figures, dated=THROUGH, **more):
    entries = [Entry(series, at, Decimal(value)) for at, value in figures.items()]
    return record_figures(
        by=None, entries=entries, reference=f"List of {dated} (made up)", dated=dated, **more
    )


def basket(*, steel_in_march=120):
    """Three parts of cement to one of steel: 100 up to February, and 112.5 in March 2024."""
    cement, steel = (series_for(key, "2011-12")[0] for key in ("wpi:cement", "wpi:steel"))
    before = dict.fromkeys(Span(date(2023, 9, 1), date(2024, 2, 1)).months(), 100)
    enter(cement, before | {MARCH: 110})
    enter(steel, before | ({MARCH: steel_in_march} if steel_in_march else {}))
    mean = add_mean(by=None, name="Civil basket (made up)", parts={cement: Decimal(3), steel: Decimal(1)})
    return mean, cement, steel


def following(series, office, **changes):
    """₹10 lakh of work in March 2024, which earns 85% of the series' rise."""
    contract, _ = stored(clause_31(**changes), office)
    contract.components.update(series=series)
    return contract


def nested_case(**changes):
    """A basket of a mean and a linked series. It rises from 100 to (2 × 115 + 3 × 130.5) / 5 = 124.3."""
    link = {"series": "new", "from": "2024-01", "factor": "1.5"}
    series = {
        "wpi": {"name": "Basket", "mean_of": ["pair", "old"], "weights": ["2", "3"]},
        "pair": {"name": "Pair", "mean_of": ["a", "b"]},
        "a": {"name": "Item A"} | monthly(100, 110),
        "b": {"name": "Item B"} | monthly(100, 120),
        "old": {"name": "Old item", "continued_by": link} | monthly(100, 999),
        "new": {"name": "New item"} | monthly(50, 87),
    }
    return clause_31(series=series) | changes


def railway_case():
    """Diesel's months are means over days, in two cities; and steel is a mean of means."""

    def city(name, prices):
        return {"name": f"Diesel, {name}, retail", "dated": prices, "confirmed_until": "2024-06-30"}

    steel = {"name": "Other steel", "mean_of": ["bars", "plates"]}
    return {
        "clause": "railways-46a",
        "through": "2024-03-31",
        "contract": {
            "value": "100000000",
            "advertised_value": "100000000",
            "bids_due": "2024-01-10",
            "start": "2024-02-01",
            "completion": "2024-12-31",
        },
        "components": [
            {"name": "Fuel", "kind": "fuel", "series": "diesel"},
            {"name": "Steel", "kind": "steel", "series": "steel"},
        ],
        "classes": {"9D": {"Fuel": "35", "Steel": "50"}},
        "ra_bills": [
            {
                "number": 1,
                "date": "2024-03-20",
                "work": [{"date": "2024-03-20", "amount": "1000000", "class": "9D"}],
            }
        ],
        "series": {
            "diesel": {"name": "Diesel, mean of two cities", "mean_of": ["delhi", "mumbai"]},
            "delhi": city("Delhi", {"2023-12-01": "89.62", "2024-03-15": "87.62"}),
            "mumbai": city("Mumbai", {"2023-12-01": "94.27", "2024-02-10": "92.15"}),
            "steel": steel,
            "bars": {"name": "Bars", "mean_of": ["tmt10", "tmt25"]},
            "plates": {"name": "Plates", "mean_of": ["plate10", "plate25"]},
            "tmt10": {"name": "TMT 10 mm"} | monthly(60000, 61001),
            "tmt25": {"name": "TMT 25 mm"} | monthly(59000, 60000),
            "plate10": {"name": "Plate 10 mm"} | monthly(70000, 72000),
            "plate25": {"name": "Plate 25 mm"} | monthly(71000, 72555),
        },
    }
