from django.urls import path

from billing.views.home import home

app_name = "billing"
urlpatterns = [
    path("bills/", home, name="list"),
    path("bills/<int:pk>/", home, name="bill"),
    path("verify/<uuid:token>/", home, name="verify"),
    path("signature/", home, name="signing_key"),
]
