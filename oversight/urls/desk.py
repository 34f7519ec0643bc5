from django.urls import path

from oversight.views import desk, due, outlook, register, search

urlpatterns = [
    path("desk/", desk.desk, name="desk"),
    path("desk/lists/<slug:key>/", desk.concern_list, name="concern"),
    path("desk/refresh/", desk.refresh, name="refresh"),
    path("desk/draft/", desk.draft_all, name="draft_all"),
    path("desk/draft/<uuid:job>/", desk.drafted, name="drafted"),
    path("desk/forecast/", desk.budget, name="budget"),
    path("rates/due/", due.due, name="due"),
    path("rates/due/check/", due.check, name="check_due"),
    path("bills/register/", register.register_page, name="register"),
    path("search/", search.search_page, name="search"),
    path("contracts/<int:pk>/outlook/", outlook.outlook, name="outlook"),
]
