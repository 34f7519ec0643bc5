from django.urls import path

from operations.views import status, upkeep

app_name = "operations"
urlpatterns = [
    path("health/", status.health, name="health"),
    path("system/", status.status, name="status"),
    path("system/clock/", upkeep.clock, name="clock"),
    path("system/address/", upkeep.address, name="address"),
    path("system/backup/", upkeep.download, name="download"),
]
