from django.urls import path

from contracts.views import amendments, contracts, events, opening, set_up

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
    path("<int:pk>/opening/", opening.opening_position, name="opening"),
    path("<int:pk>/opening/edit/", opening.edit_opening_position, name="edit_opening"),
    path("<int:pk>/opening/items/", opening.edit_opening_items, name="opening_items"),
    path("<int:pk>/schedule.pdf", set_up.schedule_of_adjustment_data, name="schedule"),
    path("<int:pk>/amendments/<int:amendment_pk>/", amendments.amendment_detail, name="amendment"),
    path("<int:pk>/time/", events.time_and_conditions, name="time"),
    path("<int:pk>/time/ending/", events.edit_ending, name="ending"),
    path("<int:pk>/time/extensions/add/", events.edit_extension, name="extension"),
    path("<int:pk>/time/extensions/<int:event_pk>/", events.edit_extension, name="extension"),
    path("<int:pk>/time/notices/add/", events.edit_notice, name="notice"),
    path("<int:pk>/time/notices/<int:event_pk>/", events.edit_notice, name="notice"),
    path("<int:pk>/time/clearances/add/", events.edit_clearance, name="clearance"),
    path("<int:pk>/time/clearances/<int:event_pk>/", events.edit_clearance, name="clearance"),
    path("<int:pk>/time/<slug:kind>/<int:event_pk>/remove/", events.remove, name="remove_event"),
    path("<int:pk>/time/attachments/<int:enclosure_pk>/", events.download_enclosure, name="enclosure"),
]
