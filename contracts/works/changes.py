"""An RA bill's rows before and after a change, in words, for the audit trail."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date

from common.money import plain
from common.periods import show_day
from contracts.models import BillLine, BoqItem, StatedFigure

Described = dict[str, list[str]]


def work_described(rows: Iterable[BillLine], items: Mapping[int, BoqItem]) -> Described:
    found: Described = defaultdict(list)
    for row in rows:
        lump = "extra items, lump sum" if row.extra else "lump sum"
        name = f"item {items[row.item_id]} (#{row.item_id})" if row.item_id else lump
        figures = {"quantity": row.quantity if row.item_id else None, "rate": row.rate, "amount": row.amount}
        words = [f"{label} {plain(figure)}" for label, figure in figures.items() if figure is not None]
        words += _days("measured", row.measured_on, row.executed_on)
        words += [f"{label} {text}" for label, text in (("MB", row.mb_number), ("page", row.mb_page)) if text]
        words += ["balance of a part rate"] * row.balance + ["a difference"] * row.difference
        words += [f"corrects {row.corrects}"] if row.corrects_id else []
        found[name].append(", ".join(words))
    return found


def figures_described(figures: Iterable[StatedFigure]) -> Described:
    found: Described = defaultdict(list)
    for figure in figures:
        words = [plain(figure.value), *(["for this bill alone"] * figure.own)]
        words += _days("used", figure.used_on, figure.executed_on) if figure.used_on else []
        words += ["issued by the department"] * figure.issued_by_department
        words += [] if figure.derived is None else [f"against {plain(figure.derived)} from the lines"]
        words += ["not confirmed"] * (not figure.confirmed) + [f"reason: {figure.reason}"] * bool(
            figure.reason
        )
        name = f"material {figure.component}" if figure.component else figure.get_what_display().lower()
        found[f"stated {name}"].append(", ".join(words))
    return found


def differences(before: Described, after: Described) -> list[tuple[str, str, str]]:
    pairs = (
        (name, "; ".join(before.get(name, [])), "; ".join(after.get(name, []))) for name in before | after
    )
    return [(name, was, now) for name, was, now in pairs if was != now]


def _days(verb: str, day: date, executed_on: date | None) -> list[str]:
    return [f"{verb} {show_day(day)}", *([f"executed {show_day(executed_on)}"] if executed_on else [])]
