from common.models.attachment import Attachment
from common.models.base import AppendOnly, Versioned

__all__ = ["AppendOnly", "Attachment", "Versioned"]
