from oversight.models.accruals import Accrual, AccrualSeries, MissingFigure
from oversight.models.scrutinies import Scrutiny

__all__ = ["Accrual", "AccrualSeries", "MissingFigure", "Scrutiny"]
