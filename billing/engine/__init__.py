"""Case in, statement out. No Django, no I/O, no clock."""

from billing.engine.case import Case
from billing.engine.pricing import price
from billing.engine.reading import InvalidCase, case_from, read_case
from billing.engine.statement import Line, Statement

__all__ = ["Case", "InvalidCase", "Line", "Statement", "case_from", "price", "read_case"]
