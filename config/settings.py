"""Django's settings. What an installation may change comes from the environment: see docs/operations.md."""

import os
from pathlib import Path

import django_stubs_ext

from config import environment
from config.data_folder import data_folder, secret_key
from config.mail import *  # noqa: F403
from config.sign_in import *  # noqa: F403
from config.sign_in import SIGN_IN_APPS, SIGN_IN_MIDDLEWARE

django_stubs_ext.monkeypatch()

BASE_DIR = Path(__file__).resolve().parent.parent
DATA_DIR = data_folder()
SECRET_KEY = secret_key(DATA_DIR)
DEBUG = False

# Where people reach this installation. An admin's own answer goes before a guess: see `common.address`.
SITE_URL = environment.site_url()
GUESSED_URL = "" if os.environ.get("SAMAYOJAN_URL") else SITE_URL
ALLOWED_HOSTS = environment.allowed_hosts(SITE_URL)
CSRF_TRUSTED_ORIGINS = [SITE_URL]

HTTPS = SITE_URL.startswith("https:")
TRUSTED_PROXY = environment.trusted_proxy(https=HTTPS)
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_SSL_HOST = SITE_URL.partition("://")[2]
SECURE_REDIRECT_EXEMPT = [r"^health/$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS

BACKUP_FOLDER = environment.backup_folder(DATA_DIR)
BACKUPS_KEPT = environment.backups_kept()

LOGGING = environment.logging(DATA_DIR)

INSTALLED_APPS = [
    "common",
    "accounts",
    "indices",
    "contracts",
    "billing",
    "oversight",
    "clause_editor",
    "linking",
    "operations",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_tables2",
    "django_filters",
    "django_tasks",
    "django_tasks_db",
    *SIGN_IN_APPS,
]

MIDDLEWARE = [
    "operations.front_door.front_door",
    "django.middleware.security.SecurityMiddleware",
    "accounts.middleware.content_security_policy",
    "django.middleware.gzip.GZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "operations.middleware.log_requests",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    *SIGN_IN_MIDDLEWARE,
    "operations.middleware.show_notices",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

DATABASES = {"default": environment.database(DATA_DIR)}
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "common.templatetags.help",
                "common.templatetags.show",
                "common.templatetags.slots",
                "accounts.templatetags.history",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "config.navigation.navigation",
            ],
        },
    }
]
FORM_RENDERER = "common.forms.FormRenderer"
DJANGO_TABLES2_TEMPLATE = "common/table.html"

HELP_DIR = BASE_DIR / "docs"

STATIC_URL = "/static/"
STATIC_DIR = BASE_DIR / "static"
STATICFILES_DIRS = [STATIC_DIR]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en-in"
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = "Asia/Kolkata"
USE_TZ = True

PRICING = "billing.for_contracts"  # See `contracts.selectors.pricing`.

# A page of an RA bill has six boxes for each line, and an item may have many lines.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
