"""Loading the compiled solvers behind the page. The first time ever, they are compiled."""

import gc
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from importlib import import_module

MESSAGE = "Preparing the solver. On its very first start it is compiled, which takes a while."

_MODULES = {"search": "rapcore.search.driver", "exact": "rapcore.exact.solver"}
_loading: dict[str, Future[None]] = {}
_lock = threading.Lock()


def _load(module: str) -> None:
    import_module(module).load_kernels()
    gc.freeze()  # numba's many objects are here to stay; collections need not visit them


def start_loading(first: str = "exact") -> dict[str, Future[None]]:
    """`first` is the solver that the first visitor's page needs."""
    with _lock:
        if not _loading:
            loader = ThreadPoolExecutor(1, "rapcore-kernels")
            for name in sorted(_MODULES, key=lambda name: name != first):
                _loading[name] = loader.submit(_load, _MODULES[name])
    return _loading


def is_ready(solver: str = "exact") -> bool:
    return solver in _loading and _loading[solver].done()


def wait(*solvers: str) -> None:
    """For these, or for all."""
    for name in solvers or _MODULES:
        start_loading()[name].result()


def progress(since: float) -> str:
    """For someone who has waited from that moment, by `time.monotonic`."""
    return f"{MESSAGE} {time.monotonic() - since:.0f} s so far."
