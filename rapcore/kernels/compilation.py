"""How kernels are compiled: cached on disk, free of the GIL, and never stale.

Every private numba name that we rely on is here. Check each before allowing a new version.
"""

import hashlib
import inspect
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit, typeof

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can drop reference counting, which would dominate their time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_IS_INTERPRETED = vars(config)["DISABLE_JIT"]


@cache
def _say_uncached() -> None:
    logging.getLogger("rapcore").warning(
        "Note: The compiled solvers cannot be kept, so every start compiles them again. Set "
        "NUMBA_CACHE_DIR to a folder that you can write in."
    )


def _unless_the_disk_fails(access: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(*arguments: Any) -> Any:
        try:
            return access(*arguments)
        except OSError:
            return _say_uncached()

    return guarded


@cache
def _fingerprint(folder: Path) -> str:
    sources = sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    if _IS_INTERPRETED:
        return np.errstate(all="ignore")(function)  # compiled code overflows in silence
    # Numba checks only the kernel's own file for changes, not the files of what it calls.
    # It names the cache after the function, so the name carries the state of the whole folder.
    function.__qualname__ += "_" + _fingerprint(Path(inspect.getfile(function)).parent)
    compiled: Any = njit(nogil=True, **_OPTIONS)(function)
    try:
        compiled.enable_caching()
    except RuntimeError:  # numba found no folder to write in
        _say_uncached()
    else:
        store = compiled._cache
        store.load_overload = _unless_the_disk_fails(store.load_overload)
        store.save_overload = _unless_the_disk_fails(store.save_overload)
    return cast(Function, compiled)


def helper(function: Function, *, inline: bool = False) -> Function:
    """Let kernels call a function, which stays plain Python for everyone else."""
    if _IS_INTERPRETED:
        return function
    # Like numba's register_jitable, but that compiles it again for each kind of caller.
    compiled = njit(forceinline=inline, **_OPTIONS | {"no_cpython_wrapper": True})(function)
    vars(function).update(_numba_type_=typeof(compiled), _keep_alive=compiled)
    return function


def inlined(function: Function) -> Function:
    """A `helper` that is small and hot enough to be copied into its callers."""
    return helper(function, inline=True)


def record(**fields: type) -> np.dtype:
    """A row type whose fields read as attributes, in kernels and in Python alike."""
    if hidden := [name for name in fields if hasattr(np.record, name)]:
        raise TypeError(f"Uncompiled, NumPy's own attribute would hide the field {hidden[0]}.")
    return np.dtype((np.record, list(fields.items())), align=True)
