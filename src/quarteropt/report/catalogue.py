"""Keep the translations in step with the templates and notes: `python -m quarteropt.report.catalogue`."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog, Message, pofile
from jinja2 import nodes

from quarteropt.language import LOCALES
from quarteropt.note_reader import Slot, forms, pieces
from quarteropt.report.wording import TEMPLATES, environment

PACKAGE = Path(__file__).parents[1]
# Each function that takes templates, and how many.
_CALLS = {"note": 1, "note_n": 2, "say": 1, "say_n": 2, "_": 1, "_n": 2}
Key = str | tuple[str, ...]


def messages() -> dict[Key, list[str]]:
    """Each template, or pair of singular and plural, with the files that use it."""
    found: dict[Key, list[str]] = {}
    for path in [*sorted(TEMPLATES.glob("[a-z]*")), *sorted(PACKAGE.rglob("[a-z]*.py"))]:
        source, name = path.read_text(encoding="utf-8"), path.relative_to(PACKAGE).as_posix()
        if (
            path.suffix == ".py"
            and "quarteropt.notes" not in source
            and "quarteropt.language" not in source
            and name != "language.py"
        ):
            continue
        for line, templates in _python_calls(source) if path.suffix == ".py" else _jinja_calls(source):
            if not all(isinstance(template, str) for template in templates):
                raise ValueError(f"{name}, line {line}: a template must be a literal, or it cannot be found.")
            files = found.setdefault(tuple(templates) if len(templates) > 1 else templates[0], [])
            files += [name] * (name not in files)
    return found


def _python_calls(source: str) -> Iterator[tuple[int, list]]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if count := _CALLS.get(getattr(call.func, "id", getattr(call.func, "attr", ""))):
            yield (
                call.lineno,
                [arg.value if isinstance(arg, ast.Constant) else None for arg in call.args[:count]],
            )


def _jinja_calls(source: str) -> Iterator[tuple[int, list]]:
    for call in environment().parse(source).find_all(nodes.Call):
        if count := _CALLS.get(getattr(call.node, "name", "")):
            yield (
                call.lineno,
                [arg.value if isinstance(arg, nodes.Const) else None for arg in call.args[:count]],
            )


def updated(path: Path) -> Catalog:
    """The file's translations of today's messages. A changed message needs a new translation."""
    with path.open("rb") as file:
        old = pofile.read_po(file, path.stem)
    new = Catalog(path.stem, header_comment=old.header_comment, fuzzy=False)
    new.mime_headers = old.mime_headers
    for key, files in messages().items():
        known, empty = old.get(key), "" if isinstance(key, str) else ("",) * new.num_plurals
        same = known is not None and forms(known.id) == forms(key) and not known.fuzzy
        message = new.add(key, known.string if known and same else empty, [(name, None) for name in files])  # type: ignore[misc]
        # Babel takes "5 % of" for a field of the % operator.
        message.flags.discard("python-format")
    return new


def faults(message: Message) -> Iterator[str]:
    for english, own in zip(forms(message.id), forms(message.string), strict=True):
        if not own:
            yield f"no translation: {english}"
        elif _slots(own) != _slots(english):
            yield f"other fields than the English: {own}"


def _slots(template: str) -> set[Slot]:
    return {slot for _, slot in pieces(template) if slot}


def write(catalogue: Catalog, path: Path) -> None:
    with path.open("wb") as file:
        pofile.write_po(file, catalogue, width=110, include_lineno=False)


def main() -> int:
    problems = []
    for path in sorted(LOCALES.glob("*.po")):
        write(catalogue := updated(path), path)
        problems += [f"{path}: {fault}" for message in catalogue if message.id for fault in faults(message)]
    print("\n".join(problems) or "Every message is translated.")
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
