"""The importer that one would write in five minutes, to measure ours against."""

from import_export import resources

from indices.models import Figure


class StockResource(resources.ModelResource):
    class Meta:
        model = Figure
        fields = ("id", "series", "publication", "at", "value")
