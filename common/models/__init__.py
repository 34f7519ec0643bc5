from common.models.attachment import Attachment
from common.models.base import AppendOnly, Versioned
from common.models.job import Heartbeat, Job, JobStep, SweepTurn
from common.models.remembered import RememberedChoices
from common.models.upload import HeldUpload

__all__ = [
    "AppendOnly",
    "Attachment",
    "Heartbeat",
    "HeldUpload",
    "Job",
    "JobStep",
    "RememberedChoices",
    "SweepTurn",
    "Versioned",
]
