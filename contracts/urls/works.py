from django.urls import path

from contracts.views import boq, item_imports, ra_bill_check, ra_bill_entry, ra_bills

BOQ, BILL, OPENING = {"what": "boq"}, {"what": "ra_bill"}, {"what": "opening"}

urlpatterns = [
    path("<int:pk>/boq/", boq.boq, name="boq"),
    path("<int:pk>/boq/add/", boq.edit_item, name="boq_add"),
    path("<int:pk>/boq/delete/", boq.remove_items, name="boq_delete"),
    path("<int:pk>/boq/<int:item_pk>/", boq.item_detail, name="boq_item"),
    path("<int:pk>/boq/<int:item_pk>/edit/", boq.edit_item, name="boq_edit"),
    path("<int:pk>/boq/<int:item_pk>/delete/", boq.remove_items, name="boq_delete"),
    path("<int:pk>/boq/import/", item_imports.upload, BOQ, name="boq_import"),
    path("<int:pk>/boq/import/<uuid:token>/", item_imports.preview, BOQ, name="boq_preview"),
    path("<int:pk>/boq/import/<uuid:token>/columns/", item_imports.columns, BOQ, name="boq_columns"),
    path("<int:pk>/opening/import/", item_imports.upload, OPENING, name="opening_import"),
    path("<int:pk>/opening/import/<uuid:token>/", item_imports.preview, OPENING, name="opening_preview"),
    path(
        "<int:pk>/opening/import/<uuid:token>/columns/", item_imports.columns, OPENING, name="opening_columns"
    ),
    path("<int:pk>/ra-bills/stale/", ra_bills.settle_stale, name="stale_figures"),
    path("<int:pk>/ra-bills/", ra_bills.ra_bills, name="ra_bills"),
    path("<int:pk>/ra-bills/new/", ra_bill_entry.begin, name="ra_bill_new"),
    path("<int:pk>/ra-bills/totals/", ra_bill_entry.begin, {"by_totals": True}, name="ra_bill_totals"),
    path("<int:pk>/ra-bills/next.xlsx", ra_bills.next_sheet, name="ra_bill_sheet"),
    path("<int:pk>/ra-bills/entry/<uuid:token>/", ra_bill_entry.resume, name="ra_bill_draft"),
    path("<int:pk>/ra-bills/entry/<uuid:token>/check/", ra_bill_check.check, name="ra_bill_check"),
    path("<int:pk>/ra-bills/import/", item_imports.upload, BILL, name="ra_bill_import"),
    path("<int:pk>/ra-bills/import/<uuid:token>/", item_imports.preview, BILL, name="ra_bill_preview"),
    path(
        "<int:pk>/ra-bills/import/<uuid:token>/columns/", item_imports.columns, BILL, name="ra_bill_columns"
    ),
    path("<int:pk>/ra-bills/<int:bill_pk>/", ra_bills.ra_bill, name="ra_bill"),
    path("<int:pk>/ra-bills/<int:bill_pk>/edit/", ra_bill_entry.begin, name="ra_bill_edit"),
    path("<int:pk>/ra-bills/<int:bill_pk>/paid/", ra_bills.record_paid, name="ra_bill_paid"),
    path("<int:pk>/ra-bills/<int:bill_pk>/delete/", ra_bills.remove_bill, name="ra_bill_delete"),
    path("<int:pk>/ra-bills/<int:bill_pk>/file/", ra_bills.imported_file, name="ra_bill_file"),
]
