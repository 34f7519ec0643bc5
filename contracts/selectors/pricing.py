"""What this app's pages ask of `billing`, which it may not import. The setting PRICING names who answers."""

from collections.abc import Sequence
from decimal import Decimal
from importlib import import_module
from typing import Protocol, cast

from django.conf import settings

from contracts.clauses.vocabulary import Kind
from contracts.models import Component, Contract
from contracts.record.priced import RaBill


class BaseFigure(Protocol):
    @property
    def component(self) -> Component: ...

    @property
    def is_missing(self) -> bool: ...


class Pricing(Protocol):
    def adjustment_to_date(
        self, contract: Contract, ra_bills: Sequence[RaBill] | None = None
    ) -> tuple[Decimal | None, bool]: ...

    def bases_of(self, contract: Contract, components: list[Component]) -> Sequence[BaseFigure]: ...

    def bases_by_kind(
        self, contract: Contract, components: list[Component]
    ) -> Sequence[tuple[Kind, Sequence[BaseFigure]]]: ...

    def corrected_rules_of(self, contract: Contract) -> list[str]: ...

    def held_rises(self, contract: Contract) -> object: ...


def pricing() -> Pricing:
    return cast(Pricing, import_module(settings.PRICING))
