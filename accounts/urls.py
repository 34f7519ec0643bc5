from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from accounts.views import first_admin, trail

app_name = "accounts"
urlpatterns = [
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), name="sign_in"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("set-up/<slug:secret>/", first_admin.first_admin, name="first_admin"),
    path("audit/", trail.audit_trail, name="audit"),
]
