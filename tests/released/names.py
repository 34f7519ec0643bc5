"""What a program may use of this checkout, one name on each line: see docs/architecture.md.

At a release: `./run shell -v0 -c "from tests.released.names import *; main()" >tests/released/VERSION.txt`
"""

import ast
import inspect
from importlib import import_module
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver

ROOT = Path(settings.BASE_DIR)
PACKAGES = sorted(p.parent.name for p in ROOT.glob("*/__init__.py") if p.parent.name != "tests")


def arguments(function):
    """By position up to the *, and by keyword after it. One with a ? may be left out."""
    found = inspect.signature(function).parameters.values()
    named = [one for one in found if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    words = [one.name + "?" * (one.default is not one.empty) for one in named]
    words.insert(sum(one.kind != one.KEYWORD_ONLY for one in named), "*")
    return words


def members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.split(".")[0] in PACKAGES]
    found = {name for base in ours for name in [*vars(base), *vars(base).get("__annotations__", {})]}
    if hasattr(cls, "_meta"):
        found |= {one.get_accessor_name() for one in cls._meta.related_objects}
    return sorted(name for name in found if not name.startswith("_") and name != "model_config")


def _defined_in(path):
    for node in ast.parse(path.read_text()).body:
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        stored = [one.id for t in targets if t for one in ast.walk(t) if isinstance(one, ast.Name)]
        yield from [node.name] if isinstance(node, ast.FunctionDef | ast.ClassDef) else stored


def importable():
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        parts = path.relative_to(ROOT).with_suffix("").parts
        defined, dotted = list(_defined_in(path)), ".".join(parts).removesuffix(".__init__")
        names = import_module(dotted).__all__ if "__all__" in defined else []
        if {"services", "selectors"} & set(parts):
            names = [*names, *(name for name in defined if not name.startswith("_"))]
        yield from ((dotted, name) for name in dict.fromkeys(names))
    yield from ((m.__module__, m.__name__) for m in apps.get_models() if m._meta.app_label in PACKAGES)


def routes(resolver=None, prefix="", namespace=""):
    for one in (resolver or get_resolver()).url_patterns:
        if isinstance(one, URLResolver):
            yield from routes(one, prefix + str(one.pattern), one.namespace or namespace)
        else:
            yield f"{namespace}:{one.name}".lstrip(":"), f"/{prefix}{one.pattern}"


def flags(command):
    parser = load_command_class(get_commands()[command], command).create_parser("", command)
    return sorted(flag for action in parser._actions for flag in action.option_strings)


def lines():
    for module, name in importable():
        thing = getattr(import_module(module), name)
        if inspect.isclass(thing):
            yield " ".join(["class", module, name, *members(thing)])
        elif inspect.isfunction(thing):
            yield " ".join(["function", module, name, *arguments(thing)])
        else:
            yield f"value {module} {name}"
    yield from (f"route {name} {pattern}" for name, pattern in routes())
    for command in sorted(name for name, app in get_commands().items() if app in PACKAGES):
        yield " ".join(["command", command, *sorted(set(flags(command)) - set(flags("check")))])


def main():
    print(*lines(), sep="\n")
