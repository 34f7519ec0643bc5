"""Checking a sheet's totals and percentages against its own lines."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import ZERO, plain, round_half_up, rupees
from contracts.item_sheets.found import SheetReading
from contracts.item_sheets.headings import words_of

TOTAL = re.compile(
    r"\b(sub ?)?total\b(?! station)|\b(carried|brought) (over|forward|to)|\bcarry (over|forward)"
    r"|^[cb] ?[fo]\b|\b[cb] f$|^(net|gross|balance)\b|\bpayable\b|(^| )(योग|कुल|जोड़|महायोग|उपयोग"
    r"|एकूण|शुद्ध)( |$)|आगे ले|अग्रेनीत|पिछले पृष्ठ"
)
ROUNDED = re.compile(r"^(or )?say\b|\bround(ed|ing)?( off|$)|^(rs|rupees) .*(lakh|lac|crore)")
PAID = re.compile(
    r"\b(paid|payments?)\b.*\b(vide|previous|earlier|before|last|up ?to|already)|\b(already"
    r"|previously|less amount) paid|\b(previous|earlier|last) (r a |ra |running )?(bills?|payments?)"
    r"|पूर्व.*भुगतान|पिछल.*(बिल|देयक|भुगतान)"
)
TENDER = re.compile(r"tender|premium|rebate|discount|\bt ?p\b|\b(above|below)\b|निविदा|प्रीमियम|छूट")
ADDED = re.compile(
    r"^(add|less|deduct|deduction|plus|minus)\b|\b([csi]?gst|g s t|cess|contingenc\w*|premium|rebate"
    r"|discount|tds|security deposit|income tax)\b|जोड़ें|घटा|जीएसटी"
)
LESS = re.compile(r"\b(less|deduct\w*|minus|below|rebate|discount)\b|घटा|छूट|(^| )कम")
PERCENT = re.compile(r"(\d+(?:\.\d+)?|\.\d+)\s*(?:%|per ?cent|प्रतिशत)", re.IGNORECASE)


def is_summary(label: str) -> bool:
    words = words_of(label[:300])
    return any(pattern.search(words) for pattern in (TOTAL, ROUNDED, PAID, ADDED))


class Totals:
    def __init__(self, reading: SheetReading) -> None:
        self.reading = reading
        self._sum = ZERO
        self._slack = Decimal(1)
        self._starts = {ZERO}  # The sum so far, at each place where a subtotal could begin.
        self._stated: set[Decimal] = set()
        self._running: set[Decimal] = (
            set()
        )  # What the sheet's own arithmetic has reached, since its last item.
        self._part = ""
        self._adjusted = False
        self._additions = ZERO

    def add_item(self, amount: Decimal, part: str, amount_given: bool) -> None:
        if part != self._part:
            self._starts.add(self._sum)
        self._sum, self._part, self._running, self._adjusted = self._sum + amount, part, set(), False
        self._slack += ZERO if amount_given else Decimal("0.5")
        self.reading.stated_total = None

    def explains(self, value: Decimal) -> bool:
        """Whether the figure is a total of what stands above it."""
        return any(abs(value - known) <= self._slack for known in self._sums() | self._stated | self._running)

    def has_stated(self, value: Decimal) -> bool:
        return value in self._stated

    def add_row(self, place: str, label: str, value: Decimal, beside: Decimal | None) -> None:
        """A row that is no item. `beside` is its figure under rate or quantity: perhaps a percentage."""
        words = words_of(label[:300])
        self.reading.other_rows.append((label, value))
        is_total = bool(TOTAL.search(words)) and not re.match(r"add|less|deduct", words)
        if PAID.search(words) and not re.match(r"net|balance", words) and "since" not in words:
            self.reading.paid_before, self.reading.basis = abs(value), self.reading.basis or "up_to_date"
            self._apply(-abs(value))
        elif ROUNDED.search(words):
            self._running |= {value} | {known + value for known in self._running}
        elif not is_total and (ADDED.search(words) or PERCENT.search(label)):
            signed = -abs(value) if LESS.search(words) else value
            self._check_percent(place, label, signed, beside)
            self._apply(signed)
        else:
            self._check_total(place, value, bool(ADDED.search(words) or PERCENT.search(label)))

    def _sums(self) -> set[Decimal]:
        return {self._sum - start for start in self._starts if start != self._sum} or {self._sum}

    def _apply(self, change: Decimal) -> None:
        self._running = {known + change for known in sorted(self._running or self._sums())[-50:]}
        self._additions += change
        self._adjusted = True

    def _check_total(self, place: str, value: Decimal, includes_more: bool) -> None:
        if not (
            self.explains(value) or includes_more or abs(self._sum + self._additions - value) <= self._slack
        ):
            expected = self._running if self._adjusted else self._sums()
            nearest = min(expected, key=lambda known: abs(known - value))
            message = _(
                "%(place)s: the sheet's total is %(stated)s, but the lines above it come to %(sum)s, "
                "a difference of %(gap)s."
            )
            figures = {"stated": rupees(value), "sum": rupees(nearest), "gap": rupees(abs(value - nearest))}
            self.reading.doubts.append(message % {"place": place, **figures})
            if nearest == self._sum and not self._adjusted:
                self.reading.stated_total = value
        self._starts.add(self._sum)
        self._stated.add(value)
        self._running = {value}

    def _check_percent(self, place: str, label: str, value: Decimal, beside: Decimal | None) -> None:
        written = PERCENT.search(label)
        bases = [base for base in (*self._running, self._sum, *self._stated, *self._sums()) if base]
        # A cell shown as 5% holds 0.05.
        stated = [Decimal(written[1])] if written else [abs(beside), abs(beside) * 100] if beside else []
        if not bases or not stated:
            return
        fitting = [p for p in stated if any(abs(abs(base) * p / 100 - abs(value)) <= 1 for base in bases)]
        percents = fitting[:1] or [stated[0], round_half_up(abs(value / bases[0]) * 100, 3)]
        if not fitting:
            message = _(
                "%(place)s: “%(label)s” says %(stated)s%%, but %(value)s is %(worked)s%% of %(base)s."
            )
            figures = {"stated": plain(percents[0]), "worked": plain(percents[1]), "base": rupees(bases[0])}
            self.reading.doubts.append(
                message % {"place": place, "label": label, "value": rupees(abs(value)), **figures}
            )
        if TENDER.search(words_of(label)):
            self.reading.percents = [Decimal(plain(percent.copy_sign(value))) for percent in percents]
