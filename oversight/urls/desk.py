from django.urls import path

from oversight.views import desk, links, outlook, register, search

urlpatterns = [
    path("desk/", desk.desk, name="desk"),
    path("desk/lists/<slug:key>/", desk.concern_list, name="concern"),
    path("desk/refresh/", desk.refresh, name="refresh"),
    path("desk/draft/", desk.draft_all, name="draft_all"),
    path("desk/draft/<uuid:job>/", desk.drafted, name="drafted"),
    path("desk/forecast/", desk.budget, name="budget"),
    path("rates/due/", desk.due, name="due"),
    path("bills/register/", register.register_page, name="register"),
    path("search/", search.search_page, name="search"),
    path("contracts/<int:pk>/outlook/", outlook.outlook, name="outlook"),
    path("contracts/<int:pk>/links/", links.link_list, name="links"),
    path("contracts/<int:pk>/links/<int:series_pk>/", links.link_step, name="link"),
    path("contracts/<int:pk>/links/<int:series_pk>/withdraw/", links.withdraw, name="withdraw_link"),
    path("contracts/<int:pk>/links/<int:series_pk>/decline/", links.decline, name="decline_link"),
]
