"""What an open page says while someone works on it: see static/js/activity.js and drafts.js."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from accounts.forms.form_drafts import DraftForm, DraftNameForm
from accounts.selectors import user_of
from accounts.services.form_drafts import close_draft, keep_draft
from accounts.services.sessions import note_activity, seconds_left


@never_cache
@require_http_methods(["GET", "POST"])
def activity(request: HttpRequest) -> HttpResponse:
    """A GET only asks how long is left. A POST is activity, and may keep or discard a draft."""
    user, sent = user_of(request), request.POST
    if request.headers.get("X-User", str(user.pk)) != str(user.pk):
        return HttpResponse(status=409)  # Someone else has signed in since that page was opened.
    if request.method == "POST":
        note_activity(request)
    if "form" in sent:
        form = DraftNameForm(sent) if "discard" in sent else DraftForm(sent)
        if not form.is_valid():
            return JsonResponse(form.errors, status=400)
        (close_draft if "discard" in sent else keep_draft)(by=user, **form.cleaned_data)
    return JsonResponse({"left": seconds_left(request, user)})
