"""Moving a contract to another clause, with its BOQ, plan, EOTs and RA bills.

Whether its PA bills allow that is for `billing.services.clause_change` to say, which is the way in.
"""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from accounts.audit import delete_record, log, save_record
from accounts.models import User
from contracts.clauses.vocabulary import Clause, Kind
from contracts.models import (
    BillLine,
    BoqItem,
    ClassShare,
    Clearance,
    Component,
    Contract,
    MaterialUse,
    Measurement,
    Recalculation,
    RunningBill,
    ShareChange,
    StatedFigure,
)
from contracts.selectors.fitting_series import default_series, misfit, offered_series
from contracts.selectors.links import followed_series
from contracts.services.set_up import usual_components
from contracts.services.working_out import work_out
from indices.models import Series, Source

RATES = ("initial_rate", "base_price", "pipe_rate", "kg_per_m")


def rows_to_restate(contract: Contract, old: Clause, new: Clause) -> list[RunningBill]:
    """The opening's rows hold R, which cannot be worked out again where the clause defines it anew."""
    meanings = {
        (clause.r.basis, clause.r.extra_items, clause.r.variations, clause.r.with_gst)
        for clause in (old, new)
    }
    return list(contract.running_bills.filter(opening=True)) if len(meanings) > 1 else []


def follow_new_clause(
    contract: Contract, old: Clause, opening: Mapping[int, Decimal], by: User, same_order: bool
) -> list[str]:
    """For a contract just saved under its new clause. Returns what was removed, and what to look at."""
    new = contract.rules
    same_order &= bool(old.class_shares) == bool(new.class_shares)
    said = [*_classes(contract, by, same_order), *_components(contract, old, by, same_order)]
    followed = [one.series.pk for one in followed_series(contract)]
    for link in contract.links.exclude(series__in=followed):
        said.append(_("%s: it will be removed, since no component will follow that series.") % link)
        _remove(link, contract, by)
    if new.r.basis != "gross_less_deductions":
        typed = list(StatedFigure.objects.filter(bill__contract=contract, component=None))
        if typed:
            said.append(
                _("Gross amounts and deductions typed on RA bills will be removed (%s).") % len(typed)
            )
        for figure in typed:
            _remove(figure, contract, by)
    _restate(contract, rows_to_restate(contract, old, new), opening, by)
    Recalculation.objects.filter(contract=contract).delete()  # It compares two amounts under the old clause.
    work_out(contract, by=by, lenient=True)  # What the new clause finds lacking stops a bill, not the change.
    return [*said, *_to_look_at(contract, old)]


def _classes(contract: Contract, by: User, same_order: bool) -> Iterator[str]:
    new, classes = contract.rules, list(contract.classes.all())
    classed = [
        BoqItem.objects.filter(contract=contract),
        BillLine.objects.filter(bill__contract=contract),
        Measurement.objects.filter(bill__contract=contract),
    ]
    with_months = [] if new.r.own_base_months else [rows.exclude(base_month=None) for rows in classed]
    cleared = [rows.update(base_month=None) for rows in with_months]
    if any(cleared):
        yield _(
            "The new clause gives no extra item a base month of its own, so those months will be removed."
        )
    used = set(ClassShare.objects.filter(work_class__in=classes).values_list("component__kind", flat=True))
    if classes and not (
        same_order and contract.by_class and used <= {k.key for k in new.kinds if not k.by_quantity}
    ):
        yield _("The classes of work will be removed: %s.") % ", ".join(map(str, classes))
        for rows in classed:
            rows.update(work_class=None)
        for work_class in classes:
            _remove(work_class, contract, by)


