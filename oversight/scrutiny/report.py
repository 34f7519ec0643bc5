"""What a scrutiny finds. It is stored as it stands, so it holds all that its page and its note show."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel

from common.money import ZERO
from common.periods import Span


class Family(TextChoices):
    COEFFICIENT = "coefficient", _("The coefficient left out")
    BAND = "band", _("The whole difference paid")
    BASE = "base", _("The wrong base month")
    QUARTERS = "quarters", _("The wrong quarters")
    PERIOD = "period", _("Another period's figures")
    LAG = "lag", _("The wrong date or lag")
    TWICE = "twice", _("Work paid apart, and left in the general value too")
    CLASS = "class", _("The wrong class of work")
    OWN_BASE = "own_base", _("An extra item on the contract's base")
    REVISED = "revised", _("Figures since revised")
    SERIES = "series", _("A neighbouring series")
    LATE = "late", _("Delayed work included")
    EXTRA = "extra", _("Extra items included")
    R = "r", _("GST or premium in R")
    ROUNDING = "rounding", _("Means rounded another way")
    FALL = "fall", _("A fall not recovered")
    HELD = "held", _("A held rise included")
    ADVANCE = "advance", _("Secured advance left out")
    CATCHING_UP = "catching_up", _("Catching up ignored")
    NOT_DUE = "not_due", _("The clause's conditions ignored")


class Verdict(TextChoices):
    AGREES = "agrees", _("Agrees")
    EXPLAINED = "explained", _("Explained")
    SEVERAL = "several", _("Several mistakes fit")
    DOUBTFUL = "doubtful", _("May be chance")
    UNEXPLAINED = "unexplained", _("Unexplained")
    UNPRICED = "unpriced", _("Not checked")


class Claimed(BaseModel):
    component: str
    period: Span
    amount: Decimal  # Negative for a recovery.


class Explanation(BaseModel):
    families: list[Family]
    sentences: list[str]
    amount: Decimal  # What the mistakes give.
    rows: int  # How many differing amounts in the whole claim they reproduce.
    working: list[str] = []

    @property
    def said(self) -> str:
        return " ".join(self.sentences)


class Finding(BaseModel):
    component: str
    period: Span
    claimed: Decimal
    verdict: Verdict
    ours: Decimal | None = None  # None where it cannot be priced.
    working: list[str] = []
    remark: str = ""
    explanation: Explanation | None = None
    equals: list[Explanation] = []  # Other mistakes that fit as well.
    lesser: list[Explanation] = []  # Those that reproduce this amount, but explain the claim less well.

    @property
    def excess(self) -> Decimal | None:
        return None if self.ours is None else self.claimed - self.ours


class Cause(NamedTuple):
    verdict: Verdict
    said: str
    rows: int
    excess: Decimal


class Report(BaseModel):
    findings: list[Finding]
    omitted: list[Claimed] = []  # Our amounts, in the months of the claim, that it does not give.
    notes: list[str] = []
    tried: list[Family] = []

    @property
    def checked(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.ours is not None]

    @property
    def differing(self) -> list[Finding]:
        return [finding for finding in self.checked if finding.verdict != Verdict.AGREES]

    @property
    def claimed(self) -> Decimal:
        return _total(finding.claimed for finding in self.checked)

    @property
    def ours(self) -> Decimal:
        return _total(finding.ours for finding in self.checked)

    @property
    def excess(self) -> Decimal:
        return self.claimed - self.ours

    @property
    def omitted_total(self) -> Decimal:
        return _total(row.amount for row in self.omitted)

    @property
    def causes(self) -> list[Cause]:
        """The difference, by what explains it, largest first. They add up to `excess`."""
        grouped: dict[tuple[Verdict, str], list[Finding]] = defaultdict(list)
        for finding in self.checked:
            named = finding.explanation if finding.verdict == Verdict.EXPLAINED else None
            grouped[finding.verdict, named.said if named else ""].append(finding)
        causes = [Cause(*key, len(rows), _total(row.excess for row in rows)) for key, rows in grouped.items()]
        return sorted(causes, key=lambda cause: (list(Verdict).index(cause.verdict), -abs(cause.excess)))


def _total(amounts: Iterable[Decimal | None]) -> Decimal:
    return sum(filter(None, amounts), ZERO)
