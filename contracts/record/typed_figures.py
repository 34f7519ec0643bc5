"""A bill's gross amount, deductions and materials: as its lines give them, and as a clerk stated them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from common.money import ZERO, grouped, round_half_up
from contracts.record.account import PLACES, Account, Use
from contracts.record.measuring import Finding
from contracts.record.position import Piece, Source
from contracts.record.priced import DEDUCTIONS, Comparison, What
from contracts.record.stated import ContractRecord, Figure, StatedRaBill

Key = tuple[What, str | None]  # With a material's name.


class Given(NamedTuple):
    """What the lines give for one figure. None where no item has a coefficient for the material."""

    own: Decimal | None
    up_to_date: Decimal | None
    earlier: Decimal  # What counts in the bills before this one, stated or not.
    unstated: Decimal = ZERO  # What counts up to date if this bill states nothing.


@dataclass
class RaBillFigures:
    given: dict[Key, Given] = field(default_factory=dict)
    own: dict[What, Decimal] = field(default_factory=dict)  # The gross amount and deductions on its face.
    compared: list[Comparison] = field(default_factory=list)


def is_up_to_date(bill: StatedRaBill, figures: Sequence[Figure]) -> bool:
    return bill.basis == "up_to_date" and not any(figure.own or figure.date for figure in figures)


def total_of(accounts: Sequence[Account], key: Key) -> Decimal:
    what, name = key
    return sum((one.quantity_of(name) if name else one.deductions()[what] for one in accounts), ZERO)


class TypedFigures:
    """Made before the bill's pieces are counted, and settled after."""

    def __init__(
        self, record: ContractRecord, bill: StatedRaBill, earlier: list[Account], keys: list[Key]
    ) -> None:
        self._record, self._bill, self._earlier = record, bill, earlier
        self._stated: dict[Key, list[Figure]] = defaultdict(list)
        for figure in bill.stated:
            if figure.what == "material" or record.clause.r.basis != "measured":
                self._stated[figure.key].append(figure)
        self._before = {key: total_of(earlier, key) for key in [*keys, *self._stated]}
        self._derived_before = {name: self._derived(earlier, name) for _, name in self._before if name}

    def settle(self, account: Account, pieces: Sequence[Piece], findings: list[Finding]) -> RaBillFigures:
        record, found = self._record, RaBillFigures()
        if record.clause.r.basis != "measured":
            sources = [(piece.source, piece.amount) for piece in pieces]
            extra = sum(
                (n for source, n in sources if isinstance(source, Source) and source.kind == "extra"), ZERO
            )
            measured = sum((piece.amount for piece in pieces), ZERO)
            found.own = record.percentages.deductions(record.clause, measured, extra)
        for key, before in self._before.items():
            given = self._given(key, account, pieces, found.own)
            found.given[key] = given._replace(
                earlier=before, unstated=total_of([*self._earlier, account], key)
            )
        for key, figures in self._stated.items():
            up_to_date, given = is_up_to_date(self._bill, figures), found.given[key]
            stated = sum((figure.value for figure in figures), ZERO)
            own = stated - given.earlier if up_to_date else stated
            # What it takes back has come off earlier bills, so the rest is for its new work.
            new = own + given.earlier - total_of(self._earlier, key)
            if key[1]:
                self._state_material(account, key[1], figures, new - stated, pieces)
            else:
                found.own[key[0]] = own
                self._state_deduction(account, key[0], new, findings)
            found.compared.append(_compared(figures, stated, given, up_to_date))
            if up_to_date and new < 0 < min(account.amount, given.earlier):
                text = (
                    f"RA bill {self._bill.number}: {found.compared[-1].name} is stated as {grouped(stated)} "
                    f"up to date, which is less than the {grouped(given.earlier)} of the bills before it."
                )
                findings.append(Finding("question", text, self._bill.number))
        if self._stated and record.clause.r.basis != "measured":
            gross, *deductions = account.deductions().values()
            if gross < sum(deductions) and account.amount > 0:
                text = f"RA bill {self._bill.number}: the deductions come to more than the gross amount."
                stale = any(one.stale for one in found.compared)  # That stops the bill until it is mended.
                findings.append(Finding("warning" if stale else "fault", text, self._bill.number))
        return found

    @staticmethod
    def _derived(accounts: Sequence[Account], name: str) -> Decimal:
        return sum((one.derived_quantity_of(name) for one in accounts), ZERO)

    def _given(self, key: Key, account: Account, pieces: Sequence[Piece], own: dict[What, Decimal]) -> Given:
        record, accounts, (what, name) = self._record, [*self._earlier, account], key
        if not name:
            amount, extra = (
                sum((getattr(one, part) for one in accounts), ZERO) for part in ("amount", "extra")
            )
            return Given(own[what], record.percentages.deductions(record.clause, amount, extra)[what], ZERO)
        whole = round_half_up(self._derived(accounts, name), PLACES)
        in_this = any(piece.quantity and name in record.uses_of(piece.item) for piece in pieces)
        change = round_half_up(whole - self._derived_before[name], PLACES)
        so_far = in_this or any(name in one.derived for one in accounts)
        return Given(change if in_this else None, whole if so_far else None, ZERO)

    def _state_material(
        self, account: Account, name: str, figures: list[Figure], more: Decimal, pieces: Sequence[Piece]
    ) -> None:
        uses = [
            Use((f.date, f.executed) if f.date else None, f.value, f.issued_by_department) for f in figures
        ]
        if len(uses) == 1 and not uses[0].dates:
            uses[0].quantity += more
        elif more:
            uses.append(Use(None, more))
        sources = [piece.source for piece in pieces if isinstance(piece.source, Source)]
        fallback = (sources[0].measured_on, sources[0].executed_on) if sources else (self._bill.date, None)
        account.state_material(name, uses, fallback)

    def _state_deduction(
        self, account: Account, what: What, amount: Decimal, findings: list[Finding]
    ) -> None:
        """A bill with no new work puts any difference on the latest that has some."""
        bills = (one for one in reversed([*self._earlier, account]) if one.amount and not one.bill.opening)
        if latest := next(bills, None):
            latest.state_deduction(what, amount + (ZERO if latest is account else latest.deductions()[what]))
        elif amount:
            name = DEDUCTIONS[what].lower()
            text = f"RA bill {self._bill.number} measures no work, so it cannot state its {name}."
            findings.append(Finding("fault", text, self._bill.number))


def _compared(figures: list[Figure], stated: Decimal, given: Given, up_to_date: bool) -> Comparison:
    derived = given.up_to_date if up_to_date else given.own
    return Comparison.model_construct(
        what=figures[0].what,
        component=figures[0].component,
        stated=stated,
        derived=derived,
        up_to_date=up_to_date,
        reason=next((figure.reason for figure in figures if figure.reason), ""),
        stale=any(f.confirmed is False or (f.confirmed and f.derived != derived) for f in figures),
    )