def _components(contract: Contract, old: Clause, by: User, same_order: bool) -> Iterator[str]:
    new, offered = contract.rules, offered_series(contract)
    kinds = {kind.key: kind for kind in new.kinds}
    usual = {component.kind: component for component in usual_components(contract)}
    stored, carried = list(contract.components.select_related("series")), set()
    for component in stored:
        was, kind = old.kind(component.kind), kinds.get(component.kind)
        if not (same_order and kind and kind.held):
            yield from _remove_clearances(component, by)
        if kind and kind.by_quantity and was.by_quantity and kind.quantity_unit == was.quantity_unit:
            for name in set(RATES) - set(kind.needs):
                setattr(component, name, None)
            component.break_up = component.break_up if same_order else None
        elif not (kind and same_order and kind.formula == was.formula):
            # A share means something else under another order, so it starts again from that order's table.
            yield from _remove_component(component, by)
            fresh = usual.get(component.kind)
            if fresh and kind:
                fresh.series = fresh.series or _series_kept(component, was, kind, same_order)
                fresh.issued_by_department = component.issued_by_department
            continue
        kept = _series_kept(component, was, kind, same_order)
        component.series = kept or default_series(contract, kind, offered[kind.key])
        save_record(component, by=by, office=contract.office, part_of=contract)
        carried.add(kind.key)
    names = set(contract.components.values_list("name", flat=True))
    for key, component in usual.items():
        left_out_before = same_order and key in {kind.key for kind in old.kinds}
        if key not in carried and not left_out_before:
            component.name += f" ({key})" if component.name in names else ""
            save_record(component, by=by, office=contract.office, part_of=contract)
            if component.rules.by_quantity:
                yield (
                    _(
                        "%s is adjusted by quantity. Give its coefficients in the BOQ, or its quantities on "
                        "the RA bills; or untick it under Components."
                    )
                    % component
                )


def _series_kept(component: Component, was: Kind, kind: Kind, same_order: bool) -> Series | None:
    """One order takes diesel wholesale and another retail, so that is chosen again."""
    series = component.series
    alike = (was.source, was.series) == (kind.source, kind.series)
    if series and alike and not misfit(kind, series) and (same_order or series.source != Source.DIESEL):
        return series
    return None


def _remove_clearances(component: Component, by: User) -> Iterator[str]:
    if decisions := list(Clearance.objects.filter(component=component)):
        yield _("%(name)s: its clearances will be removed (%(count)s).") % {
            "count": len(decisions),
            "name": component,
        }
    for decision in decisions:
        _remove(decision, component.contract, by)


def _remove_component(component: Component, by: User) -> Iterator[str]:
    uses = MaterialUse.objects.filter(component=component)
    uses.filter(bill__from_lines=True).delete()  # Derived, and so no loss.
    quantities = [*uses, *StatedFigure.objects.filter(component=component)]
    coefficients = list(component.consumptions.all())
    if quantities or coefficients:
        yield _(
            "%(name)s: the new clause does not adjust it by quantity, so its typed quantities (%(typed)s) "
            "and its coefficients (%(coefficients)s) will be removed."
        ) % {"name": component, "typed": len(quantities), "coefficients": len(coefficients)}
    for record in (*quantities, *coefficients, *ShareChange.objects.filter(component=component), component):
        _remove(record, component.contract, by)


def _remove(record: Model, contract: Contract, by: User) -> None:
    delete_record(record, by=by, office=contract.office, part_of=contract)


def _restate(contract: Contract, rows: list[RunningBill], opening: Mapping[int, Decimal], by: User) -> None:
    if {row.pk for row in rows} != set(opening):
        raise ValidationError(_("Give the value of each row of the opening position, under the new clause."))
    for row in rows:
        work = row.measurements.get()
        if work.amount != opening[row.pk]:
            changes = [(f"{row}: R (₹)", work.amount, opening[row.pk])]
            log(contract, "changed the opening position", by=by, office=contract.office, changes=changes)
            work.amount = opening[row.pk]
            work.save()


def _to_look_at(contract: Contract, old: Clause) -> Iterator[str]:
    new, bills = contract.rules, contract.running_bills
    if old.grids != new.grids and bills.filter(opening=True).exists():
        yield _(
            "The new clause has other periods. Each row of the opening position is priced in the period of "
            "its date: split any row that covers more than one."
        )
    if new.r.basis != old.r.basis and bills.filter(opening=False, from_lines=False).exists():
        yield _(
            "RA bills that came in a case file have no lines, so their work stays as the file gave it. "
            "Check each one's R: the new clause finds it in another way."
        )
    if new.r.dated_by == "payment" and (unpaid := bills.filter(paid=None).count()):
        yield _(
            "The new clause counts work when it is paid. RA bills and opening rows with no date paid: %s."
        ) % (unpaid)
