from billing.models.answers import Answer
from billing.models.bills import (
    APPROVED_STATES,
    OPEN_STATES,
    UNSETTLED_STATES,
    Bill,
    NumberSeries,
    State,
    Watch,
)
from billing.models.chains import DivisionChain
from billing.models.keys import Authority, SigningKey
from billing.models.sealed import FigureUse, PdfPart, Seal, Step, StepSignature

__all__ = [
    "APPROVED_STATES",
    "OPEN_STATES",
    "UNSETTLED_STATES",
    "Answer",
    "Authority",
    "Bill",
    "DivisionChain",
    "FigureUse",
    "NumberSeries",
    "PdfPart",
    "Seal",
    "SigningKey",
    "State",
    "Step",
    "StepSignature",
    "Watch",
]
