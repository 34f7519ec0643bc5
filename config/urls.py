from django.urls import include, path

from billing.views.home import home
from clause_editor import urls as clauses
from linking import urls as links
from oversight import urls as oversight

urlpatterns = [
    path("", home, name="home"),
    path("", include("common.urls")),
    path("", include("accounts.urls")),
    path("rates/", include("indices.urls")),
    path("contracts/", include("contracts.urls")),
    path("", include("billing.urls")),
    path("", include("clause_editor.urls")),
    path("", include("linking.urls")),
    path("", include("operations.urls")),
    # Release 0.1.0 named the routes of clauses and links "oversight:…". Those names still reverse.
    path("", include(([*oversight.urlpatterns, *clauses.urlpatterns, *links.urlpatterns], "oversight"))),
]

handler400 = "operations.views.faults.bad_request"
handler500 = "operations.views.faults.server_error"
