from oversight.urls import clauses, desk, scrutiny

app_name = "oversight"
urlpatterns = [*desk.urlpatterns, *clauses.urlpatterns, *scrutiny.urlpatterns]
