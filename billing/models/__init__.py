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
from billing.models.office_rules import CertificateWording, DeductionRate
from billing.models.sealed import FigureUse, PdfPart, SanctionOrder, Seal, Step, StepSignature
from billing.models.trust import RevocationList, TimestampServer, TrustedAuthority

__all__ = [
    "APPROVED_STATES",
    "OPEN_STATES",
    "UNSETTLED_STATES",
    "Answer",
    "Authority",
    "Bill",
    "CertificateWording",
    "DeductionRate",
    "DivisionChain",
    "FigureUse",
    "NumberSeries",
    "PdfPart",
    "RevocationList",
    "SanctionOrder",
    "Seal",
    "SigningKey",
    "State",
    "Step",
    "StepSignature",
    "TimestampServer",
    "TrustedAuthority",
    "Watch",
]
