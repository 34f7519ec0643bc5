from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from common.files import download
from common.help import pages


@login_not_required  # Whoever cannot sign in needs help too, and it holds no record.
@require_safe
def help_page(request: HttpRequest, name: str = pages.INDEX) -> HttpResponse:
    if name not in pages.names():
        raise Http404
    page = pages.page(name)
    context = {"title": page.title, "html": page.html, "is_index": name == pages.INDEX}
    return render(request, "common/help.html", context)


@login_not_required
@require_safe
@cache_control(max_age=3600)
def help_file(request: HttpRequest, name: str) -> HttpResponse:
    if not (path := pages.files().get(name)):
        raise Http404
    if path.suffix == ".png":
        return HttpResponse(path.read_bytes(), content_type="image/png")
    return download(path.name, path.read_bytes())
