import http.client
import os
import socket

import pytest
from django.core.exceptions import ImproperlyConfigured

from config import environment

HTTPS = {"SAMAYOJAN_URL": "https://bills.example.org"}


def test_the_https_configuration_passes_the_deployment_checks(install):
    installation = install()
    installation.env |= HTTPS
    assert "no issues" in installation.run("check", "--deploy", "--fail-level=WARNING").stdout


def test_behind_a_tls_proxy_only_https_is_served(install):
    installation = install()
    installation.env |= HTTPS
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    assert (
        "https://bills.example.org/" in installation.start("--no-worker", f"--port={port}").stdout.readline()
    )

    def get(path, headers):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)
        connection.request("GET", path, headers=headers)
        return connection.getresponse()

    assert get("/sign-in/", {}).headers["Location"] == "https://bills.example.org/sign-in/"
    assert get("/health/", {}).status == 200
    proxied = get("/sign-in/", {"Host": "bills.example.org", "X-Forwarded-Proto": "https"})
    assert "max-age" in proxied.headers["Strict-Transport-Security"]
    assert "Secure" in proxied.headers["Set-Cookie"]


def test_an_unknown_host_is_told_what_to_set(client):
    response = client.get("/sign-in/", headers={"Host": "other.example.org"})
    assert (response.status_code, "SAMAYOJAN_URL" in response.text) == (400, True)


@pytest.mark.parametrize(
    ("variables", "url", "host"),
    [
        ({}, "http://127.0.0.1:8000", "127.0.0.1"),
        ({"SAMAYOJAN_HOST": "::1", "SAMAYOJAN_PORT": "81"}, "http://[::1]:81", "[::1]"),
        ({"SAMAYOJAN_URL": "HTTPS://Bills.example.org/"}, "https://bills.example.org", "bills.example.org"),
    ],
)
def test_the_address_follows_the_environment(monkeypatch, variables, url, host):
    monkeypatch.setattr(os, "environ", variables)
    assert environment.site_url() == url
    assert environment.allowed_hosts(url)[0] == host


@pytest.mark.parametrize(
    "url", ["example.org", "https://example.org/bills", "http://example.org:x", "http://"]
)
def test_a_bad_address_is_refused_by_name(monkeypatch, url):
    monkeypatch.setenv("SAMAYOJAN_URL", url)
    with pytest.raises(ImproperlyConfigured, match="SAMAYOJAN_URL"):
        environment.site_url()


@pytest.mark.parametrize("url", ["nonsense", "mysql://localhost/x", "postgres://localhost:port/x"])
def test_a_bad_database_is_refused_by_name(monkeypatch, tmp_path, url):
    monkeypatch.setenv("DATABASE_URL", url)
    with pytest.raises(ImproperlyConfigured, match="DATABASE_URL"):
        environment.database(tmp_path)
