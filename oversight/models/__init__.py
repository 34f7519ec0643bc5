from oversight.models.accruals import Accrual, AccrualSeries, MissingFigure

__all__ = [
    "Accrual",
    "AccrualSeries",
    "MissingFigure",
]
