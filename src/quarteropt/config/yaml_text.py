"""Read YAML or JSON and leave every YAML value as text, so that the schema decides what it is.

YAML's own guesses misread station numbers (octal), times of day (base 60) and names such as `no`.
"""

import json
import re
import unicodedata
from pathlib import Path
from typing import Any

import yaml

from quarteropt.errors import InputError
from quarteropt.text import decode

MAX_BYTES = 5_000_000
MAX_VALUES = 100_000
MAX_VALUES_WITH_ALIASES = 500_000
MAX_DEPTH = 50
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MERGE_KEY = "<<"
_GARBLED_UMLAUT = re.compile("Ã[\xa1-\xbf\u201e\u2013œŸ]")  # UTF-8 that was read as Windows-1252.
# Western words have few letters beyond ASCII in a row. Other code pages cannot be told from a name or two.
_OTHER_SCRIPT = re.compile("[\udc80-\udcff][^\x00-\x7f]{3}")


class Unquoted(str):
    """Text that may also mean nothing at all: `null`, `~` or an empty value."""


class Pairs(list[tuple[str, Any]]):
    """A mapping as written, with any repeated keys."""


def read_settings(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            f"{path}: no such config file. Check the path, or write one with `quarteropt init`."
        ) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Name a readable YAML file.") from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path}: is larger than a config may be ({MAX_BYTES // 10**6} MB). Is it the right file?"
        )
    text = unicodedata.normalize("NFC", decode(data))
    if garbled := _GARBLED_UMLAUT.search(text):
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError(
            f"{path}, line {line}: {garbled[0]!r} is a garbled letter, so the file mixes encodings. "
            "Retype the umlauts and save it as UTF-8."
        )
    if _OTHER_SCRIPT.search(data.decode("utf-8", "surrogateescape")) and b"\x00" not in data:
        raise InputError(f"{path}: has text in a code page that is not Western. Save it as UTF-8.")
    return read_value(text, path)


def read_value(text: str, path: Path) -> Any:
    """`path` is for the messages."""
    _check_extent(text, path)
    try:
        return _parse(text, path)
    except RecursionError:
        cause = "Does an alias (*name) contain itself?" if "*" in text else "Is it the right file?"
        raise InputError(f"{path}: is nested deeper than {MAX_DEPTH} levels. {cause}") from None


def _check_extent(text: str, path: Path) -> None:
    """Count before anything is built, so that a file that is no config is refused at once."""
    values = depth = line = 0
    try:
        for event in yaml.parse(text.replace("\xa0", " "), Loader=_LOADER):
            values += isinstance(event, yaml.NodeEvent)
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            line = event.start_mark.line if event.start_mark else 0
            if values > MAX_VALUES or depth > MAX_DEPTH:
                break
    except yaml.YAMLError as error:  # `_parse` explains it, but libyaml looks ahead and has its own limit.
        depth = MAX_DEPTH + 1 if "nesting depth" in str(error) else 0
    if values > MAX_VALUES:
        raise InputError(
            f"{path}: has more than the limit of {MAX_VALUES:,} values. Is it the right file? "
            "A time series belongs in a CSV file."
        )
    if depth > MAX_DEPTH:
        raise InputError(
            f"{path}, line {line + 1}: is nested deeper than the limit of {MAX_DEPTH} levels. "
            "Check the brackets and the indentation."
        )


def _parse(text: str, path: Path) -> Any:
    try:
        return json.loads(text, object_pairs_hook=Pairs)
    except ValueError:
        pass
    # Text pasted from a web page or a word processor is indented with no-break spaces.
    lines = [line and _plain_spaces(line) for line in text.split("\n")]
    try:
        documents = list(yaml.compose_all("\n".join(lines), Loader=_LOADER))
    except yaml.YAMLError as error:
        raise InputError(_syntax_message(error, path, lines)) from None
    documents = [document for document in documents if document.value != ""]
    if len(documents) > 1:
        line = documents[1].start_mark.line
        raise InputError(f"{path}, line {line}: a second document starts here. Remove the `---`.")
    return _Tree(path).convert(documents[0]) if documents else Pairs()


def _plain_spaces(line: str) -> str:
    body = line.lstrip(" \xa0")
    return " " * (len(line) - len(body)) + body.replace(":\xa0", ": ").rstrip(" \t\xa0")


def _syntax_message(error: yaml.YAMLError, path: Path, lines: list[str]) -> str:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        return f"{path}: is not a text file. Save the config as plain text."
    number = min(error.problem_mark.line, len(lines) - 1)
    line = lines[number]
    if "\t" in line:
        fix = "Use spaces, not tabs."
    elif "\\" in line and '"' in line:
        fix = "Put a path with backslashes in 'single quotes', or use forward slashes."
    else:
        fix = "Check the indentation and the brackets here and above, and quote text that holds `: `."
    return f"{path}, line {number + 1}: not valid YAML ({error.problem}) in {line.strip()[:80]!r}. {fix}"


class _Tree:
    """Turns nodes into values and counts them, since aliases can multiply a small file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.count = 0

    def convert(self, node: yaml.Node) -> Any:
        self.count += 1
        if self.count > MAX_VALUES_WITH_ALIASES:
            raise InputError(f"{self.path}: its aliases give more than {self.count - 1:,} values. Use fewer.")
        if isinstance(node, yaml.ScalarNode):
            return node.value if node.style else Unquoted(node.value)
        if isinstance(node, yaml.SequenceNode):
            return [self.convert(item) for item in node.value]
        return self._mapping(node)

    def _mapping(self, node: yaml.Node) -> Pairs:
        own, inherited = Pairs(), Pairs()
        for key_node, value_node in node.value:
            key, value = self.convert(key_node), self.convert(value_node)
            place = f"{self.path}, line {key_node.start_mark.line + 1}"
            if not isinstance(key, str):
                raise InputError(f"{place}: a key must be a word. Remove the brackets around it.")
            if key != _MERGE_KEY:
                own.append((str(key), value))
                continue
            for source in value if type(value) is list else [value]:
                if not isinstance(source, Pairs):
                    raise InputError(f"{place}: `<<` needs an alias of settings, such as `<<: *house`.")
                known = dict(inherited)
                inherited.extend(pair for pair in source if pair[0] not in known)
        overridden = dict(own)
        return Pairs([pair for pair in inherited if pair[0] not in overridden] + own)
