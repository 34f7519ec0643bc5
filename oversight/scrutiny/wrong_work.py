"""The usual mistakes in sorting work: the wrong class, work counted twice, an extra item's base."""

from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from itertools import permutations

from django.utils.translation import gettext as _

from billing.engine import Case
from billing.engine.case import Work
from oversight.scrutiny.mistakes import Mistake
from oversight.scrutiny.report import Family
from oversight.variants import kind_of

MOST_CLASSES_TRIED = 12  # Those with the most work.
MOST_PAIRED = 6


def wrong_work(case: Case) -> Iterator[Mistake]:
    if kind_of(case).by_quantity:
        return
    yield from _materials_left_in(case)
    yield from _classes(case)
    if any(work.base_month for bill in case.ra_bills for work in bill.work):
        sentence = _("An extra item was adjusted from the contract's base month, and not from its own.")
        yield Mistake(Family.OWN_BASE, sentence, partial(_reworked, _on_the_contracts_base))


def _materials_left_in(case: Case) -> Iterator[Mistake]:
    used = {use.component for bill in case.ra_bills for use in bill.materials}
    names = [name for name in case.taken_out if name in used]
    for name in names:
        yield Mistake(
            Family.TWICE, _("%s was left in R, and also paid apart.") % name, partial(_left_in, [name])
        )
    if names[1:]:
        sentence = _("%s were left in R, and also paid apart.") % _(" and ").join(names)
        yield Mistake(Family.TWICE, sentence, partial(_left_in, names))


def _left_in(names: list[str], case: Case) -> Case:
    bills = [
        bill.model_copy(update={"materials": [use for use in bill.materials if use.component not in names]})
        for bill in case.ra_bills
    ]
    return case.model_copy(update={"ra_bills": bills})


def _classes(case: Case) -> Iterator[Mistake]:
    sizes = Counter(dict.fromkeys(case.classes, 0))
    for work in (work for bill in case.ra_bills for work in bill.work if work.work_class):
        sizes[work.work_class or ""] += abs(int(work.amount))
    names = [name for name, _size in sizes.most_common(MOST_CLASSES_TRIED)]
    shares = {name: case.classes[name].get(case.components[0].name, Decimal(0)) for name in names}
    general = next((name for name in names if shares[name] and sizes[name]), None)
    apart = [name for name in names if sizes[name] and name != general] if general else []
    for rank, name in enumerate(apart):
        sentence = _(
            "The work of class %(apart)s was left in the value of class %(general)s, and also paid apart."
        )
        change = partial(_reworked, partial(_taken_as, [name], general, True))
        yield Mistake(
            Family.TWICE, sentence % {"apart": name, "general": general}, change, rank < MOST_PAIRED
        )
    if apart[1:]:
        sentence = _("The whole bill was taken as class %s, and the other classes were also paid apart.")
        yield Mistake(
            Family.TWICE, sentence % general, partial(_reworked, partial(_taken_as, apart, general, True))
        )
    tried = set()
    for right, wrong in permutations(names, 2):
        twice = wrong == general and not shares[right]  # To this component, it is the same mistake.
        if (
            sizes[right]
            and shares[right] != shares[wrong]
            and (right, shares[wrong]) not in tried
            and not twice
        ):
            tried.add((right, shares[wrong]))
            sentence = _("Work of class %(right)s was given the share of class %(wrong)s.")
            change = partial(_reworked, partial(_taken_as, [right], wrong, False))
            yield Mistake(Family.CLASS, sentence % {"right": right, "wrong": wrong}, change, paired=False)
    if any(shares[name] for name in apart) and apart[1:]:
        change = partial(_reworked, partial(_taken_as, apart, general, False))
        yield Mistake(Family.CLASS, _("All the work was given the share of class %s.") % general, change)


def _taken_as(names: list[str], wrong: str | None, also_apart: bool, work: Work) -> list[Work]:
    if work.work_class not in names:
        return [work]
    return [work.model_copy(update={"work_class": wrong}), *[work] * also_apart]


def _on_the_contracts_base(work: Work) -> list[Work]:
    return [work.model_copy(update={"base_month": None, "extra": False}) if work.base_month else work]


def _reworked(change: Callable[[Work], list[Work]], case: Case) -> Case:
    bills = [
        bill.model_copy(update={"work": [new for work in bill.work for new in change(work)]})
        for bill in case.ra_bills
    ]
    return case.model_copy(update={"ra_bills": bills})
