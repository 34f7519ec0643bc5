"""Settings for who may sign in, and how."""

import os
from datetime import timedelta

SIGN_IN_APPS = ["axes", "django_otp", "django_otp.plugins.otp_totp"]
SIGN_IN_MIDDLEWARE = [
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "accounts.middleware.idle_timeout",
    "accounts.middleware.close_sent_drafts",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "accounts.middleware.SecondStepRequired",
    "axes.middleware.AxesMiddleware",
]
AUTHENTICATION_BACKENDS = ["accounts.backends.LockoutBackend", "django.contrib.auth.backends.ModelBackend"]

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "accounts:sign_in"

IDLE_MINUTES = max(int(os.environ.get("SAMAYOJAN_IDLE_MINUTES") or 30), 2)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True

# An account is locked, never an address alone: a whole office may share one.
AXES_LOCKOUT_PARAMETERS = ["username", ["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_SENSITIVE_PARAMETERS = ["current_password", "password_again", "code", "csrfmiddlewaretoken"]
AXES_DISABLE_ACCESS_LOG = True  # The audit trail has the sign-ins.
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

REQUIRE_TOTP = os.environ.get("SAMAYOJAN_REQUIRE_TOTP", "").lower() not in ("", "0", "no", "false", "off")
OTP_TOTP_ISSUER = "Samayojan"
OTP_TOTP_SYNC = False
OTP_TOTP_THROTTLE_FACTOR = 0  # A wrong code counts towards the lockout instead.

AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {
        "NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["username", "name", "email"]},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

# Of an officer's signing passphrase: the base-2 logarithm of scrypt's N.
PASSPHRASE_COST = 16
