from django.urls import path

from oversight.views import scrutiny

CLAIMS = "contracts/<int:pk>/claims/"

urlpatterns = [
    path(CLAIMS, scrutiny.scrutiny_list, name="scrutinies"),
    path(CLAIMS + "type/", scrutiny.type_claim, name="type_claim"),
    path(CLAIMS + "sheet/", scrutiny.blank_claim, name="blank_claim"),
    path(CLAIMS + "upload/", scrutiny.upload_claim, name="upload_claim"),
    path(CLAIMS + "upload/<uuid:token>/", scrutiny.claim_columns, name="claim_columns"),
    path(CLAIMS + "<int:scrutiny_pk>/", scrutiny.scrutiny_page, name="scrutiny"),
    path(CLAIMS + "<int:scrutiny_pk>/pdf/", scrutiny.scrutiny_pdf, name="scrutiny_pdf"),
    path(CLAIMS + "<int:scrutiny_pk>/file/", scrutiny.claim_file, name="claim_file"),
]
