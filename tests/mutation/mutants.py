"""The mutants that Cosmic Ray can make of the money code, in a seeded order."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass
from difflib import unified_diff
from pathlib import Path

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators import boolean_replacer
from cosmic_ray.operators.operator import Operator
from cosmic_ray.plugins import get_operator

SCOPE = [
    f"{app}/{part}" for app in ("billing", "contracts") for part in ("services", "selectors", "documents")
]
# The slips that a person makes. The rest, such as `%` to `<<`, mostly crash and would flatter the figure.
COSMIC_RAYS = [
    *(f"ReplaceBinaryOperator_{swap}" for swap in ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul")),
    *(f"ReplaceComparisonOperator_{swap}" for swap in ("Eq_NotEq", "NotEq_Eq", "Is_IsNot", "IsNot_Is")),
    *(f"ReplaceComparisonOperator_{swap}" for swap in ("Lt_LtE", "LtE_Lt", "Gt_GtE", "GtE_Gt")),
    *(f"ReplaceUnaryOperator_Delete_{sign}" for sign in ("Not", "USub")),
    *(f"Replace{swap}" for swap in ("TrueWithFalse", "FalseWithTrue", "AndWithOr", "OrWithAnd")),
    "NumberReplacer",
    "ZeroIterationForLoop",
]


class AddNot(boolean_replacer.AddNot):
    """Except where removing `not`, or swapping `==` or `is`, makes the same mutant."""

    def mutation_positions(self, node):
        for position in super().mutation_positions(node):
            test = node.children[2 if node.type == "test" else 1]
            sign = test.children[1].get_code().strip() if test.type == "comparison" else ""
            if test.type != "not_test" and sign not in ("==", "!=", "is", "is not"):
                yield position


class _OwnOperator(Operator):
    def mutation_positions(self, node):
        if self.fits(node):
            yield node.start_pos, node.end_pos

    @classmethod
    def examples(cls):
        return ()


class DropGuard(_OwnOperator):
    """Skips a `raise`, or a call that is made for its refusal. Cosmic Ray removes no statement."""

    GUARD = re.compile(r"raise\b|_?(require|check|refuse)\w*\(|(begin_change|open_draft|_begin)\(")

    def fits(self, node):
        return node.type == "simple_stmt" and self.GUARD.match(node.get_code(include_prefix=False))

    def mutate(self, node, index):
        node.get_first_leaf().prefix += "if False: "
        return node


class SwapRunningTotal(_OwnOperator):
    """Cosmic Ray leaves `+=` and `-=` alone."""

    def fits(self, node):
        return node.type == "operator" and node.value in ("+=", "-=")

    def mutate(self, node, index):
        node.value = "-=" if node.value == "+=" else "+="
        return node


OPERATORS = [
    *(get_operator(f"core/{name}")() for name in COSMIC_RAYS),
    AddNot(),
    DropGuard(),
    SwapRunningTotal(),
]


@dataclass(frozen=True)
class Mutant:
    id: str  # Of its function's name, its line's text and the change: it lasts while those do.
    path: Path
    function: str
    line: int
    operator: Operator
    occurrence: int

    def source(self):
        return mutate_code(self.path.read_text(), self.operator, self.occurrence)

    def compiles(self):
        """Cosmic Ray can write `if not x := y`."""
        try:
            return bool(compile(self.source(), self.path, "exec"))
        except SyntaxError:
            return False

    def __str__(self):
        _was, _now, *diff = unified_diff(self.path.read_text().splitlines(), self.source().splitlines(), n=0)
        changes = (f"    {line[0]} {line[1:].strip()}" for line in diff if line[0] in "+-")
        return "\n".join([f"{self.id} {self.path}:{self.line} {self.function}", *changes])


def modules():
    """Each part of the scope may be a package or one file."""
    found = (path for part in SCOPE for path in (*Path(part).rglob("*.py"), Path(f"{part}.py")))
    return sorted(path for path in found if path.exists())


def shuffled(seed):
    """A mutant's place depends on its own id, so a change elsewhere leaves most of a sample as it is."""
    alike = Counter()
    mutants = [mutant for path in modules() for mutant in _mutants_of(path, alike)]
    return sorted(mutants, key=lambda mutant: _digest(seed, mutant.id))


def _mutants_of(path, alike):
    source = path.read_text()
    lines, nodes = source.splitlines(), list(ast_nodes(get_ast(source)))
    for operator in OPERATORS:
        places = ((node, start) for node in nodes for start, _end in operator.mutation_positions(node))
        for occurrence, (node, start) in enumerate(places):
            if function := _function_around(node):
                key = (function, lines[start[0] - 1].strip(), type(operator).__name__)
                alike[key] += 1
                yield Mutant(_digest(*key, alike[key]), path, function, start[0], operator, occurrence)


def _function_around(node):
    """The outermost function in whose body the node lies."""
    name = None
    while node.parent:
        if node.type == "suite" and node.parent.type == "funcdef":
            name = node.parent.name.value
        node = node.parent
    return name


def _digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:8]
