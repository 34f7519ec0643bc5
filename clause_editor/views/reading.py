"""Clauses as everyone reads them."""

from typing import Any

from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.selectors import administered_offices, user_of
from billing.engine import price, read_case
from clause_editor.drafts import drafts_of
from clause_editor.files import clause_file
from clause_editor.forms.trial import TrialForm
from clause_editor.trial import try_clause
from common.files import download
from common.forms import refusals_shown_on
from contracts.clauses import built_in_clauses
from contracts.clauses.describing import describe
from contracts.clauses.starters import Starter, starters
from contracts.clauses.vocabulary import Clause
from contracts.models import RetiredClause
from contracts.selectors.clauses import by_address, find_clause, own_clauses, versions_of
from contracts.selectors.contracts import contract_or_404, visible_contracts

MAX_VERSION = 10_000


def clause_or_404(key: str, version: int) -> Clause:
    if version > MAX_VERSION or not (clause := find_clause(key, version)):
        raise Http404
    return clause


@require_safe
def clause_list(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    contracts = visible_contracts(user).filter(clause__office=None)
    counts = contracts.values_list("clause__key", "clause__built_in").annotate(Count("pk")).order_by()
    uses = {(key, built_in): count for key, built_in, count in counts}
    retired = set(RetiredClause.objects.values_list("key", flat=True))
    rows: list[dict[str, Any]] = [
        {"clause": clause, "address": address, "contracts": uses.get((clause.key, True), 0)}
        for address, clause in by_address(built_in_clauses().values()).items()
    ]
    rows += [
        {"clause": own.rules, "address": own.key, "contracts": uses.get((own.key, False), 0)}
        | {"kept_by": own.kept_by, "retired": own.key in retired}
        for own in own_clauses().select_related("kept_by")
    ]
    context = {
        "title": _("Clauses"),
        "rows": rows,
        "drafts": drafts_of(user),
        "starters": starters().values(),
    }
    return render(request, "clause_editor/list.html", context)


@require_safe
def clause_page(request: HttpRequest, key: str, version: int) -> HttpResponse:
    clause = clause_or_404(key, version)
    if "export" in request.GET:
        return _exported(clause)
    versions = list(versions_of(key).filter(built_in=False).select_related("made_by", "kept_by"))
    latest = versions[0] if versions else None
    context = {
        "address": key,
        "versions": versions,
        "latest": latest,
        "retired": RetiredClause.objects.filter(key=key).exists(),
        "is_keeper": latest
        and administered_offices(user_of(request)).filter(pk=latest.kept_by_id or 0).exists(),
    }
    return render(request, "clause_editor/clause.html", context | shown(request, clause))


@require_safe
def contract_clause(request: HttpRequest, pk: int) -> HttpResponse:
    """The version that one contract keeps, which may have come inside its case file."""
    contract = contract_or_404(user_of(request), pk)
    if "export" in request.GET:
        return _exported(contract.rules)
    context = {"contract": contract}
    return render(request, "clause_editor/of_contract.html", context | shown(request, contract.rules))


@require_safe
def starter_page(request: HttpRequest, key: str) -> HttpResponse:
    starter = starter_or_404(key)
    if "case" in request.GET:
        return download(f"{key}-case.json", starter.case_file().encode(), "application/json")
    case = read_case(starter.case_file())
    context = {"starter": starter, "case": case, "worked": price(case)}
    return render(request, "clause_editor/starter.html", context | shown(request, starter.clause))


def starter_or_404(key: str) -> Starter:
    if key not in starters():
        raise Http404
    return starters()[key]


def shown(request: HttpRequest, clause: Clause) -> dict[str, Any]:
    """The clause in plain words, and a trial calculation of the kind that the query string names."""
    context: dict[str, Any] = {"title": clause.name, "clause": clause, "sections": describe(clause)}
    if clause.kinds:
        kind = {kind.key: kind for kind in clause.kinds}.get(request.GET.get("kind", ""), clause.kinds[0])
        form = TrialForm(request.GET if "size" in request.GET else None, clause, kind)
        context |= {"form": form, "kind": kind}
        if form.is_valid():
            with refusals_shown_on(form):
                statement = try_clause(clause, form.trial())
                lines = [line for line in statement.lines if line.kind in (kind.key, "")]
                context |= {"statement": statement, "lines": lines}
    return context


def _exported(clause: Clause) -> HttpResponse:
    return download(f"{clause.key}-v{clause.version}.json", clause_file(clause), "application/json")
