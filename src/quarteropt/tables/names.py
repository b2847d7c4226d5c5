"""Choose among series by their names, whether those are of sheets, of columns or in a column of labels."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from quarteropt.notes import note
from quarteropt.tables.meanings import (
    DRAWN,
    DWELLING,
    ELECTRICITY,
    FED_IN,
    OPPOSITE,
    OWN_USE,
    PRICE,
    TOTAL,
    USED,
    Meaning,
)

_Key = TypeVar("_Key")
Size = Callable[[_Key], float]
_LISTED = 20
_NUMBERING = re.compile(r"\d+[a-z]?\b|\d+|(?<=[ _])[A-Z]\b")


def named(candidates: Mapping[_Key, str], wanted: str) -> list[_Key]:
    """The candidates that equal the user's words, or else those that contain them. `Flat 1` is not in 12."""
    word = " ".join(wanted.casefold().split())
    names = {key: " ".join(text.casefold().split()) for key, text in candidates.items()}
    within = [
        key for key, name in names.items() if word in name and not (word.isdigit() and type(key) is int)
    ]
    whole = re.compile(r"(?<!\d)" * word[:1].isdigit() + re.escape(word) + r"(?!\d)" * word[-1:].isdigit())
    return (
        [key for key, name in names.items() if name == word]
        or [key for key in names if isinstance(key, int) and str(key + 1) == word]
        or [key for key in within if whole.search(names[key])]
        or within[: 1 if len(within) == 1 else 0]
    )


def terms(candidates: Mapping[_Key, str], wanted: str) -> list[str]:
    """The names in `A + B`."""
    return [wanted] if named(candidates, wanted) else wanted.split(" + ")


def shared_word(texts: list[str]) -> str:
    """A setting that would add some of the series up."""
    counts = Counter(text.split()[0].rstrip("0123456789") for text in texts if text)
    word, count = max(counts.items(), key=lambda item: item[1] * bool(item[0]), default=("", 0))
    return word if word and count > 1 else " + ".join(texts[:2])


def are_siblings(texts: list[str]) -> bool:
    """Whether they are several dwellings, or differ only in a number or a letter."""
    is_numbered = len({_NUMBERING.sub("", text) for text in texts}) == 1
    return len(set(texts)) > 1 and (is_numbered or all(map(DWELLING.search, texts)))


def meant(texts: Mapping[_Key, str], meaning: Meaning, size: Size[_Key]) -> list[_Key]:
    """The sheets, labels or columns whose words fit best, and with them any that could be the demand too."""
    chosen = meaning.choose(texts)
    if meaning is PRICE or not chosen:
        return chosen
    name = texts[chosen[0]]
    rivals = {
        key: texts[key]
        for key in meaning.choose(texts, possible=True)
        if key not in chosen and meaning.units_in(texts[key]) == meaning.units_in(name)
        if not meaning.parts.search(texts[key])
    }
    plain = [text for text in rivals.values() if not (DRAWN.search(text) or OWN_USE.search(text))]
    is_import = DRAWN.search(name) and not USED.search(name)
    are_flats = are_siblings(plain) or any(map(DWELLING.search, plain))
    in_doubt = (
        (plain and is_import and any(map(FED_IN.search, texts.values())))
        or (are_flats and not TOTAL.search(name))
        # A demand is not far below the import, and an own use above the import may be the whole demand.
        or any(size(key) > (1 if is_import else 2) * sum(map(size, chosen)) for key in rivals)
    )
    return [key for key in texts if key in chosen or (in_doubt and key in rivals)]


def import_note(
    source: str, texts: Mapping[_Key, str], read: list[_Key], meaning: Meaning, size: Size[_Key]
) -> Iterator[str]:
    """Beside a feed-in, a series is the import if it is called so, or if no other is."""
    names = [texts[key] for key in read]
    if meaning is not ELECTRICITY or not names:
        return
    if all(OWN_USE.search(name) and not DRAWN.search(name) for name in names):
        yield note(
            "{file}: {names} sounds like a plant's own use, which is not the households' demand.",
            file=source,
            names=quoted(names),
        )
    elif all(map(DRAWN.search, names)) or not any(
        DRAWN.search(text) or DWELLING.search(text) for text in texts.values()
    ):
        is_fed_in = (OPPOSITE if all(map(DRAWN.search, names)) else FED_IN).search
        for key in (key for key, text in texts.items() if is_fed_in(text) and key not in read):
            if size(key) != 0:
                yield note(
                    "{file}: reads {names} beside the feed-in or yield {other}. "
                    "A grid import behind a PV plant is not the demand, since it lacks the PV power that is "
                    "used on site. If it is one, give the whole consumption instead.",
                    file=source,
                    names=quoted(names),
                    other=repr(texts[key][:80]),
                )
                return


def listed(texts: Mapping[int, str]) -> str:
    return ", ".join(f"{at + 1} {text[:80]!r}" for at, text in list(texts.items())[:_LISTED])


def quoted(labels: Iterable[str]) -> str:
    texts = [repr(label[:80]) for label in labels]
    return ", ".join(texts[:_LISTED]) + f" (+{len(texts) - _LISTED})" * (len(texts) > _LISTED)
