"""Naming a series that is not in a component's list: a place's price, or another WPI item."""

from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from contracts.clauses.vocabulary import Kind
from contracts.models import Contract
from contracts.selectors.fitting_series import base_in_force
from indices import sources
from indices.models import Series, Source

BITUMEN_GRADES = ("VG-30", "VG-10", "VG-40", "CRMB-55", "CRMB-60", "PMB-40", "PMB-70")


class Question(NamedTuple):
    place: str
    variant: str = ""
    variants: dict[str, str] = {}


def question_for(kind: Kind) -> Question | None:
    """None for a source whose series only an admin adds."""
    prices = {
        "wholesale": _("Wholesale (as in G.O. 62)"),
        "retail": _("Retail, at the pump (as in clause 31)"),
    }
    questions: dict[str, Question] = {
        Source.WPI: Question(_("WPI item's code or exact name")),
        Source.CPI_IW: Question(_("Centre"), _("Publisher"), {p: p for p in sources.CPI_PUBLISHERS}),
        Source.BITUMEN: Question(_("Depot"), _("Grade"), {grade: grade for grade in BITUMEN_GRADES}),
        Source.DIESEL: Question(_("Place"), _("Price"), prices),
        Source.WAGE: Question(_("State")),
    }
    return questions.get(kind.source or Source.WPI)


def series_named(contract: Contract, kind: Kind, place: str, variant: str) -> Series:
    """Unsaved, unless it is a WPI item."""
    if not sources.code_of(place):
        raise ValidationError(_("Give a name with letters or digits in it."))
    match kind.source:
        case Source.CPI_IW:
            return sources.cpi_series(place, base_in_force(contract, kind, Source.CPI_IW), variant)
        case Source.BITUMEN:
            return sources.bitumen_series(place, variant)
        case Source.DIESEL:
            return sources.diesel_series(place, retail=variant == "retail")
        case Source.WAGE:
            return sources.wage_series(place, "unskilled")
    base = base_in_force(contract, kind, Source.WPI)
    items = Series.objects.filter(Q(code=place) | Q(name__iexact=place), source=Source.WPI, base=base)
    if len(items) > 1:
        codes = ", ".join(item.code for item in items)
        raise ValidationError(_("Several items have this name. Give one of the codes %s.") % codes)
    if not items:
        raise ValidationError(
            _("No item of the WPI on the base %s has this code or name. Look it up under Rates.") % base
        )
    return items[0]
