from django.urls import path

from clause_editor.views import editing, reading

DRAFT = "clauses/drafts/<uuid:token>/"

app_name = "clause_editor"
urlpatterns = [
    path("clauses/", reading.clause_list, name="clauses"),
    path("clauses/new/", editing.start, name="new_clause"),
    path("clauses/import/", editing.import_clause, name="import_clause"),
    path("clause-starters/<slug:key>/", reading.starter_page, name="clause_starter"),
    path("clause-starters/<slug:key>/start/", editing.start_from_starter, name="start_from_starter"),
    path(DRAFT, editing.draft_page, name="clause_draft"),
    path(DRAFT + "save/", editing.save, name="save_clause"),
    path(DRAFT + "discard/", editing.discard, name="discard_clause"),
    path(DRAFT + "kinds/", editing.edit_kind, name="clause_kind"),
    path(DRAFT + "kinds/<slug:key>/", editing.edit_kind, name="clause_kind"),
    path(DRAFT + "shares/", editing.edit_category, name="clause_category"),
    path(DRAFT + "shares/<slug:key>/", editing.edit_category, name="clause_category"),
    path(DRAFT + "class/", editing.edit_class, name="clause_class"),
    path(DRAFT + "class/<int:number>/", editing.edit_class, name="clause_class"),
    path(DRAFT + "<slug:part>/", editing.edit_part, name="clause_part"),
    path("clauses/<slug:key>/<int:version>/", reading.clause_page, name="clause"),
    path("clauses/<slug:key>/<int:version>/copy/", editing.start, name="copy_clause"),
    path("clauses/<slug:key>/revise/", editing.revise, name="revise_clause"),
    path("clauses/<slug:key>/retire/", editing.offer, {"offered": False}, name="retire_clause"),
    path("clauses/<slug:key>/offer/", editing.offer, {"offered": True}, name="offer_clause"),
    path("contracts/<int:pk>/clause/", reading.contract_clause, name="contract_clause"),
]
