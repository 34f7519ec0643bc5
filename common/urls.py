from django.urls import path

from common.jobs import views as jobs

app_name = "common"
urlpatterns = [
    path("jobs/<uuid:pk>/", jobs.job_page, name="job"),
    path("jobs/<uuid:pk>/file/", jobs.job_file, name="job_file"),
]
