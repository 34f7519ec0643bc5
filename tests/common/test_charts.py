from datetime import date
from decimal import Decimal

import pytest

from common.charts import Guide, Line, Marks, line_chart


@pytest.mark.parametrize("values", [[0], [5, 5], [-3, 40], ["104.7", "161.2", "0.01"], [0, 10**10]])
def test_any_values_can_be_drawn_without_inline_style(values):
    points = [(date(2020 + n, 1, 1), Decimal(value)) for n, value in enumerate(values)]
    chart = line_chart(
        "<Title>",
        [Line("A & B", points)],
        marks=[Marks("Provisional", points[-1:])],
        guides=[Guide("Base", Decimal(1)), Guide("Joint", date(2020, 1, 1))],
    )
    assert "&lt;Title&gt;" in chart
    assert "A &amp; B" in chart
    assert "style" not in chart


def test_no_points_give_no_chart():
    assert line_chart("Title", [Line("A", [])]) == ""
