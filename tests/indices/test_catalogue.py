from decimal import Decimal

import pytest

from indices import catalogue
from indices.models import Series
from indices.sources import base_named, bitumen_series, cpi_series, wage_series

pytestmark = pytest.mark.django_db


def test_a_new_installation_knows_every_series_once():
    count = Series.objects.count()
    catalogue.seed_after_migrating("default")
    assert Series.objects.count() == count == sum(map(len, catalogue.known_series().values()))
    assert catalogue.series_for("wage:odisha")[0].identity == wage_series("ODISHA", "Unskilled").identity


def test_steel_is_mapped_by_odisha_and_then_only_suggested():
    series, chain = catalogue.series_for("wpi:steel", "1993-94")[0], []
    while successor := catalogue.successor_of(series):
        series = successor.series
        chain.append((series.code, bool(successor.authority)))
    assert chain == [("1310010201", True), ("1314040000", True), ("1314010014", False)]


@pytest.mark.parametrize(
    ("key", "base", "new_base", "factor"),
    [
        ("wpi:all", "2011-12", "2022-23", Decimal("1.53")),
        ("wpi:hsd", "2011-12", "2022-23", Decimal("1.65")),
        ("wpi:machinery", "2011-12", "2022-23", Decimal("1.44")),
        ("wpi:cement", "2004-05", "2011-12", None),
        ("cpi_iw:all_india", "2001", "2016", Decimal("2.88")),
    ],
)
def test_official_factors(key, base, new_base, factor):
    official = catalogue.official_factor(catalogue.series_for(key, base)[0], new_base)
    assert (official and official.factor) == factor


def test_a_centre_does_not_borrow_the_all_india_factor():
    assert catalogue.official_factor(cpi_series("Jaipur", "2001", "RBI"), "2016") is None


def test_only_listed_spellings_are_one_place():
    def code(centre, publisher="RBI"):
        return cpi_series(centre, "2016", publisher).code

    assert code("VISHAKHAPATNAM") == code("Visakhapatnam")
    assert code("Jaipur") != code("Jaypur")
    assert code("Jaipur") != code("Jaipur", "Labour Bureau")
    assert bitumen_series("BOMBAY", "vg30 (bulk)").name == "Bitumen VG-30, Mumbai"


@pytest.mark.parametrize(
    ("text", "base"), [("Base: 2011-2012=100", "2011-12"), ("BY_2016", "2016"), ("2016-17", None)]
)
def test_naming_a_base(text, base):
    assert base_named(text) == base
