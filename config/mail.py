"""Settings for outgoing mail. Without SAMAYOJAN_MAIL_HOST none is sent."""

import os

_port = int(os.environ.get("SAMAYOJAN_MAIL_PORT") or 587)

EMAIL_HOST = os.environ.get("SAMAYOJAN_MAIL_HOST", "")
EMAIL_PORT = _port
EMAIL_HOST_USER = os.environ.get("SAMAYOJAN_MAIL_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("SAMAYOJAN_MAIL_PASSWORD", "")
EMAIL_USE_SSL = _port == 465
EMAIL_USE_TLS = _port != 465 and os.environ.get("SAMAYOJAN_MAIL_TLS") != "0"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = os.environ.get("SAMAYOJAN_MAIL_FROM") or EMAIL_HOST_USER or "samayojan@localhost"
