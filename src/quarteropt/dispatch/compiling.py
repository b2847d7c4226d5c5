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
from llvmlite import binding, ir
from numba.core import event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import register_jitable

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


class _Library(JITCodeLibrary):
    """Tells LLVM not to unroll loops of unknown length, which changes no result.

    Most of ours have one or two turns, and preparing them so takes twice as long as a controller's work.
    """

    def add_ir_module(self, ir_module: ir.Module) -> None:
        loop = ir_module.add_metadata([ir_module.add_metadata(["llvm.loop.unroll.runtime.disable"])])
        # A loop's metadata must name itself first. LLVM reads it only on the branches that close a loop.
        loop.operands = (loop, *loop.operands)
        for function in ir_module.functions:
            for block in function.blocks:
                if block.terminator.opname == "br":
                    block.terminator.set_metadata("llvm.loop", loop)
        super().add_ir_module(ir_module)


class _InlinedLibrary(_Library):
    """Callers copy these functions, so they need neither optimising nor machine code of their own."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"
        self._shared_module = self._final_module.clone()
        # Nothing here calls them, so this drops them.
        super()._optimize_final_module()


class _Compiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        kind = _InlinedLibrary if self.state.flags.no_cpython_wrapper else _Library
        self.state.library = kind(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": _Compiler}


def _cached(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    def decorate(function: Callable[..., Any]) -> Any:
        # numba names the cache files after the function, so each build gets its own.
        function.__qualname__ += f"_{build_of(Path(str(sys.modules[function.__module__].__file__)))}"
        try:
            dispatcher = numba.njit(cache=True, **_OPTIONS, **options)(function)
        except RuntimeError as error:
            from quarteropt.errors import InputError

            raise InputError(
                f"The compiled solvers can be stored neither in {_FOLDER} nor in your home folder. "
                "Set the environment variable NUMBA_CACHE_DIR to a folder in which you may write."
            ) from error
        _dispatchers.add(dispatcher)
        return dispatcher

    return decorate


def _inlined(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Such a function is compiled only as a part of its callers. Python calls it as it is written."""
    return register_jitable(forceinline=True, no_cpython_wrapper=True, **_OPTIONS, **options)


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


for _kind in ("numba:compile", "numba:compiler_lock"):
    event.register(_kind, _SavingLock())

compiled, inlined = _cached(nogil=True), _inlined()
# These can neither allocate nor return an array. In return they count no references, which costs more than
# the work in a short loop.
lean, lean_inlined = _cached(_nrt=False), _inlined(_nrt=False)
internal = lean_inlined
