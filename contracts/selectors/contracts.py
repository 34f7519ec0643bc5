from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts.models import User
from accounts.selectors import visible_offices
from contracts.models import Contract


def visible_contracts(user: User) -> QuerySet[Contract]:
    return Contract.objects.filter(office__in=visible_offices(user))


def contract_or_404(user: User, pk: int) -> Contract:
    return get_object_or_404(visible_contracts(user).select_related("office", "clause", "state"), pk=pk)
