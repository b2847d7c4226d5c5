"""Data flows down the stages, and imports point up them."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import quarteropt

PACKAGE = Path(quarteropt.__file__).parent
# Any other top-level module is a helper that comes before all of these.
LAYERS = [
    "config",
    "tables",
    "weather",
    "profiles",
    "dispatch",
    "accounts",
    "sizing",
    "analysis",
    "report",
    "run",
    "cli",
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def rank(name):
    return LAYERS.index(name) if name in LAYERS else -1


def test_imports_follow_the_layers_and_never_reach_snakemake():
    modules = set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}
    wrong = [
        (str(path.relative_to(PACKAGE)), ".".join(names))
        for path in modules
        for names in imports(path)
        if names[0] == "snakemake"
        or (names[0] == "quarteropt" and rank(names[1]) > rank(Path(path.relative_to(PACKAGE).parts[0]).stem))
    ]
    assert len(modules) > 50 and wrong == []


def test_public_surface():
    assert quarteropt.__all__ == ["solve_window"]


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for types count too."""
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}

    def module(names):
        return next(filter(paths.__contains__, (".".join(names[:n]) for n in range(len(names), 0, -1))), None)

    graph = {name: set(map(module, imports(path))) - {None, name} for name, path in paths.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(paths)
