"""A pytest plugin that tries each mutant in a fork of one warm process, so that Django starts only once."""

import ast
import gc
import importlib
import os
import signal
import time
from collections import defaultdict
from contextlib import contextmanager
from functools import cache
from types import CodeType, FunctionType

import pytest
from _pytest.runner import runtestprotocol
from django.db import connections

FIRST = "tests/money/"
ENDLESS = 30  # CPU-seconds past its allowance, at which a mutant is taken to loop for ever.


class Trials:
    def __init__(self, mutants, seconds):
        self.mutants, self.seconds = mutants, seconds
        self.caught_by = {}  # By mutant's id: a test's name, or None.
        self.reached = defaultdict(dict)  # By mutant's id and test: whether its statement raised.
        self.cost = {}
        self.running = None

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        """A test that commits would leave its rows to the next fork."""
        items[:] = [item for item in items if not _commits(item)]

    def pytest_runtestloop(self, session):
        if session.testsfailed or not session.items:
            pytest.exit("The tests could not be collected.", 2)
        self.functions = _live_functions({mutant.path for mutant in self.mutants})
        self._survey(session.items)
        connections.close_all()
        gc.freeze()  # Or each fork's collector would copy every page.
        for mutant in self.mutants:
            tests = self._tests_for(mutant)
            test = self.caught_by[mutant.id] = self._first_failure(tests, mutant)
            if test and not self._passes_unmutated(test):
                pytest.exit(f"{test.nodeid} fails when it is run again, with no mutant.", 2)
            tried = f"{len(tests)} of the {len(self.reached[mutant.id])} tests that reach it"
            print(mutant.id, f"caught by {test.nodeid}" if test else f"SURVIVED {tried}", flush=True)
        return True

    def _survey(self, tests):
        """Run every test once, to learn which reach each mutant's statement and what they cost."""
        for path, functions in self.functions.items():
            tree = ast.parse(path.read_text())
            for mutant in (mutant for mutant in self.mutants if mutant.path == path):
                _put_probe(tree, mutant)
            functions[0].__globals__["_probe_"] = self._probe
            self._install(path, ast.fix_missing_locations(tree))
        for test, following in _with_next(tests):
            self.running, began = test, time.process_time()
            if failure := _failure(test, following):
                pytest.exit(f"{test.nodeid} fails with no mutant:\n{failure.longreprtext}", 2)
            self.cost[test] = time.process_time() - began
        self.cost[tests[0]] = 0  # It paid for the start.
        for path in self.functions:
            self._install(path, path.read_text())
        print(
            f"{len(tests)} tests pass with no mutant, in {sum(self.cost.values()):.0f} CPU-seconds.",
            flush=True,
        )

    @contextmanager
    def _probe(self, mutant_id):
        self.reached[mutant_id].setdefault(self.running, False)
        try:
            yield
        except Exception:
            self.reached[mutant_id][self.running] = True
            raise

    def _tests_for(self, mutant):
        """Those in which it raised, then those about money; quickest first, and further parameters last."""
        raised, seen, order = self.reached[mutant.id], set(), {}
        for test in sorted(raised, key=self.cost.get):
            kind = (raised[test], test.path, test.originalname)
            order[test] = (not raised[test], not test.nodeid.startswith(FIRST), kind in seen)
            seen.add(kind)
        chosen, spent = [], 0
        for test in sorted(order, key=order.get):
            if spent < self.seconds:
                chosen.append(test)
                spent += self.cost[test]
        return chosen

    @cache  # noqa: B019
    def _passes_unmutated(self, test):
        return not self._first_failure([test])

    def _first_failure(self, tests, mutant=None):
        source = mutant and compile(mutant.source(), mutant.path.resolve(), "exec")
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                signal.setitimer(signal.ITIMER_PROF, sum(map(self.cost.get, tests)) + ENDLESS)
                if mutant:
                    self._install(mutant.path, source)
                for test, following in _with_next(tests):
                    os.write(writing, b".")
                    if _failure(test, following):
                        os._exit(1)
                os._exit(0)
            finally:
                os._exit(2)
        os.close(writing)
        with open(reading, "rb") as pipe:
            begun = len(pipe.read())
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status not in (0, 1, -signal.SIGPROF):
            pytest.exit(f"A trial ended with status {status}, which is no test's failure: {mutant}", 2)
        return tests[begun - 1] if status else None

    def _install(self, path, source):
        """Give the module's functions new code in place, so that whoever imported them runs it too."""
        module = source if isinstance(source, CodeType) else compile(source, path.resolve(), "exec")
        codes = {code.co_qualname: code for code in _codes(module)}
        for function in self.functions[path]:
            function.__code__ = codes[function.__code__.co_qualname]


def _commits(test):
    marker = test.get_closest_marker("django_db")
    return "transactional_db" in test.fixturenames or (marker and marker.kwargs.get("transaction"))


def _with_next(tests):
    """The session stands after the last, so that pytest keeps the database."""
    return zip(tests, [*tests[1:], *(test.session for test in tests[:1])], strict=True)


def _failure(test, following):
    return next((r for r in runtestprotocol(test, log=False, nextitem=following) if r.failed), None)


def _live_functions(paths):
    files = {importlib.import_module(".".join(path.with_suffix("").parts)).__file__: path for path in paths}
    found = defaultdict(list)
    gc.unfreeze()  # Frozen objects are not listed.
    for one in gc.get_objects():
        if type(one) is FunctionType and "<" not in one.__code__.co_qualname:
            found[files.get(one.__code__.co_filename)].append(one)
    if lost := paths - set(found):
        pytest.exit(f"These were not imported from the scratch copy: {sorted(map(str, lost))}", 2)
    return {path: found[path] for path in paths}


def _codes(code):
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from _codes(inner)


def _put_probe(tree, mutant):
    """Wrap the innermost statement that holds the mutant's line in `with _probe_(its id):`."""
    line = mutant.line
    *_outer, (block, place) = (
        (block, place)
        for node in ast.walk(tree)
        for _name, block in ast.iter_fields(node)
        if isinstance(block, list)
        for place, statement in enumerate(block)
        if isinstance(statement, ast.stmt) and statement.lineno <= line <= statement.end_lineno
    )
    call = ast.Call(ast.Name("_probe_", ast.Load()), [ast.Constant(mutant.id)], [])
    block[place] = ast.copy_location(ast.With([ast.withitem(call)], [block[place]]), block[place])
