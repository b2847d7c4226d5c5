"""numba's decorators, with a cache that notices edits in the modules that a function builds on.

numba itself watches only the function's own file, though it copies in the code and constants of others.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit

_FOLDER = Path(__file__).parent
_IMPORT = re.compile(r"^from quarteropt\.dispatch\.([\w.]+) import", re.MULTILINE)


@cache
def _source_digest(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    imported = [_FOLDER / f"{module.replace('.', '/')}.py" for module in _IMPORT.findall(text)]
    return hashlib.sha256("".join([text, *map(_source_digest, imported)]).encode()).hexdigest()


def _decorator(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    def decorate(function: Callable[..., Any]) -> Any:
        dispatcher: Any = njit(cache=True, error_model="numpy", **options)(function)
        if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves it as it is.
            source = Path(str(sys.modules[function.__module__].__file__))
            dispatcher._cache._cache_file._source_stamp = _source_digest(source)
        return dispatcher

    return decorate


compiled, inlined = _decorator(), _decorator(forceinline=True)
