"""Loading the compiled solvers behind the page. The first time ever, they are compiled."""

import gc
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from importlib import import_module

MESSAGE = "Preparing the solver. On its very first start it is compiled, which takes some seconds."

_MODULES = {"search": "rapcore.search.driver", "exact": "rapcore.exact.solver"}
_loading: dict[str, Future[None]] = {}
_lock = threading.Lock()


def _load(module: str) -> None:
    import_module(module).load_kernels()
    gc.freeze()  # numba's many objects are here to stay; collections need not visit them


def start_loading() -> dict[str, Future[None]]:
    with _lock:
        if not _loading:
            loader = ThreadPoolExecutor(1, "rapcore-kernels")
            _loading.update({name: loader.submit(_load, path) for name, path in _MODULES.items()})
    return _loading


def is_ready(solver: str = "exact") -> bool:
    """The exact solver is loaded last."""
    return solver in _loading and _loading[solver].done()


def wait() -> None:
    for loading in start_loading().values():
        loading.result()
