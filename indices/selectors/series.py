from django.db.models import Q, QuerySet

from accounts.models import User
from accounts.selectors import visible_offices
from indices.models import Series


def visible_series(user: User) -> QuerySet[Series]:
    return Series.objects.filter(Q(office=None) | Q(office__in=visible_offices(user)))
