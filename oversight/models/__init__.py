from oversight.models.accruals import Accrual, AccrualSeries, MissingFigure
from oversight.models.proposals import LinkProposal
from oversight.models.scrutinies import Scrutiny

__all__ = ["Accrual", "AccrualSeries", "LinkProposal", "MissingFigure", "Scrutiny"]
