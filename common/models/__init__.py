from common.models.attachment import Attachment
from common.models.base import AppendOnly, Versioned
from common.models.job import Heartbeat, Job, JobStep, SweepTurn

__all__ = ["AppendOnly", "Attachment", "Heartbeat", "Job", "JobStep", "SweepTurn", "Versioned"]
