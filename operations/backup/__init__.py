"""The backup file, and the tables that go into it. `operations.services.backup` puts the two together."""


class BackupError(Exception):
    """A refusal, in words for the person at the command line."""
