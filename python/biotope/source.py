"""What is read from a model's syntax tree, as running the model cannot show it."""

from __future__ import annotations

import ast
from collections.abc import Iterator

ADDING_TO = "__adding_to__"
"""The global name under which a model finds `fields.adding_to`."""


class DepositMarker(ast.NodeTransformer):
    """Rewrites `a.b += c` and `a.b -= c`, so that the amount `c` is known exactly."""

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        """Turns `a.b += c` into `adding_to(a, "b", 1)(c)`."""
        if not (isinstance(node.target, ast.Attribute) and isinstance(node.op, ast.Add | ast.Sub)):
            return node
        sign = 1 if isinstance(node.op, ast.Add) else -1
        arguments = [node.target.value, ast.Constant(node.target.attr), ast.Constant(sign)]
        add = ast.Call(ast.Name(ADDING_TO, ast.Load()), arguments, [])
        statement = ast.copy_location(ast.Expr(ast.Call(add, [node.value], [])), node)
        return ast.fix_missing_locations(statement)


def setup_order(module: ast.Module) -> list[str]:
    """The names of the classes that have a `setup`, each after those that its `setup` names.

    The order in the file settles ties and cycles.
    """
    setups = {
        kind.name: method
        for kind in module.body
        if isinstance(kind, ast.ClassDef)
        for method in _functions(kind.body)
        if method.name == "setup"
    }
    waiting = {name: _names_reached(module, setup) for name, setup in setups.items()}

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
