from contracts.urls import plans, set_up, works

app_name = "contracts"
urlpatterns = [*set_up.urlpatterns, *works.urlpatterns, *plans.urlpatterns]
