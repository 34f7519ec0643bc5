"""A mean's figures on its page under Rates, which cannot itself call the engine."""

from typing import Any

from django import template
from django.utils.translation import gettext as _

from billing.selectors.means import months_of
from common.charts import Line, line_chart
from common.money import ZERO, rounded_product
from indices.models import Series
from indices.selectors.means import parts_of
from indices.sources import SOURCE_DEFAULTS

register = template.Library()


@register.inclusion_tag("billing/parts/mean_figures.html", takes_context=True)
def mean_figures(context: template.Context, series: Series) -> dict[str, Any]:
    parts = parts_of([series])[series.pk]
    months, total = months_of(series, parts), sum((part.weight for part in parts), ZERO)
    rows = [
        {
            "series": part.series,
            "weight": part.weight,
            "percent": rounded_product(part.weight, 100, over=total),
            "publisher": part.series.publisher or SOURCE_DEFAULTS[part.series.source].publisher,
            "latest": next((one.month for one in months if one.parts[n]), None),
        }
        for n, part in enumerate(parts)
    ]
    points = [(one.month, one.figure.value) for one in reversed(months) if one.figure]
    return {
        "series": series,
        "parts": rows,
        "total": total,
        "months": months,
        "chart": line_chart(f"{series} ({series.get_unit_display()})", [Line(_("The mean"), points)]),
        "is_admin": context.get("is_admin"),
    }
