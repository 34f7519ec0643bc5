from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.selectors import user_of
from common.files import PDF, XLSX, download
from common.jobs import start_job
from oversight.forms.register import RegisterForm
from oversight.jobs import print_register
from oversight.register import MOST_ROWS_IN_A_REQUEST, Register


@require_safe
def register_page(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    form = RegisterForm(request.GET, user)
    if not form.divisions and not request.GET.get("office"):
        return render(request, "oversight/register.html", {"title": _("Register of PA bills")})
    if not form.is_valid():
        raise Http404
    register = Register(form.divisions[form.cleaned_data["office"]], form.cleaned_data["year"])
    match request.GET.get("export"):
        case "xlsx":
            return download(f"{register.name}.xlsx", register.workbook(), XLSX)
        case "pdf" if len(register.entries) <= MOST_ROWS_IN_A_REQUEST:
            return download(f"{register.name}.pdf", register.pdf(), PDF)
        case "pdf":
            asked = {"office": register.office.pk, "year": register.year}
            return redirect(
                start_job(print_register, by=user, title=register.title, back_url=request.path, **asked)
            )
    return render(
        request, "oversight/register.html", {"title": register.title, "form": form, "register": register}
    )
