from decimal import Decimal
from fractions import Fraction

import pytest

from common.money import grouped, in_words, parse_number, round_half_up, rupees


@pytest.mark.parametrize(
    ("value", "places", "rounded"),
    [
        (Decimal("2.345"), 2, "2.35"),
        (Decimal("-2.345"), 2, "-2.35"),
        (Decimal("-0.004"), 2, "0.00"),
        (Fraction(5, 2), 0, "3"),
        (Fraction(1, 2) - Fraction(1, 10**40), 0, "0"),
    ],
)
def test_halves_round_away_from_zero(value, places, rounded):
    assert str(round_half_up(value, places)) == rounded


def test_digits_group_in_lakhs_and_crores():
    assert rupees(Decimal("1234567")) == "₹12,34,567.00"
    assert rupees(Decimal("-123456789.5")) == "−₹12,34,56,789.50"
    assert grouped(Decimal("999.1250")) == "999.125"


def test_amounts_in_words():
    assert in_words(Decimal("-1200510")) == "Rupees twelve lakh five hundred and ten only"
    assert in_words(Decimal("11000000000.05")) == "Rupees one thousand one hundred crore and five paise only"


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("₹1,23,456.78", "123456.78"),
        ("Rs. 500/-", "500"),
        ("(250)", "-250"),
        ("-₹1,000", "-1000"),
        (" .5 ", "0.5"),
    ],
)
def test_numbers_as_typed(typed, value):
    assert parse_number(typed) == Decimal(value)


@pytest.mark.parametrize("typed", ["1,5", "12,34", "0,500", "NaN", "1e5", "", "--1", "1.2.3"])
def test_doubtful_numbers_are_refused(typed):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(typed)
