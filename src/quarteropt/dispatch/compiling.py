"""numba's decorators, with a cache that follows edits and that several nodes can share.

numba itself watches only the function's own file, though it copies in the code and constants of others. It
also numbers a function's cache files without a lock, so two processes can swap their machine code.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core import event

_FOLDER = Path(__file__).parent
_IMPORT = re.compile(r"^(?:from (\S+) )?import (\([^)]*\)|.*)", re.MULTILINE)
_dispatchers: set[Any] = set()


@cache
def _source(path: Path) -> tuple[str, list[Path]]:
    """A module's text, and the modules of this folder that it imports."""
    text = path.read_text(encoding="utf-8")
    names = [
        name
        for module, words in _IMPORT.findall(text)
        for word in re.findall(r"[\w.]+", words)
        for name in ((module, f"{module}.{word}") if module else (word,))
    ]
    stems = [_FOLDER.joinpath(*name.split(".")[2:]) for name in names if name.startswith(f"{__package__}.")]
    return text, [file for s in stems for file in (s / "__init__.py", Path(f"{s}.py")) if file.is_file()]


@cache
def _processor() -> list[Any]:
    found = [getattr(numba.config, name, None) for name in ("CPU_NAME", "CPU_FEATURES")]
    # On some systems LLVM cannot list the features.
    with suppress(RuntimeError):
        found.append(binding.get_host_cpu_features().flatten())
    return [binding.get_host_cpu_name(), *found]


@cache
def build_of(path: Path) -> str:
    """A digest of all that decides the machine code of a module's functions."""
    paths = [path]
    for known in paths:
        paths += [new for new in dict.fromkeys(_source(known)[1]) if new not in paths]
    content = [numba.__version__, _processor(), *(_source(known)[0] for known in paths)]
    return hashlib.sha256(repr(content).encode()).hexdigest()[:16]


def _decorator(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    def decorate(function: Callable[..., Any]) -> Any:
        # numba names the cache files after the function, so each build gets its own.
        function.__qualname__ += f"_{build_of(Path(str(sys.modules[function.__module__].__file__)))}"
        dispatcher = numba.njit(cache=True, error_model="numpy", **options)(function)
        _dispatchers.add(dispatcher)
        return dispatcher

    return decorate


class _SavingLock(event.Listener):
    """numba saves a function after compiling it and before it frees its compiler. Lock the folder between."""

    held = ExitStack()

    def on_start(self, started: Any) -> None:
        pass

    def on_end(self, ended: Any) -> None:
        self.held.close()
        dispatcher: Any = ended.data["dispatcher"] if ended.kind == "numba:compile" else None
        if dispatcher in _dispatchers:
            # Windows and some file systems have no such locks.
            with suppress(ImportError, OSError):
                import fcntl

                lock = Path(dispatcher.stats.cache_path, "numba.lock")
                fcntl.flock(self.held.enter_context(lock.open("a")), fcntl.LOCK_EX)


class _ShortLoops(event.Listener):
    """While our functions compile, LLVM neither unrolls loops nor keeps a running address for each array.

    Most of our loops have one or two turns, and preparing them so takes twice as long as a controller's work.
    No result changes, and an LLVM that lacks a switch ignores it.
    """

    depth = 0

    def on_start(self, started: Any) -> None:
        self._nest(started, 1)

    def on_end(self, ended: Any) -> None:
        self._nest(ended, -1)

    def _nest(self, happened: Any, change: int) -> None:
        if happened.data["dispatcher"] in _dispatchers:
            self.depth += change
            binding.set_option("", f"--disable-lsr={int(self.depth > 0)}")
            binding.set_option("", f"--unroll-runtime={int(self.depth == 0)}")


event.register("numba:compile", _ShortLoops())
for _kind in ("numba:compile", "numba:compiler_lock"):
    event.register(_kind, _SavingLock())

compiled, inlined = _decorator(nogil=True), _decorator(forceinline=True)
# These cannot allocate. In return they count no references, which costs more than the work in a short loop.
lean = _decorator(_nrt=False)
# Python must never call these. Unpacking their large arguments for it would take a third of the compiling.
_INTERNAL = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
internal, lean_inlined = _decorator(**_INTERNAL), _decorator(_nrt=False, **_INTERNAL)
