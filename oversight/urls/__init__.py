from oversight.urls import clauses, scrutiny

app_name = "oversight"
urlpatterns = [
    *clauses.urlpatterns,
    *scrutiny.urlpatterns,
]
