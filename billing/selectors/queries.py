"""A draft's checks, with what only the installation knows, and the answers given so far."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import PurePath

from django.db.models import Exists, OuterRef
from django.utils import timezone

from billing.engine import Statement
from billing.models import Answer
from billing.queries import Check, Subject, run_checks
from billing.queries.subject import Override, Sale
from common.periods import show_day
from contracts.models import Contract
from indices.models import Figure, Publication, Series, Source

SHEETS = {".xls", ".xlsx", ".xlsm", ".ods", ".csv", ".tsv", ".txt", ".htm", ".html"}


def checks_on(contract: Contract, subject: Subject) -> list[Check]:
    diesel = Series.objects.filter(pk__in=list(subject.case.series), source=Source.DIESEL, is_mean=False)
    sales: dict[str, Sale] = {
        str(pk): "retail" if grade == "retail" else "wholesale"
        for pk, grade in diesel.values_list("pk", "grade")
    }
    checks = run_checks(replace(subject, sales=sales, overrides=list(_overrides(subject.statement))))
    queries = {check.facts: check for check in checks if check.level == "query"}
    for answer in Answer.objects.filter(contract=contract, facts__in=queries):
        query = queries[answer.facts]
        query.answer, query.answered_by = answer.text, answer.name
        query.answered_on = timezone.localdate(answer.at)
    return checks


def _overrides(statement: Statement) -> Iterator[Override]:
    """Each figure in use against the last that a file gave as final, or else the first that was final."""
    quotes = {(int(quote.series), quote.at, quote.until): quote for quote in statement.quotes()}
    another = Figure.objects.filter(series=OuterRef("series"), at=OuterRef("at")).exclude(pk=OuterRef("pk"))
    rows = Figure.objects.filter(
        Exists(another),
        series__in={series for series, _, _ in quotes},
        at__gte=min((at for _, at, _ in quotes), default=date.max),
        publication__withdrawal=None,
    ).order_by("publication__issued_on", "publication_id")
    history = defaultdict(list)
    fields = ("series", "at", "until", "value", "provisional", "publication", "publication__file__name")
    for row in rows.values_list(*fields, named=True):
        history[row.series, row.at, row.until].append(row)
    for key, quote in quotes.items():
        if len(history[key]) < 2:
            continue
        *before, in_force = history[key]
        final = [row for row in before if not row.provisional]
        from_files = [row for row in final if _is_sheet(row.publication__file__name)]
        was = (from_files[-1:] or final or before[-1:])[0]
        if was.value != in_force.value:
            papers = Publication.objects.select_related("entered_by").in_bulk(
                [in_force.publication, was.publication]
            )
            file = in_force.publication__file__name
            yield Override(
                series=quote.series,
                when=quote.label,
                value=in_force.value,
                entered=_how_entered(papers[in_force.publication], file),
                typed=not _is_sheet(file),
                was=was.value,
                was_provisional=was.provisional,
                was_source=str(papers[was.publication]),
            )


def _is_sheet(file: str | None) -> bool:
    """An import keeps the sheet that it read. Typed figures keep a scan, or nothing."""
    return PurePath(file or "").suffix.lower() in SHEETS


def _how_entered(publication: Publication, file: str | None) -> str:
    user = publication.entered_by
    who = f"{user} (user name {user.username})" if user else "a command on the server"
    when = f"on {show_day(timezone.localdate(publication.entered_at))}, as “{publication.reference}”"
    if _is_sheet(file):
        return f"imported by {who} {when}"
    return f"typed by {who} {when}, with {'a' if file else 'no'} scan"
