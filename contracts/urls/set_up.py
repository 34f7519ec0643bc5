from django.urls import path

from contracts.views import amendments, contracts, set_up

urlpatterns = [
    path("", contracts.contract_list, name="list"),
    path("add/", contracts.choose_clause, name="add"),
    path("add/terms/", contracts.add_contract, name="add_terms"),
    path("<int:pk>/", contracts.contract_detail, name="detail"),
    path("<int:pk>/delete/", contracts.remove_contract, name="delete"),
    path("<int:pk>/terms/", set_up.edit_terms, name="terms"),
    path("<int:pk>/components/", set_up.edit_components, name="components"),
    path("<int:pk>/shares/", set_up.change_shares, name="change_shares"),
    path("<int:pk>/shares/<slug:day>/", set_up.change_shares, name="change_shares"),
    path("<int:pk>/readings/", set_up.edit_readings, name="readings"),
    path("<int:pk>/opening/", set_up.opening_position, name="opening"),
    path("<int:pk>/opening/edit/", set_up.edit_opening_position, name="edit_opening"),
    path("<int:pk>/schedule.pdf", set_up.schedule_of_adjustment_data, name="schedule"),
    path("<int:pk>/amendments/<int:amendment_pk>/", amendments.amendment_detail, name="amendment"),
]
