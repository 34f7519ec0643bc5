from common.resources import RecordResource
from indices.models import Figure


class FigureResource(RecordResource):
    """For typed figures and small tables. A WPI file's 145,000 go past it: see `services.storing`."""

    class Meta:
        model = Figure
        fields = ("at", "until", "value", "provisional")
