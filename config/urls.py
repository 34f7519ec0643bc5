from django.urls import include, path

from billing.views.home import home

urlpatterns = [
    path("", home, name="home"),
    path("", include("common.urls")),
    path("", include("accounts.urls")),
    path("rates/", include("indices.urls")),
    path("contracts/", include("contracts.urls")),
    path("", include("billing.urls")),
    path("", include("oversight.urls")),
    path("", include("operations.urls")),
]

handler400 = "operations.views.faults.bad_request"
handler500 = "operations.views.faults.server_error"
