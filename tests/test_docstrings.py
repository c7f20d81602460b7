import ast
import importlib
import inspect

from tests.support import REPOSITORY


def undocumented(file):
    """A method that overrides a documented one inherits its docstring."""
    name = ".".join(file.relative_to(REPOSITORY).with_suffix("").parts).removesuffix(".__init__")
    for node in ast.parse(file.read_text(encoding="utf-8")).body:
        is_public = isinstance(node, ast.FunctionDef) and not node.name.startswith("_")
        if (is_public or isinstance(node, ast.ClassDef)) and not ast.get_docstring(node):
            yield f"{name}.{node.name}"
        for method in node.body if isinstance(node, ast.ClassDef) else ():
            if isinstance(method, ast.FunctionDef) and not method.name.startswith("_"):
                cls = getattr(importlib.import_module(name), node.name)
                if not any(
                    inspect.getdoc(vars(c).get(method.name)) for c in _definers(cls, method)
                ):
                    yield f"{name}.{node.name}.{method.name}"


def _definers(cls, method):
    return [one for one in cls.__mro__ if vars(one).get(method.name) is not None]


def test_each_class_and_public_function_has_a_docstring():
    files = sorted((REPOSITORY / "trundle").rglob("*.py"))
    assert not [name for file in files for name in undocumented(file)]
