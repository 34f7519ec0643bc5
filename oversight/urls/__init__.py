from oversight.urls import desk, scrutiny

app_name = "oversight"
urlpatterns = [*desk.urlpatterns, *scrutiny.urlpatterns]
