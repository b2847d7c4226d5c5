"""Fingerprints of input files, and of the code that some scripts run, with all that they import."""

import ast
import hashlib
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from quarteropt.errors import InputError

PACKAGE = Path(__file__).parents[1]


def workflow_folder() -> Path:
    """Where the Snakefile lies, with its rules, scripts and profiles."""
    bundled = PACKAGE / "_workflow"
    return bundled if bundled.is_dir() else PACKAGE.parents[1]


class Fingerprint(NamedTuple):
    """The state is taken first, so while it lasts the digest holds. Code counts by its syntax tree."""

    state: str
    digest: str


def file_state(path: Path) -> str:
    """Differs after any write, even one that puts the content and its time back."""
    try:
        if path.is_dir():
            states = [Path(folder).stat() for folder, _, _ in sorted(os.walk(path))]
        else:
            # Opening makes NFS ask its server.
            with path.open("rb") as file:
                states = [os.fstat(file.fileno())]
        return repr([(s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in (*states, path.lstat())])
    except OSError:
        return "unreadable"


def fingerprint(path: Path) -> Fingerprint:
    """A folder counts by the names of the weather files in it."""
    state = file_state(path)
    try:
        if path.is_dir():
            from quarteropt.weather.inputs import expand

            return Fingerprint(state, hashlib.sha256(repr(expand([path])).encode()).hexdigest())
        if path.suffix == ".py":
            return _parse(path)[0]
        with path.open("rb") as file:
            return Fingerprint(state, hashlib.file_digest(file, "sha256").hexdigest())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its permissions.") from None


def code_files(starts: Iterable[Path], ignored: Iterable[str] = ()) -> dict[Path, Fingerprint]:
    """`ignored` are files or folders of the package that neither count nor are followed."""
    skipped = tuple(str(PACKAGE / name) for name in ignored)
    found: dict[Path, Fingerprint] = {}
    waiting = list(starts)
    while waiting:
        path = waiting.pop()
        if path not in found:
            found[path], imported = _read(path)
            waiting += [module for module in imported if not str(module).startswith(skipped)]
    return found


def _parse(path: Path) -> tuple[Fingerprint, list[Path]]:
    state = file_state(path)
    try:
        tree = ast.parse(path.read_bytes(), path)
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}. Mend it and run again.") from None
    words: list[str] = []
    imports: list[ast.Import | ast.ImportFrom] = []

    # Unlike `ast.dump`, this leaves out empty fields, to which each version of Python adds some.
    def visit(node: Any) -> None:
        if not isinstance(node, ast.AST):
            words.append(repr(node))
            return
        if isinstance(node, ast.Import | ast.ImportFrom):
            imports.append(node)
        words.append(type(node).__name__)
        for name in node._fields:
            value = getattr(node, name, None)
            if isinstance(value, list):
                value = [item for item in value if not (_is_inert(item) or _describes(item, node))]
            if value is not None and value != []:
                words.append(name)
                for item in value if isinstance(value, list) else [value]:
                    visit(item)
        words.append(")")

    visit(tree)
    modules = [module for node in imports for module in _modules(node, path)]
    return Fingerprint(state, hashlib.sha256("\0".join(words).encode()).hexdigest()), modules


_read = cache(_parse)


def _is_inert(node: Any) -> bool:
    """A docstring, or imports for the type checker."""
    if isinstance(node, ast.If):
        return getattr(node.test, "id", None) == "TYPE_CHECKING" and not node.orelse
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _describes(node: Any, parent: Any) -> bool:
    """A setting's text for the docs. Its default counts, since code also makes sections of its own."""
    is_field = isinstance(parent, ast.Call) and getattr(parent.func, "id", None) == "Field"
    return is_field and isinstance(node, ast.keyword) and node.arg == "description"


def _modules(node: ast.Import | ast.ImportFrom, importer: Path) -> Iterator[Path]:
    base, names = PACKAGE.parent, [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        base = importer.parents[node.level - 1] if node.level else base
        names = [node.module or "", *(f"{node.module or ''}.{name}" for name in names)]
    for name in names:
        stem = base.joinpath(*name.split("."))
        if stem.is_relative_to(PACKAGE):
            yield from (path for path in (stem / "__init__.py", Path(f"{stem}.py")) if path.is_file())
