"""Making a mean or a weighted basket from other series."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import User
from common.fields import ExactField
from common.money import plain
from indices.limits import DEEPEST_MEAN, MOST_PARTS
from indices.models import Part, Series, Source
from indices.selectors.means import depth_of, why_fixed
from indices.services.figures import require_keeper
from indices.services.storing import lock_rates, stamp
from indices.sources import DATED, MONTHLY, code_of

LARGEST_WEIGHT = 10**6
Weights = Mapping[Series, Decimal]  # In order. For a plain mean, each is 1.


@transaction.atomic
def add_mean(*, by: User | None, name: str, parts: Weights) -> Series:
    require_keeper(by)
    lock_rates()
    return _save(Series(is_mean=True), name, parts, by)


@transaction.atomic
def change_mean(*, by: User, mean: Series, name: str, parts: Weights, version: int) -> Series:
    """Only while nothing rests on it."""
    require_keeper(by, mean)
    lock_rates()
    current = Series.objects.select_for_update().get(pk=mean.pk, is_mean=True)
    if why := why_fixed(current):
        raise ValidationError(_("%s Its parts and weights cannot change: make another.") % why)
    current.version = version
    return _save(current, name, parts, by)


def _save(mean: Series, name: str, parts: Weights, by: User | None) -> Series:
    if not code_of(name) or len(name) > 200:
        raise ValidationError({"name": _("Give a name with letters or digits in it, and keep it short.")})
    _check_parts(mean, parts)
    first = next(iter(parts))
    mean.name, mean.code = name, code_of("mean", name)[:100]
    mean.unit, mean.base = first.unit, first.base
    mean.source = _shared(one.source for one in parts) or Source.OTHER
    mean.publisher = _shared(one.publisher for one in parts)
    mean.grade = _shared(one.grade for one in parts)
    mean.frequency = DATED if any(one.is_dated for one in parts) else MONTHLY
    twins = Series.objects.filter(source=mean.source, base=mean.base, code=mean.code).exclude(pk=mean.pk)
    if twin := twins.first():
        raise ValidationError({"name": _("“%s” is already here. Give another name.") % twin})
    before = {part.series: part.weight for part in mean.parts.select_related("series")} if mean.pk else {}
    audit.save_record(mean, by=by, office=None)
    mean.parts.all().delete()
    Part.objects.bulk_create(Part(mean=mean, series=one, weight=weight) for one, weight in parts.items())
    stamp([mean.pk])
    was, now = ({one: plain(weight) for one, weight in each.items()} for each in (before, parts))
    changes = [(f"weight of {one}", was.get(one, ""), now.get(one, "")) for one in was | now]
    if was != now:
        audit.log(mean, "parts set", by=by, office=None, changes=[c for c in changes if c[1] != c[2]])
    return mean


def _check_parts(mean: Series, parts: Weights) -> None:
    if not 2 <= len(parts) <= MOST_PARTS:
        raise ValidationError(_("Choose from 2 to %s series as its parts.") % MOST_PARTS)
    if faults := [fault for one, weight in parts.items() if (fault := _fault(mean, one, weight, parts))]:
        raise ValidationError(faults)


def _fault(mean: Series, part: Series, weight: Decimal, parts: Weights) -> str:
    first = next(iter(parts))
    words = {"part": part, "first": first, "deepest": DEEPEST_MEAN, "places": ExactField.places}
    words |= {"unit": part.get_unit_display(), "other": first.get_unit_display()}
    if part == mean:  # No longer circle can be made: a mean that is a part of another cannot change.
        return _("“%(part)s” cannot be a part of itself.") % words
    if part.office_id:
        return _("“%(part)s” came in a case file, and is private to its office.") % words
    if part.unit != first.unit:
        return _("The units differ: “%(part)s” is in %(unit)s, and “%(first)s” in %(other)s.") % words
    if part.base != first.base:
        return _("“%(part)s” and “%(first)s” are not on the same base.") % words
    if part.source == Source.CPI_IW and part.publisher != first.publisher:
        return _("“%(part)s” and “%(first)s” have different publishers. A contract keeps to one.") % words
    if depth_of(part) >= DEEPEST_MEAN:
        return (
            _("“%(part)s” is itself made of means. There can be at most %(deepest)s levels of means.") % words
        )
    if not 0 < weight <= LARGEST_WEIGHT or weight != round(weight, ExactField.places):
        return (
            _("The weight of “%(part)s” must be over 0 and at most 10 lakh, with up to %(places)s decimals.")
            % words
        )
    return ""


def _shared(values: Iterable[str]) -> str:
    found = set(values)
    return found.pop() if len(found) == 1 else ""
