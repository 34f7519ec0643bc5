"""What a clerk should look at before saving an RA bill."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import ZERO, grouped, rupees
from common.periods import show_day
from contracts.quantities import Use, far_from_coefficients, over_the_work
from contracts.record.numbering import serial_of
from contracts.selectors.positions import place_of
from contracts.selectors.warnings import base_prices
from contracts.works.proposals import materials_of, uses_of
from contracts.works.review import Review


def warnings_about(review: Review, carries_earlier_work: bool) -> list[str]:
    return [
        *review.findings("warning"),
        *([] if carries_earlier_work else _order(review)),
        *_dates(review),
        *_sums(review),
        *_materials_left_out(review),
        *later_bills(review),
        *_items(review),
        *_unmarked_balances(review),
    ]


def questions_about(review: Review, sheet_total: Decimal | None) -> list[str]:
    """These stop the bill until the clerk says that it is right."""
    found, worked = review.findings("question"), review.worked
    ours = worked.up_to_date if review.bill.basis == "up_to_date" else worked.own_total
    if sheet_total is not None and abs(ours - sheet_total) > 1:
        message = _(
            "The sheet comes to %(sheet)s, but this bill would be stored as %(ours)s %(basis)s. Check its "
            "lines, the earlier bills, and whether its figures are up to date or since the previous bill."
        )
        basis = review.bill.get_basis_display().lower()
        found.append(message % {"sheet": rupees(sheet_total), "ours": rupees(ours), "basis": basis})
    return found + list(_materials(review))


def _materials(review: Review) -> Iterator[str]:
    """The PA bill asks the same of whoever signs."""
    materials = {material.name: material for material in materials_of(review.bill.contract)}
    if not materials:
        return
    prices = base_prices(materials.values())

    def use(name: str, quantity: Decimal) -> Use:
        return Use(name, materials[name].rules, quantity, prices[name])

    far = [
        far_from_coefficients(use(one.component, one.stated), one.derived)
        for one in review.worked.figures.compared
        if one.component and one.derived
    ]
    bill = next(one for one in review.derived.ra_bills() if one.number == review.bill.number)
    yield from filter(None, [*far, over_the_work(bill, use)])


def _materials_left_out(review: Review) -> Iterator[str]:
    """Work without items has no coefficients."""
    worked = review.worked
    if any(piece.item is None and piece.amount > 0 for piece in worked.pieces):
        given = {use.component for use in worked.materials} | {c.component for c in worked.figures.compared}
        for material in materials_of(review.bill.contract):
            if material.name not in given and not material.issued_by_department:
                yield _("No quantity of %s is given, so none is adjusted on this bill.") % material


def later_bills(review: Review) -> Iterator[str]:
    for bill, change in review.moved:
        message = _("%(bill)s keeps the figures that it states, so its own work goes %(way)s by %(change)s.")
        yield message % {
            "bill": bill,
            "way": _("up") if change > 0 else _("down"),
            "change": rupees(abs(change)),
        }
    for number, worked in review.derived.bills.items():
        if number != review.bill.number and any(one.stale for one in worked.figures.compared):
            yield (
                _(
                    "RA bill %s will have a typed figure that is out of date. "
                    "You must then confirm it or drop it."
                )
                % number
            )


def _order(review: Review) -> Iterator[str]:
    bill, others = review.bill, review.others
    serial = serial_of(bill.number)
    serials = {other: number for other in others if not other.opening and (number := serial_of(other.number))}
    for other, number in serials.items():
        if serial and (number < serial) != (place_of(other) < place_of(bill)):
            message = _(
                "Bills follow one another by date, and %(bill)s of %(day)s is out of order with this one."
            )
            yield message % {"bill": other, "day": show_day(other.date)}
    if serial and serial > 1 and serial - 1 not in serials.values() and len(serials) == len(others):
        yield _("RA bill %s is not entered. Work in a bill that is missing may be dated wrongly.") % (
            serial - 1
        )


def _dates(review: Review) -> Iterator[str]:
    bill, contract, pieces = review.bill, review.bill.contract, review.worked.pieces
    if any(piece.line.date > bill.date for piece in pieces):
        yield _("Some work is measured after the bill's own date.")
    end = contract.terminated or contract.completed
    if end and any(piece.line.dates[1] > end and piece.amount > 0 for piece in pieces):
        message = _(
            "Some work is dated after the contract ended on %s. If it was done earlier, give that date too."
        )
        yield message % show_day(end)
    if uses_of(contract.rules).date_paid and not bill.paid:
        yield _("Under this clause the work counts only once the bill is paid. Record the date then.")


def _sums(review: Review) -> Iterator[str]:
    bill, bills, measured = review.bill, review.derived.bills, review.worked.own_total
    if twin := next((o for o in review.others if measured and bills[o.number].own_total == measured), None):
        yield _("%s is for the very same amount. Check that this is a different bill.") % twin
    whole = max(worked.up_to_date for worked in bills.values())
    if whole > bill.contract.value * 100 / (100 + min(bill.contract.tender_percent, ZERO)):
        message = _("The work up to date, %(work)s, is more than the contract's value, %(value)s.")
        yield message % {"work": rupees(whole), "value": rupees(bill.contract.value)}
    advance = sum(one.advance_granted - one.advance_recovered for one in [bill, *review.others])
    if bill.advance_recovered and advance < 0:
        yield _("More secured advance has been recovered than was granted, here or in the opening position.")


def _items(review: Review) -> Iterator[str]:
    derived = review.derived
    varied: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for item in derived.record.items.values():
        if item.kind == "variation" and item.number:
            varied[item.part, item.number] += item.quantity
    for key, item in {piece.item.key: piece.item for piece in review.worked.pieces if piece.item}.items():
        after = derived.positions[key]
        limit = item.quantity + (varied[item.part, item.number] if item.kind == "original" else 0)
        if abs(after.quantity) > abs(limit):
            message = _("Item %(item)s: %(quantity)s %(unit)s up to date is beyond the BOQ's %(limit)s.")
            figures = {"quantity": grouped(after.quantity), "unit": item.unit, "limit": grouped(limit)}
            yield message % {"item": item, **figures}
        if (rate := round(max((layer.rate for layer in after.layers), default=item.rate), 2)) > round(
            item.rate, 2
        ):
            message = _("Item %(item)s: the rate %(rate)s is above the BOQ's %(full)s.")
            yield message % {"item": item, "rate": rupees(rate), "full": rupees(item.rate)}


def _unmarked_balances(review: Review) -> Iterator[str]:
    for piece in review.worked.pieces:
        if piece.kind != "work" or not piece.item or piece.rate is None or review.bill.basis == "up_to_date":
            continue
        layers = review.derived.positions[piece.item.key].layers
        if any(n.bill != review.bill.number and n.rate + piece.rate == piece.item.rate for n in layers):
            message = _(
                "Item %(item)s: %(rate)s is just what is left to pay on a part rate. If this line pays that "
                "balance, mark it so, or its quantity and materials are counted twice."
            )
            yield message % {"item": piece.item, "rate": rupees(piece.rate)}
