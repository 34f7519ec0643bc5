"""Which base a WPI file is on. No cell says so, but its codes, names, weights and months do."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from common.periods import show_month
from common.sheets import SheetError, heading_key
from indices.catalogue import FIRST_MONTHS, WPI_GROUPS, WPI_ITEMS
from indices.models import Series, Source
from indices.readers.reading import Question
from indices.source_file import SOURCES
from indices.sources import ALL_COMMODITIES, WPI_BASES

OLDEST = WPI_BASES[0]
LAST_MONTHS = {base.name: base.last_month for base in SOURCES[Source.WPI].bases if base.last_month}
GROUP_WEIGHTS = {
    f"{digits}00000000": weights
    for digits, group in WPI_GROUPS.items()
    if (weights := {b.name: w for b in SOURCES[Source.WPI].bases for g, w in b.weights.items() if g == group})
}
NAME_HOLDS = {item.key: item.name_holds for item in WPI_ITEMS}
FILLER = {"and", "the", "for", "other", "manufacture", "products", "except", "incl"}
_LISTED = re.compile(r"\s*(\(?[A-Za-z]\d?[.)]|[IVX]+ )")
RENAMED_SHARE = Decimal("0.05")  # Issues correct a few names. More than this is another list.


class Item(NamedTuple):
    code: str
    name: str
    weight: Decimal | None
    place: str  # Its sheet and row.


def settle_base(items: Sequence[Item], months: Sequence[date], chosen: str, titled: str = "") -> str:
    """The chosen base if nothing contradicts it; or else the only one that the file allows and points to."""
    if chosen and chosen not in WPI_BASES:
        raise Question("base", _("This is a WPI file. Its base is one of %s.") % ", ".join(WPI_BASES))
    if chosen and titled and chosen != titled:
        raise Question(
            "base",
            _("The file's title gives base %(titled)s, not %(chosen)s.")
            % {"titled": titled, "chosen": chosen},
        )
    objections = {base: _objection(base, items, months) for base in WPI_BASES}
    allowed = [base for base, objection in objections.items() if not objection]
    if base := chosen or titled:
        if base in allowed:
            return base
        words = _("This file cannot be on base %(base)s. %(why)s") % {"base": base, "why": objections[base]}
        hint = _(" It fits base %s.") % allowed[0] if len(allowed) == 1 else ""
        raise Question("base", words + hint)
    if not allowed:
        reasons = [f"{base}: {objections[base]}" for base in WPI_BASES]
        raise SheetError([_("This file fits no WPI base."), *reasons])
    if (
        allowed[0] == OLDEST
        and allowed[1:]
        and not _recognised(OLDEST, items)
        and _recognised(allowed[1], [item for item in items if item.code != ALL_COMMODITIES])
    ):
        allowed = allowed[1:]  # Few of the oldest base's names are known, so little can object to it.
    if len(allowed) == 1 and (max(months) < FIRST_MONTHS[WPI_BASES[1]] or _recognised(allowed[0], items)):
        return allowed[0]
    message = _("The file does not show which WPI base it is on. Choose the base.")
    raise Question("base", message, {base: base for base in allowed})


def own_codes(base: str, items: Sequence[Item]) -> dict[str, str]:
    """On the oldest base the clauses' series have codes of our own. A row that has one's name feeds it."""
    codes = {}
    for code, name in (
        known.on_base[base] for known in WPI_ITEMS if base == OLDEST and base in known.on_base
    ):
        rows = [item for item in items if _words(_LISTED.sub("", item.name)) - {"oil"} == _words(name)]
        rows = [item for item in rows if not _LISTED.match(item.name)] or rows  # An item, before its group.
        if len({item.code for item in rows}) == 1:
            codes[rows[0].code] = code
    return codes


def _objection(base: str, items: Sequence[Item], months: Sequence[date]) -> str:
    for item in items:
        if words := _misfit(base, item):
            return f"{item.place}: {words}"
    if min(months) < FIRST_MONTHS[base]:
        return _("It has figures for %s, before that base began.") % show_month(min(months))
    if max(months) > LAST_MONTHS.get(base, date.max):
        return _("It has figures for %s, after that base ended.") % show_month(max(months))
    stored = _stored_names(base)
    shared = [item for item in items if item.name and item.code in stored]
    known = {item.on_base[base][0] for item in WPI_ITEMS if base in item.on_base}  # Judged by _misfit.
    renamed = [item for item in shared if item.code not in known and not _alike(item.name, stored[item.code])]
    if len(renamed) > RENAMED_SHARE * len(shared):
        return f"{renamed[0].place}: {_other_name(renamed[0], stored[renamed[0].code])}"
    return ""


def _misfit(base: str, item: Item) -> str:
    weight = GROUP_WEIGHTS.get(item.code, {}).get(base)
    if weight and item.weight and abs(item.weight - Decimal(weight)) > Decimal("0.06"):
        return _("the weight of “%(name)s” on that base is %(weight)s.") % {
            "name": item.name,
            "weight": weight,
        }
    for known in WPI_ITEMS if base != OLDEST else ():  # The catalogue does not have that base's codes.
        codes = [code for code, _name in known.on_base.values()]
        if item.code not in codes or not item.name or base not in known.on_base:
            continue
        code, name = known.on_base[base]
        is_that_item = re.search(NAME_HOLDS[known.key], item.name, re.IGNORECASE)
        if item.code == code and not is_that_item:
            return _other_name(item, name)
        if item.code != code and is_that_item and known.key != "wpi:pipes" and _names(item, known.on_base):
            return _("“%(name)s” has the code %(code)s on that base.") % {"name": item.name, "code": code}
    return ""


def _names(item: Item, on_base: dict[str, tuple[str, str]]) -> bool:
    """Whether the row is this very item on some base, and not a neighbour that took over its code."""
    words = _words(item.name)
    return any(code == item.code and words <= _words(name) for code, name in on_base.values())


def _recognised(base: str, items: Sequence[Item]) -> bool:
    """Something besides the want of objections must point to the base."""
    stored = _stored_names(base)
    return any(
        (item.weight and item.code in GROUP_WEIGHTS) or (item.name and item.code in stored) for item in items
    )


def _stored_names(base: str) -> dict[str, str]:
    return dict(Series.objects.filter(source=Source.WPI, base=base, office=None).values_list("code", "name"))


def _alike(name: str, other: str) -> bool:
    return heading_key(name) == heading_key(other) or bool(_words(name) & _words(other))


def _words(name: str) -> set[str]:
    return set(re.findall(r"[a-z]{3,}", name.lower())) - FILLER


def _other_name(item: Item, name: str) -> str:
    return _("code %(code)s is “%(here)s” here, but “%(there)s” on that base.") % {
        "code": item.code,
        "here": item.name,
        "there": name,
    }
