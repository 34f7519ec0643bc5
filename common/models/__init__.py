from common.models.attachment import Attachment
from common.models.base import AppendOnly, Versioned
from common.models.form_draft import FormDraft
from common.models.installation import Clock, SiteAddress, UnsentMail
from common.models.job import Heartbeat, Job, JobStep, SweepTurn
from common.models.remembered import RememberedChoices
from common.models.upload import HeldUpload

__all__ = [
    "AppendOnly",
    "Attachment",
    "Clock",
    "FormDraft",
    "Heartbeat",
    "HeldUpload",
    "Job",
    "JobStep",
    "RememberedChoices",
    "SiteAddress",
    "SweepTurn",
    "UnsentMail",
    "Versioned",
]
