"""A clause that an admin is still writing. It is always valid, except that it may have no kinds yet."""

import hashlib
import json
from dataclasses import dataclass
from typing import Annotated, Any
from uuid import UUID

from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import slugify
from pydantic import Field

from accounts.models import User
from common.models import HeldUpload
from common.sheets import uploads
from contracts.clauses.inherited import InheritedText, Path, inherited_texts, without
from contracts.clauses.starters import starters
from contracts.clauses.vocabulary import ClassRow, Clause, Kind
from contracts.models import ClauseVersion
from contracts.services.clauses import save_clause

PURPOSE = "clause"


class Unfinished(Clause):
    kinds: Annotated[list[Kind], Field(max_length=50)] = []


@dataclass
class Draft:
    held: HeldUpload

    @property
    def clause(self) -> Clause:
        return Unfinished.model_validate(self.held.answers["clause"])

    @property
    def origin(self) -> Clause | None:
        """The clause that it was copied from, or is the next version of."""
        origin = self.held.answers["origin"]
        return Clause.model_validate(origin) if origin else None

    @property
    def follows(self) -> int:
        """The version that it will follow; 0 for a new clause."""
        return int(self.held.answers["follows"])

    @property
    def imported(self) -> bool:
        return bool(self.held.answers["imported"])

    @property
    def to_check(self) -> list[str]:
        """If it began from a clause that we have not read in its official text."""
        starter = starters().get(self.held.answers.get("starter", ""))
        return starter.to_check if starter else []

    @property
    def url(self) -> str:
        return reverse("clause_editor:clause_draft", args=[self.held.pk])

    @property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.held.answers["clause"], sort_keys=True).encode()).hexdigest()

    @property
    def warnings(self) -> list[InheritedText]:
        return inherited_texts(self.clause, self.origin) if self.origin else []

    def replace(self, clause: Clause) -> None:
        uploads.remember(self.held, clause=as_data(clause))

    def remove_kind(self, key: str) -> None:
        """With its column of the table of shares."""
        data = self.clause.model_dump()
        data["kinds"] = [kind for kind in data["kinds"] if kind["key"] != key]
        for row in data["categories"]:
            row["shares"].pop(key, None)
            row["rest_kinds"] = [other for other in row["rest_kinds"] if other != key]
        for row in data["classes"]:
            row["shares"].pop(key, None)
        self.replace(Unfinished.model_validate(data))

    def remove_class(self, row: ClassRow) -> None:
        """With no rows left, each agreement states its own shares."""
        rows = [one for one in self.clause.classes if one != row]
        self.replace(
            self.clause.model_copy(update={"classes": rows} | ({} if rows else {"class_shares": "agreement"}))
        )

    @transaction.atomic
    def save(self, *, by: User, dropped: list[Path], reason: str) -> ClauseVersion:
        uploads.release(self.held)
        return save_clause(by=by, clause=without(self.clause, dropped), follows=self.follows, reason=reason)


def begin_draft(
    request: HttpRequest,
    clause: Clause,
    origin: Clause | None,
    *,
    follows: int = 0,
    imported: bool = False,
    starter: str = "",
) -> Draft:
    answers = {"starter": starter, "clause": as_data(clause), "origin": origin and as_data(origin)}
    return Draft(
        uploads.hold(request, PURPOSE, clause.key, b"", follows=follows, imported=imported, **answers)
    )


def draft_or_404(request: HttpRequest, token: UUID) -> Draft:
    return Draft(uploads.held_or_404(request, PURPOSE, token))


def drafts_of(user: User) -> list[Draft]:
    return [
        Draft(held) for held in HeldUpload.objects.filter(owner=user.pk, purpose=PURPOSE).order_by("held_at")
    ]


def as_data(clause: Clause) -> dict[str, Any]:
    return clause.model_dump(mode="json", exclude_defaults=True)


def fresh_key(name: str, taken: set[str], fallback: str) -> str:
    """A key made from a name, which may be in a script that keys cannot hold."""
    stem = slugify(name)[:44].strip("-_") or fallback
    return next(key for key in (stem, *(f"{stem}-{n}" for n in range(2, len(taken) + 3))) if key not in taken)
