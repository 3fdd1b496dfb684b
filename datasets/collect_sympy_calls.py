"""Collect the data set sympy-calls from the source of the installed SymPy.

Each function outside the tests is a hyperedge over the SymPy functions that it calls. A call is
matched by name alone, so only names that SymPy defines exactly once count. The source is parsed,
never run. Usage: python datasets/collect_sympy_calls.py
"""

import ast
import gzip
import json
from collections import Counter
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

Function = ast.FunctionDef | ast.AsyncFunctionDef


def functions(tree: ast.AST, prefix: str) -> Iterator[tuple[str, Function]]:
    """Yield every function and method under its dotted name, in the order of the source."""
    for child in ast.iter_child_nodes(tree):
        name = f"{prefix}.{child.name}" if isinstance(child, Function | ast.ClassDef) else prefix
        if isinstance(child, Function):
            yield name, child
        yield from functions(child, name)


def called_names(function: Function) -> set[str]:
    """Return the last part of each name that is called within a function."""
    callees = (node.func for node in ast.walk(function) if isinstance(node, ast.Call))
    return {
        callee.id if isinstance(callee, ast.Name) else callee.attr
        for callee in callees
        if isinstance(callee, ast.Name | ast.Attribute)
    }


def collect(package: Path) -> dict[str, list[str]]:
    """Return the uniquely named functions that each function of a package calls, if any."""
    found: list[tuple[str, Function]] = []
    for path in sorted(package.rglob("*.py")):
        module = path.relative_to(package).with_suffix("").parts
        if "tests" not in module:
            found += functions(ast.parse(path.read_bytes()), ".".join(module))
    definitions = Counter(function.name for _, function in found)
    calls: dict[str, list[str]] = {}
    seen: Counter[str] = Counter()
    for name, function in found:
        if callees := sorted(c for c in called_names(function) if definitions[c] == 1):
            seen[name] += 1  # dispatched functions share a name
            calls[name if seen[name] == 1 else f"{name}#{seen[name]}"] = callees
    return calls


def main() -> None:
    sympy = distribution("sympy")
    calls = collect(Path(str(sympy.locate_file("sympy"))))
    document = {
        "metadata": {
            "name": "sympy-calls",
            "source": f"SymPy {sympy.version}, by the SymPy Development Team (BSD-3-Clause)",
        },
        "incidences": [{"edge": edge, "node": node} for edge in calls for node in calls[edge]],
    }
    text = json.dumps(document, separators=(",", ":"))
    Path(__file__).with_name("sympy-calls.json.gz").write_bytes(
        gzip.compress(text.encode(), mtime=0)
    )


if __name__ == "__main__":
    main()
