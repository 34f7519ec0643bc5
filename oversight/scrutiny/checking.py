"""A whole claim against a whole case."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from billing.engine import Case, Statement
from billing.engine.missing import gaps
from common.periods import Span
from contracts.clauses.eligibility import conditions
from oversight.scrutiny.judging import Judge
from oversight.scrutiny.report import Claimed, Family, Finding, Report, Verdict
from oversight.scrutiny.trials import Search
from oversight.scrutiny.wrong_figures import Records
from oversight.variants import middle, narrowed, priced_to

Progress = Callable[[int, int, str], None]


def scrutinise(
    case: Case, claim: Sequence[Claimed], records: Records, progress: Progress = lambda *step: None
) -> Report:
    """`case` runs to today. A component's rows must not overlap."""
    parts = {component.name: narrowed(case, component) for component in case.components}
    searches: dict[str, Search] = {}
    findings: list[Finding] = []
    for done, (name, part) in enumerate(parts.items()):
        progress(done, len(parts), name)
        rows = sorted((row for row in claim if row.component == name), key=lambda row: row.period.last)
        if search := _priced_rows(part, rows, findings):
            searches[name] = search
            if search.differing:
                search.run(records)
    judge = Judge(list(searches.values()))
    for search in searches.values():
        findings += [_remarked(judge.finding(search, n), search, n) for n in range(len(search.rows))]
    order = list(parts)
    report = Report(
        findings=sorted(findings, key=lambda finding: (order.index(finding.component), finding.period)),
        tried=[family for family in Family if any(family in search.tried for search in searches.values())],
        notes=list(_notes(case, searches)),
    )
    _add_omitted(report, parts, claim)
    return report


def _priced_rows(case: Case, rows: list[Claimed], findings: list[Finding]) -> Search | None:
    """The rows up to the last that can be priced. Those after it go to `findings`, with what is missing."""
    while rows:
        statement = priced_to(case, rows[-1].period.last)
        if statement.status != "missing_figures":
            return Search(case, rows, statement)
        row = rows.pop()
        remark = _("Figures are missing: %s.") % "; ".join(map(str, gaps(case, statement)))
        findings.append(
            Finding(
                component=row.component,
                period=row.period,
                claimed=row.amount,
                verdict=Verdict.UNPRICED,
                remark=remark,
            )
        )
    return None


def _remarked(finding: Finding, search: Search, row: int) -> Finding:
    if not (lines := search.lines[row]):
        eligible = all(condition.met for condition in conditions(search.case.rules, search.case.contract))
        finding.remark = _("The records have no work to adjust in this period.") if eligible else ""
        return finding
    covered = Span(min(line.period for line in lines), max(line.period_end for line in lines))
    remarks = []
    if not (finding.period.holds(covered.first) and finding.period.holds(covered.last)):
        remarks.append(_("This is not one of the clause's periods. Ours is for %s.") % covered.label)
    if any(line.provisional for line in lines):
        remarks.append(_("Ours is based on a provisional figure."))
    finding.remark = " ".join(remarks)
    return finding


def _notes(case: Case, searches: dict[str, Search]) -> Iterator[str]:
    for condition in conditions(case.rules, case.contract):
        if not condition.met:
            yield _("Nothing is due, since the clause does not apply. %s") % condition.sentence
    if case.rules.ceiling is not None:
        yield _("Our amounts are before the clause's ceiling on the whole adjustment.")
    for family in Family:
        if names := [name for name, search in searches.items() if family in search.unpriced]:
            message = _(
                "“%(mistake)s” could not be tried in every way for %(names)s: a figure is not entered."
            )
            yield message % {"mistake": family.label, "names": ", ".join(names)}
    if absent := {missing for search in searches.values() for missing in search.absent}:
        lacking = Statement(
            status="missing_figures", clause=case.clause, through=case.through, missing=list(absent)
        )
        named = "; ".join(f"{gap.name}, {gap.when}" for gap in gaps(case, lacking))
        yield _("More mistakes could be tried if these figures were entered: %s.") % named


def _add_omitted(report: Report, parts: dict[str, Case], claim: Sequence[Claimed]) -> None:
    """A recovery is most often missed by leaving its row out."""
    whole = Span(min(row.period.first for row in claim), max(row.period.last for row in claim))
    for name, part in parts.items():
        given = [row.period for row in claim if row.component == name]
        statement = priced_to(part, whole.last)
        if statement.status == "missing_figures":
            report.notes.append(_("%s lacks figures, so amounts left out of it cannot be listed.") % name)
        amounts: dict[Span, Decimal] = defaultdict(Decimal)
        for line in statement.lines:
            day = middle(line.span)
            if line.component == name and whole.holds(day) and not any(span.holds(day) for span in given):
                amounts[line.span] += line.amount
        report.omitted += [Claimed(component=name, period=p, amount=a) for p, a in amounts.items() if a]
