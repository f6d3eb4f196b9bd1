"""What is read from a model's syntax tree, as running the model cannot show it."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from typing import Any

ADDING_TO = "__adding_to__"
"""The global name under which a model finds `fields.adding_to`."""


KEEPER = "__keeper__"
"""The global name under which a model finds its `variables.Keeper`."""

LOOP_OVER = "__loop_over__"
"""The global name under which a model finds `containers.loop_over`."""

NEW_SET = "__new_set__"
"""The global name under which a model finds `sets.Set`."""

STEERING_WORDS = {"heading", "turn", "forward", "in_cone"}


def _call(function: str, *arguments: ast.expr) -> ast.Call:
    return ast.Call(ast.parse(function, mode="eval").body, list(arguments), [])


class Marker(ast.NodeTransformer):
    """Rewrites the statements whose meaning depends on the rules of a pass."""

    def __init__(self) -> None:
        self.declared_global: set[str] = set()

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        """Notes the names that a function declares global."""
        statements = [own for own in ast.walk(node) if isinstance(own, ast.Global)]
        outer = self.declared_global
        self.declared_global = {name for own in statements for name in own.names}
        self.generic_visit(node)
        self.declared_global = outer
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        """Turns `a.b += c` into `adding_to(a, "b", 1)(c)`, so that the amount is known exactly."""
        self.generic_visit(node)
        target, sign = node.target, ast.Constant(1 if isinstance(node.op, ast.Add) else -1)
        if not isinstance(node.op, ast.Add | ast.Sub):
            return node
        if isinstance(target, ast.Attribute):
            add = _call(ADDING_TO, target.value, ast.Constant(target.attr), sign)
        elif isinstance(target, ast.Name) and target.id in self.declared_global:
            add = _call(f"{KEEPER}.adding_to", ast.Constant(target.id), sign)
        else:
            return node
        return ast.copy_location(ast.Expr(ast.Call(add, [node.value], [])), node)

    def visit_Assign(self, node: ast.Assign) -> Any:
        """Lets the keeper see each assignment to a model variable."""
        self.generic_visit(node)
        return [node, ast.Expr(_call(f"{KEEPER}.keep_all"))] if self.declared_global else node

    def visit_Set(self, node: ast.Set) -> ast.AST:
        """Gives a set that is written out a fixed order."""
        self.generic_visit(node)
        return _call(NEW_SET, ast.Tuple(node.elts, ast.Load()))

    def visit_SetComp(self, node: ast.SetComp) -> ast.AST:
        """Gives a set's comprehension a fixed order."""
        self.generic_visit(node)
        return _call(NEW_SET, ast.GeneratorExp(node.elt, node.generators))

    def visit_For(self, node: ast.For) -> ast.AST:
        """Lets a loop allow for the dead who drop out of its list."""
        self.generic_visit(node)
        node.iter = _call(LOOP_OVER, node.iter)
        return node


def steers(module: ast.Module) -> bool:
    """Whether a model uses a heading without declaring the word that it uses."""
    used = {node.attr for node in ast.walk(module) if isinstance(node, ast.Attribute)}
    members = [own for kind in module.body if isinstance(kind, ast.ClassDef) for own in kind.body]
    declared = {own.name for own in _functions(members)}
    declared |= {ast.unparse(own.target) for own in members if isinstance(own, ast.AnnAssign)}
    return bool(STEERING_WORDS & used - declared)


def bred_classes(module: ast.Module) -> set[str]:
    """The names of the classes that are given to the word `breed`."""
    if any(function.name == "breed" for function in _functions(module.body)):
        return set()
    calls = (node for node in ast.walk(module) if isinstance(node, ast.Call))
    return {ast.unparse(own.args[0]) for own in calls if ast.unparse(own.func) == "breed"}


def declared_global(module: ast.Module) -> set[str]:
    """The names in all `global` statements."""
    return {name for own in ast.walk(module) if isinstance(own, ast.Global) for name in own.names}


def setup_order(module: ast.Module) -> list[str]:
    """The names of the classes that have a `setup`, each after those that its `setup` names.

    The order in the file settles ties and cycles.
    """
    classes = {kind.name: kind for kind in module.body if isinstance(kind, ast.ClassDef)}
    bases = {ast.unparse(base) for kind in classes.values() for base in kind.bases}

    def setups_of(name: str) -> list[ast.FunctionDef]:
        if name not in classes:
            return []
        own = [method for method in _functions(classes[name].body) if method.name == "setup"]
        calls_base = not own or "super" in _names_read(own[0])
        return own + (setups_of(ast.unparse(classes[name].bases[0])) if calls_base else [])

    waiting = {
        name: {found for setup in setups_of(name) for found in _names_reached(module, setup)}
        for name in classes
        if name not in bases and setups_of(name)
    }

    def lineage(name: str) -> set[str]:
        return {name} | (lineage(ast.unparse(classes[name].bases[0])) if name in classes else set())

    # To name a base class is to name its subclasses.
    for named in waiting.values():
        named |= {name for name in waiting if lineage(name) & named & set(classes)}

    def awaited_by(name: str) -> set[str]:
        found = {name}
        for _ in waiting:
            found |= {other for own in found for other in waiting[own] if other in waiting}
        return found

    ordered = []
    while waiting:
        ready = (own for own in waiting if all(own in awaited_by(o) for o in awaited_by(own)))
        ordered.append(next(ready))
        del waiting[ordered[-1]]
    return ordered


def _functions(statements: list[ast.stmt]) -> list[ast.FunctionDef]:
    return [statement for statement in statements if isinstance(statement, ast.FunctionDef)]


def _names_reached(module: ast.Module, start: ast.FunctionDef) -> set[str]:
    """The names in a function, and in the functions and methods that it may call."""
    classes = [kind for kind in module.body if isinstance(kind, ast.ClassDef)]
    unvisited = _functions(module.body) + [own for kind in classes for own in _functions(kind.body)]
    unvisited = [function for function in unvisited if function.name != "setup"]
    names: set[str] = set()
    reached = [start]
    while reached:
        names.update(name for statement in reached.pop().body for name in _names_read(statement))
        reached += [function for function in unvisited if function.name in names]
        unvisited = [function for function in unvisited if function.name not in names]
    return names


def _names_read(node: ast.AST) -> Iterator[str]:
    """The names and attributes in a node. To spawn a class is not to read it."""
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Name):
        yield node.id
    elif isinstance(node, ast.Attribute):
        yield node.attr
    elif isinstance(node, ast.Call) and getattr(node.func, "id", None) == "spawn":
        children = list(node.keywords)
    for child in children:
        yield from _names_read(child)
