"""What form pages share."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def submitted(request: HttpRequest) -> tuple[Any, ...]:
    """A form's arguments, with any files. Even an empty POST binds it."""
    return (request.POST, request.FILES) if request.method == "POST" else ()


def form_page(
    request: HttpRequest, form: forms.BaseForm, template: str = "common/form_page.html", **context: Any
) -> HttpResponse:
    """Context: title and button; optionally intro and cancel_url."""
    return render(request, template, {"form": form, **context})
