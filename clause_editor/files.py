"""A clause as a file. docs/clause-format.md explains the format."""

import json
import tomllib
from decimal import Decimal

import pydantic
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from billing.engine.reading import InvalidCase, read_json
from contracts.clauses import built_in_clauses
from contracts.clauses.inherited import shared_wordings
from contracts.clauses.schema import faults_of
from contracts.clauses.vocabulary import Clause

MAX_CLAUSE_KB = 1024
MAX_FAULTS_SHOWN = 20


def clause_file(clause: Clause) -> bytes:
    data = {"key": clause.key, "version": clause.version}
    data |= clause.model_dump(mode="json", exclude_defaults=True)
    return (json.dumps(data, ensure_ascii=False, indent=2) + "\n").encode()


def read_clause(name: str, content: bytes) -> Clause:
    """From an exported clause, a case file that embeds one, or TOML like the built-in clauses'."""
    if len(content) > MAX_CLAUSE_KB * 1024:
        raise ValidationError(_("The file is larger than the limit of %s KB.") % MAX_CLAUSE_KB)
    data = _toml(content) if name.lower().endswith(".toml") else _json(content)
    within = ""
    if isinstance(data, dict) and "clause_definition" in data:
        data, within = data["clause_definition"], "clause_definition."
    elif isinstance(data, dict) and "ra_bills" in data:
        raise ValidationError(_("clause_definition: this case file has none, so it holds no clause."))
    if not isinstance(data, dict):
        raise ValidationError(_("The file must hold one clause, as a JSON object."))
    try:
        return Clause.model_validate(data)
    except pydantic.ValidationError as error:
        raise ValidationError([within + fault for fault in faults_of(error)[:MAX_FAULTS_SHOWN]]) from None


def likely_origin(clause: Clause) -> Clause | None:
    """The built-in clause whose citations and interpretations a file carries, if any."""
    nearest = max(built_in_clauses().values(), key=lambda other: shared_wordings(clause, other))
    return nearest if shared_wordings(clause, nearest) else None


def _json(content: bytes) -> object:
    try:
        return read_json(content)
    except InvalidCase as refusal:
        raise ValidationError(refusal.faults) from None


def _toml(content: bytes) -> object:
    try:
        return tomllib.loads(content.decode("utf-8-sig"), parse_float=Decimal)
    except UnicodeDecodeError:
        raise ValidationError(_("Save the file as UTF-8 text.")) from None
    except (ValueError, RecursionError, ArithmeticError) as error:
        raise ValidationError(_("The file is not TOML: %s") % str(error)[:200]) from None
