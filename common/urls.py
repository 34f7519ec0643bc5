from django.urls import path

from common.jobs import views as jobs
from common.sheets import scans

app_name = "common"
urlpatterns = [
    path("jobs/<uuid:pk>/", jobs.job_page, name="job"),
    path("jobs/<uuid:pk>/file/", jobs.job_file, name="job_file"),
    path("scans/<uuid:token>/<int:page>/", scans.scan_page, name="scan_page"),
]
