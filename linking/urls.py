from django.urls import path

from linking import views

app_name = "linking"
urlpatterns = [
    path("contracts/<int:pk>/links/", views.link_list, name="links"),
    path("contracts/<int:pk>/links/<int:series_pk>/", views.link_step, name="link"),
    path("contracts/<int:pk>/links/<int:series_pk>/withdraw/", views.withdraw, name="withdraw_link"),
    path("contracts/<int:pk>/links/<int:series_pk>/decline/", views.decline, name="decline_link"),
]
