from django.contrib.contenttypes.models import ContentType

from accounts.models import Posting


def lock_people() -> None:
    """Make changes to people and offices take turns, so that two admins cannot each remove the other.

    The row locked is one that exists even in an empty installation.
    """
    ContentType.objects.select_for_update().get(pk=ContentType.objects.get_for_model(Posting).pk)
