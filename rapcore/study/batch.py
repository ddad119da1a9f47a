"""Running jobs on every core, or on a Dask cluster, through the standard executor interface."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice

from rapcore.model.errors import InputError
from rapcore.study.runs import Job, Run, run_job

Submit = Callable[[Job], Future[Run]]
IN_FLIGHT = 512  # enough to feed a cluster, without queueing a million jobs at once
CONNECT_SECONDS = 10


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(workers: int | None = None) -> Iterator[Submit]:
    """Threads are enough: the kernels release the GIL, and nothing is compiled or loaded twice."""
    ending = threading.Event()
    executor = ThreadPoolExecutor(workers or cores())
    try:
        yield lambda job: executor.submit(run_job, job, ending.is_set)
    finally:
        ending.set()
        executor.shutdown(cancel_futures=True)


@contextmanager
def dask_workers(address: str) -> Iterator[Submit]:
    """The scheduler reruns the jobs of a worker that it loses."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it: pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        executor: Executor = client.get_executor(pure=False)
        yield lambda job: executor.submit(run_job, job)


def run_jobs(jobs: Sequence[Job], submit: Submit) -> Iterator[Run]:
    """Yield each run as it ends."""
    waiting, running = iter(jobs), set[Future[Run]]()
    while running := running | {submit(job) for job in islice(waiting, IN_FLIGHT - len(running))}:
        # The timeout lets Ctrl-C through on Windows.
        ended, running = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
        for future in ended:
            yield future.result()
