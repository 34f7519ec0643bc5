from django.urls import path

from contracts.views import activities, plan_sheets, plans, progress, tabulations

PLAN = "<int:pk>/plan/"
VERSION = PLAN + "versions/<int:plan_pk>/"
ACTIVITY = PLAN + "activities/<int:activity_pk>/"
TABLE = PLAN + "tables/<slug:kind>/<int:record>/"

urlpatterns = [
    path(PLAN, plans.show, name="plan"),
    path(PLAN + "start/", plans.start, name="plan_start"),
    path(PLAN + "revise/", plans.revise, name="plan_revise"),
    path(PLAN + "progress/", progress.show, name="progress"),
    path(PLAN + "sheet/", plan_sheets.blank, name="plan_sheet"),
    path(PLAN + "upload/", plan_sheets.upload, name="plan_upload"),
    path(PLAN + "upload/<uuid:token>/", plan_sheets.preview, name="plan_preview"),
    path(PLAN + "upload/<uuid:token>/columns/", plan_sheets.columns, name="plan_columns"),
    path(VERSION, plans.show, name="plan_version"),
    path(VERSION + "agree/", plans.agree, name="plan_agree"),
    path(VERSION + "discard/", plans.discard, name="plan_discard"),
    path(VERSION + "activities/new/", activities.add, name="activity_add"),
    path(ACTIVITY, tabulations.table_1, name="table_1"),
    path(ACTIVITY + "edit/", activities.edit, name="activity_edit"),
    path(ACTIVITY + "grid/", activities.grid, name="activity_grid"),
    path(ACTIVITY + "remove/", activities.remove, name="activity_remove"),
    path(ACTIVITY + "sheet/", plan_sheets.blank, name="activity_sheet"),
    path(ACTIVITY + "upload/", plan_sheets.upload, name="activity_upload"),
    path("<int:pk>/ra-bills/<int:bill_pk>/table-3/", tabulations.table_3, name="table_3"),
    path("<int:pk>/ra-bills/table-4/", tabulations.table_4, name="table_4"),
    path(TABLE + "excel/", tabulations.excel, name="table_excel"),
    path(TABLE + "pdf/", tabulations.pdf, name="table_pdf"),
    path(TABLE + "scan/", tabulations.attach, name="scan_attach"),
    path(PLAN + "scans/<int:scan_pk>/", tabulations.scan, name="scan"),
]
