"""Checking a sheet's totals and percentages against its own lines."""

import re
from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from common.money import ZERO, plain, round_half_up, rupees
from common.sheets import RowKind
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
QUOTED = re.compile(
    r"\bquoted?\b|\bat par\b|\b(tender(ed)?|bid|contract|offered|accepted) (amount|price|value|percent)"
)
GRAND = re.compile(
    r"\b(grand|g|overall|final) total|\btotal (of |for )?(all|the (whole|work|bill|estimate))|महायोग"
)
PART_TOTAL = re.compile(r"\bsub ?total|\btotal (of |for )?(part|section|sub|chapter|schedule)\b|उपयोग")
LESS = re.compile(r"\b(less|deduct\w*|minus|below|rebate|discount)\b|घटा|छूट|(^| )कम")
PERCENT = re.compile(r"(\d+(?:\.\d+)?|\.\d+)\s*(?:%|per ?cent|प्रतिशत)", re.IGNORECASE)


def is_summary(label: str) -> bool:
    words = words_of(label[:300])
    return any(pattern.search(words) for pattern in (TOTAL, ROUNDED, PAID, ADDED))


class Totals:
    def __init__(self, reading: SheetReading) -> None:
        self.reading = reading
        self.checked = 0  # How many of the sheet's totals its lines bear out.
        self._sum = self._additions = ZERO
        self._slack = Decimal(1)
        self._starts = [ZERO]  # The sum so far, at each place where a subtotal could begin.
        self._grand_starts = [ZERO]
        self._stated: set[Decimal] = set()
        self._running: set[Decimal] = set()  # What the sheet's arithmetic has reached since its last item.
        self._part = ""
        self._adjusted = False

    def add_item(self, amount: Decimal, part: str, amount_given: bool) -> None:
        if part != self._part:
            self._starts.append(self._sum)
        self._sum, self._part, self._running, self._adjusted = self._sum + amount, part, set(), False
        self._slack += ZERO if amount_given else Decimal("0.5")
        self.reading.stated_total = None

    @property
    def is_closed(self) -> bool:
        """No item has come since the last total."""
        return bool(self._running)

    def explains(self, value: Decimal) -> bool:
        """Whether the figure is a total of what stands above it."""
        is_nil_part = not value and self._sum == self._starts[-1]
        return is_nil_part or self._among(value, self._sums() | self._stated | self._running)

    def has_stated(self, value: Decimal) -> bool:
        return value in self._stated

    def is_a_percentage(self, label: str, value: Decimal, beside: Sequence[Decimal]) -> bool:
        return bool(self._fitting(_percents(label, beside), abs(value)))

    def net_percent(self, label: str, value: Decimal, beside: Sequence[Decimal]) -> Decimal | None:
        """The percentage, above or below, where the figure is a total with that percentage applied."""
        for base in self._bases():
            for percent in _percents(label, beside):
                if percent != 50 and abs(abs(value - base) - base * percent / 100) <= 1 < abs(value - base):
                    return Decimal(plain(percent.copy_sign(value - base)))
        return None

    def add_row(
        self, place: str, label: str, value: Decimal, beside: Sequence[Decimal], chosen: RowKind | None = None
    ) -> RowKind:
        """A row that is no item, and which kind it is. `beside` has its other figures."""
        words, value = words_of(label[:300]), round_half_up(value)
        self.reading.other_rows.append((label, value))
        is_total = bool(TOTAL.search(words)) and not re.match(r"add|less|deduct", words)
        is_added = bool(ADDED.search(words) or PERCENT.search(label))
        if chosen == RowKind.TOTAL:
            self._check_total(place, words, value, includes_more=False)
        elif PAID.search(words) and not re.match(r"net|balance", words) and "since" not in words:
            self.reading.paid_before, self.reading.basis = abs(value), self.reading.basis or "up_to_date"
            self._apply(-abs(value))
            return RowKind.TAX
        elif not is_total and (percent := self.net_percent(label, value, beside)) is not None:
            if TENDER.search(words) or QUOTED.search(words) or re.search(r"\b(less|excess)\b", words):
                self.reading.percents = [percent]
            self._stated.add(value)
            self._running = {value}
            return RowKind.TAX
        elif ROUNDED.search(words):
            self._running |= {value} | {known + value for known in self._running}
        elif QUOTED.search(words) and not value:  # A form that no bidder has filled in.
            return RowKind.TAX
        elif chosen or (not is_total and (is_added or self.is_a_percentage(label, value, beside))):
            signed = -abs(value) if LESS.search(words) else value
            self._check_percent(place, label, signed, beside)
            self._apply(signed)
            return RowKind.TAX
        else:
            self._check_total(place, words, value, includes_more=is_added)
        return RowKind.TOTAL

    def _among(self, value: Decimal, known: set[Decimal]) -> bool:
        return any(abs(value - one) <= self._slack for one in known)

    def _sums(self) -> set[Decimal]:
        return {self._sum - start for start in self._starts if start != self._sum} or {self._sum}

    def _bases(self) -> list[Decimal]:
        return [base for base in (*self._running, self._sum, *self._stated, *self._sums()) if base]

    def _fitting(self, percents: list[Decimal], value: Decimal) -> list[Decimal]:
        return [p for p in percents if any(abs(abs(base) * p / 100 - value) <= 1 for base in self._bases())]

    def _apply(self, change: Decimal) -> None:
        self._running = {known + change for known in sorted(self._running or self._sums())[-50:]}
        self._additions += change
        self._adjusted = True

    def _check_total(self, place: str, words: str, value: Decimal, *, includes_more: bool) -> None:
        is_grand = bool(GRAND.search(words))
        wholes = {self._sum - start for start in self._grand_starts if start != self._sum} or {self._sum}
        with_additions = {self._sum + self._additions} | (self._running if self._adjusted else set())
        if self._among(value, wholes | with_additions) or (not is_grand and self.explains(value)):
            self.checked += 1
        elif not includes_more:
            if self._adjusted:
                expected = with_additions if is_grand else self._running
            elif PART_TOTAL.search(words) and not is_grand:
                expected = {min(self._sums(), key=abs)} if self._sum != self._starts[-1] else self._sums()
            else:  # A total that follows subtotals is theirs.
                expected = wholes if is_grand or self.is_closed else self._sums()
            self._differs(place, value, min(expected, key=lambda known: abs(known - value)))
        self._starts.append(self._sum)
        self._grand_starts += [self._sum] * is_grand
        self._stated.add(value)
        self._running = {value}

    def _differs(self, place: str, value: Decimal, expected: Decimal) -> None:
        message = _(
            "%(place)s: the sheet's total is %(stated)s, but the lines above it come to %(sum)s, "
            "a difference of %(gap)s."
        )
        lines = round_half_up(expected)
        figures = {"stated": rupees(value), "sum": rupees(lines), "gap": rupees(abs(value - lines))}
        self.reading.differences.append(message % {"place": place, **figures})
        if expected == self._sum and not self._adjusted:
            self.reading.stated_total = value

    def _check_percent(self, place: str, label: str, value: Decimal, beside: Sequence[Decimal]) -> None:
        # "1 | job" beside a tax is no percentage.
        bases, stated = self._bases(), _percents(label, [figure for figure in beside if figure != 1])
        if not bases or not stated or (not value and ZERO in self._running):
            return
        fitting = self._fitting(stated, abs(value))
        percents = fitting[:1] or [stated[0], round_half_up(abs(value / bases[0]) * 100, 3)]
        if not fitting:
            message = _(
                "%(place)s: “%(label)s” says %(stated)s%%, but %(value)s is %(worked)s%% of %(base)s."
            )
            figures = {
                "stated": plain(percents[0]),
                "worked": plain(percents[1]),
                "base": rupees(round_half_up(bases[0])),
            }
            self.reading.differences.append(
                message % {"place": place, "label": label, "value": rupees(abs(value)), **figures}
            )
        if TENDER.search(words_of(label)):
            self.reading.percents = [Decimal(plain(percent.copy_sign(value))) for percent in percents]


def _percents(label: str, beside: Sequence[Decimal]) -> list[Decimal]:
    if written := PERCENT.search(label):
        return [Decimal(written[1])]
    # A cell shown as 5% holds 0.05.
    return [percent for figure in beside for percent in (abs(figure), abs(figure) * 100) if percent < 100]
