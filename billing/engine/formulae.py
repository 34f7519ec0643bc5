"""The four formulae, each as exact arithmetic and as text that a calculator can follow."""

from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from pydantic import BaseModel

from billing.engine.figures import Figure
from common.money import ZERO, grouped, plain, round_half_up, rounded_product
from contracts.clauses.vocabulary import Formula

KG_A_TONNE = 1000


class Rule(BaseModel):
    """A formula with one component's constants."""

    formula: Formula
    coefficient: Decimal
    places: int
    band: Decimal = ZERO
    band_pays_whole: bool = False
    cap: Decimal | None = None
    share: Decimal | None = None
    base_price: Decimal | None = None
    pipe_rate: Decimal | None = None
    kg_per_m: Decimal | None = None

    def amount(self, basis: Decimal, base: Figure, current: Figure) -> Decimal:
        if self.formula == "pipe":
            rise = self.revised_pipe_rate(base, current) - (self.pipe_rate or ZERO)
            return rounded_product(basis, rise, places=self.places)
        over = 1 if self.formula == "difference" else base.exact
        return rounded_product(
            self._constant, basis, self.movement(base, current), over=over, places=self.places
        )

    def per_rupee(self, base: Figure, current: Figure) -> Fraction:
        """Of R, for a share."""
        return self._constant * self.movement(base, current) / base.exact

    def revised_pipe_rate(self, base: Figure, current: Figure) -> Decimal:
        rate, movement = self.pipe_rate or ZERO, self.movement(base, current)
        return round_half_up(Fraction(rate) + self._constant * movement) if movement else rate

    @cached_property
    def _constant(self) -> Fraction:
        factor = {
            "share": Fraction(self.share or 0) / 100,
            "price_ratio": Fraction(self.base_price or 0),
            "pipe": Fraction(self.kg_per_m or 0) / KG_A_TONNE,
            "difference": Fraction(1),
        }
        return Fraction(self.coefficient) * factor[self.formula]

    def _limits(self, base: Figure, current: Figure) -> tuple[Decimal | None, Decimal] | None:
        """Multiples of the base: the cap if it bites, and where counting starts. None within the band."""
        if not self.band and self.cap is None:
            return None, Decimal(1)
        change = (current.exact / base.exact - 1) * 100
        if self.band and abs(change) <= self.band:
            return None
        sign = 1 if change > 0 else -1
        capped = 1 + sign * self.cap / 100 if self.cap is not None and abs(change) > self.cap else None
        return capped, Decimal(1) if self.band_pays_whole else 1 + sign * self.band / 100

    def movement(self, base: Figure, current: Figure) -> Fraction:
        if not self.band and self.cap is None:
            return current.exact - base.exact
        if not (limits := self._limits(base, current)):
            return Fraction(0)
        capped, edge = limits
        return (current.exact if capped is None else Fraction(capped) * base.exact) - Fraction(
            edge
        ) * base.exact

    def working(self, basis: Decimal, base: Figure, current: Figure) -> str:
        if not (limits := self._limits(base, current)):
            return f"{current.shown} is within {plain(self.band)}% of {base.shown}"
        capped, edge = limits
        now = current.shown if capped is None else f"{plain(capped)} × {base.shown}"
        movement = f"({now} − {_times(edge)}{base.shown})"
        if self.formula == "pipe":
            rate, revised = grouped(self.pipe_rate or 0, 2), grouped(self.revised_pipe_rate(base, current), 2)
            factor = "" if self.coefficient == 1 else f" × {plain(self.coefficient)}"
            rise = f"{movement} / 1000 × {grouped(self.kg_per_m or 0)}{factor}"
            return f"P2 = {rate} + {rise} = {revised}; {grouped(basis)} × ({revised} − {rate})"
        measure = {
            "share": f"{grouped(self.share or 0)}/100 × {grouped(basis, 2)}",
            "price_ratio": f"{grouped(basis)} × {grouped(self.base_price or 0)}",
            "difference": grouped(basis),
        }[self.formula]
        divisor = "" if self.formula == "difference" else f" / {base.shown}"
        return f"{_times(self.coefficient)}{measure} × {movement}{divisor}"

    @property
    def in_symbols(self) -> str:
        movement = "(current − base)"
        if self.band and not self.band_pays_whole:
            movement = f"(current − {plain(1 + self.band / 100)} or {plain(1 - self.band / 100)} × base)"
        said = {
            "share": f"{_times(self.coefficient)}P/100 × R × {movement} / base",
            "price_ratio": f"{_times(self.coefficient)}quantity × base price × {movement} / base",
            "difference": f"{_times(self.coefficient)}quantity × {movement}",
            "pipe": f"metres × (P2 − P1), where P2 = P1 + {movement} / 1000 × kg a metre"
            + ("" if self.coefficient == 1 else f" × {plain(self.coefficient)}"),
        }[self.formula]
        band = f"; nil within {plain(self.band)}% of the base" if self.band else ""
        return said + band + ("" if self.cap is None else f"; movement counts up to {plain(self.cap)}%")


def _times(factor: Decimal) -> str:
    return "" if factor == 1 else f"{plain(factor)} × "
