from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from common.files import download
from common.models import Heartbeat, Job


@require_safe
@never_cache
def job_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(Job.objects.defer("file"), pk=pk, user__pk=request.user.pk)
    if job.finished_at and "HX-Request" in request.headers:
        return HttpResponse(headers={"HX-Refresh": "true"})
    if job.url and not job.file_name:
        if job.message:
            messages.success(request, job.message)
        return redirect(job.url)
    unattended = not job.finished_at and not Heartbeat.objects.alive().exists()
    return render(request, "common/job.html", {"job": job, "title": job.title, "unattended": unattended})


@require_safe
def job_file(request: HttpRequest, pk: UUID) -> HttpResponse:
    job = get_object_or_404(Job.objects.exclude(file_name=""), pk=pk, user__pk=request.user.pk)
    return download(job.file_name, job.file, job.file_type)
