"""What the app's form pages share."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest, form: forms.BaseForm, template: str = "common/form_page.html", **context: Any
) -> HttpResponse:
    """Context: title and button; optionally intro and cancel_url."""
    return render(request, template, {"form": form, **context})
