from django.urls import path

from common.help import views as help_views
from common.jobs import views as jobs
from common.sheets import scans

app_name = "common"
urlpatterns = [
    path("help/", help_views.help_page, name="help_index"),
    path("help/files/<path:name>", help_views.help_file, name="help_file"),
    path("help/<path:name>/", help_views.help_page, name="help"),
    path("jobs/<uuid:pk>/", jobs.job_page, name="job"),
    path("jobs/<uuid:pk>/file/", jobs.job_file, name="job_file"),
    path("scans/<uuid:token>/<int:page>/", scans.scan_page, name="scan_page"),
]
