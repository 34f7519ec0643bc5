from django.urls import path

from operations.views import status

app_name = "operations"
urlpatterns = [
    path("health/", status.health, name="health"),
    path("system/", status.status, name="status"),
]
