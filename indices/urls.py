from django.urls import path

from indices.views import confirmations, entry, imports, publications, series

app_name = "indices"
urlpatterns = [
    path("", series.series_list, name="list"),
    path("bases/", series.bases, name="bases"),
    path("series/add/", series.new_series, name="add_series"),
    path("series/<int:pk>/", series.series_page, name="series"),
    path("series/<int:pk>/rename/", series.rename, name="rename_series"),
    path("series/<int:pk>/confirm/", confirmations.confirm_series, name="confirm_series"),
    path("series/<int:pk>/unconfirm/", confirmations.unconfirm_series, name="unconfirm_series"),
    path("series/<int:pk>/enter/", entry.enter_for_series, name="enter_series"),
    path("enter/<slug:source>/", entry.enter_for_source, name="enter"),
    path("check/<uuid:token>/", entry.check_entries, name="check"),
    path("template/<slug:source>/", series.template, name="template"),
    path("import/", imports.upload, name="import"),
    path("import/<uuid:token>/", imports.preview, name="preview"),
    path("import/<uuid:token>/columns/", imports.columns, name="columns"),
    path("import/<uuid:token>/confirm/", imports.confirm, name="confirm"),
    path("publications/", publications.publication_list, name="publications"),
    path("publications/<int:pk>/", publications.publication_page, name="publication"),
    path("publications/<int:pk>/file/", publications.original_file, name="file"),
    path("publications/<int:pk>/withdraw/", publications.withdraw, name="withdraw"),
]
