"""Going through a contract's RA bills by date."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any

from common.money import ZERO, plain
from common.periods import month_number, show_month
from contracts.record.account import Account, PricedAccount
from contracts.record.earlier_work import EXTRA_LUMP_SUMS, LUMP_SUMS, EarlierWork, key_for
from contracts.record.measuring import Finding, Measuring
from contracts.record.position import Piece, Pool, Position
from contracts.record.priced import USUAL, DayOfWork, Material, RaBill, Sort, What, given, priced_data
from contracts.record.stated import ContractRecord, Item, ItemKind, Line, StatedRaBill
from contracts.record.typed_figures import Key, RaBillFigures, TypedFigures

DIFFERENCES, EXTRA_DIFFERENCES = "differences ", "extra differences "


@dataclass
class WorkedRaBill:
    bill: StatedRaBill
    pieces: list[Piece] = field(default_factory=list)  # What its own lines add and take back.
    up_to_date: Decimal = ZERO  # All work with its own, at the BOQ's rates, before any later bill.
    figures: RaBillFigures = field(default_factory=RaBillFigures)
    # What counts in it, once every later bill has taken back what it corrects.
    days: list[DayOfWork] = field(default_factory=list)
    materials: list[Material] = field(default_factory=list)
    deductions: dict[What, Decimal] = field(default_factory=dict)
    taken_back: Decimal = ZERO
    marks: dict[str, str] = field(default_factory=dict)
    is_as_stated: bool = False  # Its `work` is priced as it is, and nothing has touched it.

    @property
    def own_total(self) -> Decimal:
        return sum((piece.amount for piece in self.pieces), ZERO)

    def rest(self) -> dict[str, Any]:
        """For `priced_data`, as JSON holds it."""
        elsewhere = (p.amount for p in self.pieces if getattr(p.source, "bill", None) != self.bill.number)
        sums = {"corrections": sum(elsewhere, ZERO), "taken_back": self.taken_back}
        stated = [one.model_dump(mode="json", exclude_defaults=True) for one in self.figures.compared]
        working = {name: plain(amount, 2) for name, amount in given(sums).items()}
        materials = [
            use.model_dump(mode="json", exclude_defaults=True) | {"quantity": plain(use.quantity)}
            for use in self.materials
        ]
        return {
            **{what: plain(amount, 2) for what, amount in self.deductions.items()},
            **given(
                {"materials": materials, "working": working | given({"stated": stated, "marks": self.marks})}
            ),
        }


@dataclass
class Derived:
    record: ContractRecord
    bills: dict[str, WorkedRaBill]  # By number, in order.
    positions: dict[str, Position]  # After the last bill, by item's key.
    findings: list[Finding]
    opening_lacks_items: bool

    @property
    def faults(self) -> list[str]:
        return [finding.text for finding in self.findings if finding.level == "fault"]

    @property
    def warnings(self) -> list[str]:
        return [finding.text for finding in self.findings if finding.level != "fault"]

    @property
    def opening_mark(self) -> str:
        items = self.record.opening_items.items()
        rows = (one.bill for one in self.bills.values() if one.bill.opening)
        stood = [f"{key} {item.quantity} {item.amount}" for key, item in items]
        stood += [
            f"{row.date} {plain(row.measured)} {sorted(use.quantity for use in row.materials)}"
            for row in rows
        ]
        return digest(stood) if stood else ""

    def ra_bills(self) -> list[RaBill]:
        """As the engine prices them."""
        return [
            RaBill.model_validate(one.bill.model_dump(include=set(RaBill.model_fields), exclude_unset=True))
            if one.is_as_stated
            else RaBill.model_validate(
                priced_data(self.record.clause.r, dict(one.bill), one.days, one.rest())
            )
            for one in self.bills.values()
        ]


def derive(record: ContractRecord, figures: Collection[Key] = (), of: str = "") -> Derived:
    """`figures` asks what the lines of the bill numbered `of` give for these, even where none is stated."""
    return _Walk(record, {of: list(figures)}).derived()


def key_of(line: Line) -> str:
    if line.difference:
        return key_for(EXTRA_DIFFERENCES if line.extra else DIFFERENCES, line.sort)
    return line.item or key_for(EXTRA_LUMP_SUMS if line.extra else LUMP_SUMS, line.sort)


def _sorts_in(record: ContractRecord) -> list[Sort]:
    sorts = {USUAL, *(item.sort for item in record.items.values())}
    for bill in record.bills:
        sorts.update(work.sort for work in bill.work)
        sorts.update(line.sort for line in bill.lines or [] if not line.item)
    return sorted(sorts, key=lambda sort: sort.order)


def digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(sorted(texts)).encode()).hexdigest()[:12]


class _Walk:
    def __init__(self, record: ContractRecord, keys: dict[str, list[Key]]) -> None:
        self._record, self._keys = record, keys
        self._positions = {key: Position(item) for key, item in record.items.items()}
        sorts, lump_sums = _sorts_in(record), (LUMP_SUMS, EXTRA_LUMP_SUMS, DIFFERENCES, EXTRA_DIFFERENCES)
        self._positions |= {key_for(key, sort): Position() for key in lump_sums for sort in sorts}
        self._accounts: dict[str, Account] = {}
        self._findings: list[Finding] = []
        self._earlier = {
            sort: EarlierWork(record, sort, self._positions, self._accounts, self._findings) for sort in sorts
        }

    def derived(self) -> Derived:
        record, bills = self._record, sorted(self._record.bills, key=lambda bill: bill.place)
        worked = {bill.number: WorkedRaBill(bill) for bill in bills}
        self._accounts.update({bill.number: PricedAccount(record, bill) for bill in bills if bill.opening})
        for earlier in self._earlier.values():
            earlier.open()
        for bill in bills:
            if bill.lines is not None:
                self._work_out(worked[bill.number])
            elif not bill.opening:
                self._accounts[bill.number] = account = PricedAccount(record, bill)
                for earlier in self._earlier.values():
                    earlier.add_priced(account)
        for one in worked.values():
            self._close(one)
        self._findings += _about_spans(record, bills)
        findings = list(dict.fromkeys(self._findings))
        lacks_items = any(earlier.lacks_items for earlier in self._earlier.values())
        return Derived(record, worked, self._positions, findings, lacks_items)

    def _work_out(self, worked: WorkedRaBill) -> None:
        record, bill = self._record, worked.bill
        figures = TypedFigures(record, bill, list(self._accounts.values()), self._keys.get(bill.number, []))
        by_key: dict[str, list[Line]] = defaultdict(list)
        for line in bill.lines or []:
            if fault := self._fault(bill, line):
                about = f"item {record.items[line.item]}" if line.item else "lump sums"
                self._findings.append(
                    Finding("fault", f"RA bill {bill.number}, {about}: {fault}", bill.number)
                )
            else:
                by_key[key_of(line)].append(line)
        self._accounts[bill.number] = account = Account(record, bill)
        pieces = self._measure(bill, {key: lines for key, lines in by_key.items() if key in record.items})
        covered = {one: None for earlier in self._earlier.values() for one in earlier.take_in(bill, pieces)}
        pieces += self._measure(
            bill, {key: lines for key, lines in by_key.items() if key not in record.items}
        )
        worked.pieces = [part for piece in pieces for part in self._count(piece, account)]
        for one in covered:
            for name in one.names():
                account.leave_out(name, one.quantity_of(name))
        worked.figures = figures.settle(account, worked.pieces, self._findings)
        worked.up_to_date = sum((one.amount for one in self._accounts.values()), ZERO)
        worked.marks = self._marks(bill, [record.items[key] for key in by_key if key in record.items])

    def _fault(self, bill: StatedRaBill, line: Line) -> str:
        item = self._record.items[line.item] if line.item else None
        if line.balance and (not item or item.is_credit or line.corrects):
            return "only work measured by quantity has a balance, and a balance corrects no bill."
        if line.balance and bill.basis == "up_to_date":
            return (
                "a bill up to date has no line for a balance. Give the quantity up to date at its new rate."
            )
        if item and line.rate is not None and line.rate < 0 <= item.rate and not line.balance:
            return "a rate cannot be negative. To take work back, reduce the quantity."
        if line.corrects and (((line.quantity if item else line.amount) or ZERO) >= 0 or line.difference):
            return f"a correction of RA bill {line.corrects} needs a minus sign."
        if line.corrects and item and item.is_credit:
            return "a credit counts on its own dates, and corrects no bill."
        if line.corrects and line.corrects not in self._accounts:
            return f"it corrects RA bill {line.corrects}, which does not come before it."
        return ""

    def _measure(self, bill: StatedRaBill, by_key: dict[str, list[Line]]) -> list[Piece]:
        pieces = []
        for key, lines in by_key.items():
            position = self._positions[key]
            lump_kind: ItemKind = "extra" if lines[0].extra else "original"
            kind = position.item.kind if position.item else lump_kind
            earlier = self._earlier[(position.item or lines[0]).sort]
            pieces += Measuring(bill, position, kind, self._findings, earlier.draw).measure(lines)
        return pieces

    def _count(self, piece: Piece, own: Account) -> Iterator[Piece]:
        """Put it in the account of the bill in which it counts."""
        if isinstance(piece.source, Pool):
            yield from self._earlier[(piece.item or piece.line).sort].placed(piece, own.bill)
            return
        account, uses = self._accounts[piece.source.bill], self._record.uses_of(piece.item)
        materials = {name: piece.quantity * each for name, each in uses.items()} if piece.quantity else {}
        if isinstance(account, PricedAccount):
            self._earlier[piece.source.sort].take_back(piece)
        else:
            (account.add if account is own else account.take_back)(piece.source, piece.amount, materials)
        yield piece

    def _marks(self, bill: StatedRaBill, items: list[Item]) -> dict[str, str]:
        lines = (
            f"{key_of(n)} {n.date} {n.executed} {n.quantity} {n.rate} {n.amount} {n.balance} {n.corrects}"
            for n in bill.lines or []
        )
        figures = [
            f"{f.what} {f.value} {f.own} {f.date} {f.executed} {f.issued_by_department}" for f in bill.stated
        ]
        sorted_items = [f"{item.key} {item.sort}" for item in items if item.sort != USUAL]
        return given({"classes": sorted_items and digest(sorted_items)}) | {
            "lines": digest([f"{bill.date} {bill.basis} {bill.covers}", *lines]),
            "rates": digest(f"{item.key} {item.rate} {item.is_credit}" for item in items),
            "kinds": digest(f"{item.key} {item.kind}" for item in items),
            "coefficients": digest(f"{item.key} {list(item.uses.values())}" for item in items),
            "stated": digest(figures),
        }

    def _close(self, worked: WorkedRaBill) -> None:
        account, bill = self._accounts[worked.bill.number], worked.bill
        worked.days, worked.materials = account.days(), list(account.materials())
        worked.taken_back = account.taken_back
        if self._record.clause.r.basis != "measured" and not bill.opening:
            worked.deductions = account.deductions()
        if isinstance(account, PricedAccount):
            fresh = PricedAccount(self._record, bill)
            same = worked.materials == list(fresh.materials()) and account.deductions() == fresh.deductions()
            worked.is_as_stated = same and not (account.taken_back or account.put_back)


def _about_spans(record: ContractRecord, bills: list[StatedRaBill]) -> Iterator[Finding]:
    """Where each RA bill is a period, every month should be in exactly one."""
    clause = record.clause
    if "ra_bill" not in clause.grids:
        return
    for bill in bills:
        if bill.lines is not None and not (bill.first_day or clause.whole_months):
            text = f"RA bill {bill.number} has no period, so only the months of its measurements are used."
            yield Finding("question", text, bill.number)
    spans = sorted((bill.span, bill.number, bill.lines is not None) for bill in bills if bill.first_day)
    for (before, earlier, _), (span, number, has_lines) in pairwise(spans):
        gap = month_number(span.first) - month_number(before.last)
        if has_lines and gap < 1:
            text = (
                f"{show_month(span.first)} is in the periods of both RA bill {earlier} and RA bill {number}."
            )
            yield Finding("question", text, number)
        elif has_lines and gap > 1:
            text = (
                f"The period of RA bill {earlier} ends in {show_month(before.last)}, and that of RA bill "
                f"{number} begins in {show_month(span.first)}. The months between are in no bill."
            )
            yield Finding("question", text, number)
