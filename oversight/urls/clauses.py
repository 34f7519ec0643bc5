from django.urls import path

from oversight.views import clause_change, clauses
from oversight.views import clause_editor as editor

DRAFT = "clauses/drafts/<uuid:token>/"

urlpatterns = [
    path("clauses/", clauses.clause_list, name="clauses"),
    path("clauses/new/", editor.start, name="new_clause"),
    path("clauses/import/", editor.import_clause, name="import_clause"),
    path(DRAFT, editor.draft_page, name="clause_draft"),
    path(DRAFT + "save/", editor.save, name="save_clause"),
    path(DRAFT + "discard/", editor.discard, name="discard_clause"),
    path(DRAFT + "kinds/", editor.edit_kind, name="clause_kind"),
    path(DRAFT + "kinds/<slug:key>/", editor.edit_kind, name="clause_kind"),
    path(DRAFT + "shares/", editor.edit_category, name="clause_category"),
    path(DRAFT + "shares/<slug:key>/", editor.edit_category, name="clause_category"),
    path(DRAFT + "<slug:part>/", editor.edit_part, name="clause_part"),
    path("clauses/<slug:key>/<int:version>/", clauses.clause_page, name="clause"),
    path("clauses/<slug:key>/<int:version>/copy/", editor.start, name="copy_clause"),
    path("clauses/<slug:key>/revise/", editor.revise, name="revise_clause"),
    path("clauses/<slug:key>/retire/", editor.offer, {"offered": False}, name="retire_clause"),
    path("clauses/<slug:key>/offer/", editor.offer, {"offered": True}, name="offer_clause"),
    path("contracts/<int:pk>/clause/", clauses.contract_clause, name="contract_clause"),
    path("contracts/<int:pk>/clause/change/", clause_change.clause_change, name="change_clause"),
]
