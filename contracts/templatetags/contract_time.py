from typing import Any

from django import template
from django.db import models

from accounts.audit import key_of
from common.periods import Span
from contracts.models import Contract, Enclosure
from contracts.selectors.events import Mark, TimePeriod, enclosures_of

register = template.Library()
ROOM_FOR_A_NUMBER = 0.04  # Of the drawing's width.


@register.inclusion_tag("contracts/time/timeline.html")
def timeline(periods: list[TimePeriod], mark: Mark) -> dict[str, Any]:
    """Placed in per cent of the width, so that its text keeps its size on a phone."""
    whole = Span(periods[0].span.first, periods[-1].span.last)
    bars = []
    for period in periods:
        left, width = (period.span.first - whole.first).days / whole.days, period.span.days / whole.days
        middle = f"{left + width / 2:.2%}" if width >= ROOM_FOR_A_NUMBER else ""
        bars.append(
            {"x": f"{left:.2%}", "width": f"{width:.2%}", "middle": middle, "standing": period.standing}
        )
    reached = Span(whole.first, mark.day).days / whole.days
    return {
        "whole": whole,
        "bars": bars,
        "mark": mark if whole.holds(mark.day) else None,
        "mark_x": f"{min(reached, 0.998):.2%}",
        "mark_anchor": "end" if reached > 0.5 else "start",
    }


@register.inclusion_tag("contracts/time/enclosures.html")
def enclosed_with(record: models.Model, by_record: dict[str, list[Enclosure]]) -> dict[str, Any]:
    return {"enclosures": by_record.get(key_of(record), [])}


@register.inclusion_tag("contracts/time/enclosures.html")
def typed_from(contract: Contract, what: str) -> dict[str, Any]:
    return {"enclosures": enclosures_of(contract).filter(record=what)}
