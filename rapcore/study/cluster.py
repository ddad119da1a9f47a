"""Running jobs on a Dask cluster, and saying plainly what goes wrong there."""

import logging
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from rapcore.model.errors import InputError
from rapcore.study.batch import BatchStopped, run_jobs
from rapcore.study.runs import Job, Run, run_job

CONNECT_SECONDS = 10
_LOGGERS = ("distributed", "distributed.client", "tornado.application", "asyncio")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it: pip install ".[dask]"') from None
    # Dask and its event loop would repeat each failure as a traceback.
    levels = {log: log.level for log in map(logging.getLogger, _LOGGERS)}
    for log in levels:
        log.setLevel(logging.CRITICAL + 1)
    try:
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            yield client
    finally:
        for log, level in levels.items():
            log.setLevel(level)


def _cause(error: BaseException, client: Any) -> str:
    from distributed import KilledWorker

    if isinstance(error, KilledWorker):
        return "One run brought down every worker that tried it, perhaps for want of memory"
    if isinstance(error, CancelledError | OSError) or client.status != "running":
        return "The Dask scheduler was lost"
    return (
        f"A run failed on a worker, which may lack this rapcore ({type(error).__name__}: {error})"
    )


def run_on_cluster(
    jobs: Sequence[Job], address: str, tell: Callable[[str], object]
) -> Generator[Run]:
    """Yield each run as it ends. The scheduler reruns the jobs of a worker that it loses."""
    with _connected(address) as client:
        executor, had_workers = client.get_executor(pure=False), True

        def look_for_workers() -> None:
            nonlocal had_workers
            if client.status != "running":
                raise ConnectionError
            has_workers = bool(client.nthreads())
            if had_workers and not has_workers:
                tell(f"Waiting: the cluster has no workers. Start one with: dask worker {address}")
            had_workers = has_workers

        try:
            yield from run_jobs(jobs, lambda job: executor.submit(run_job, job), look_for_workers)
        except InputError:
            raise
        except Exception as error:  # Dask has many kinds, and passes on those of its workers
            raise BatchStopped(_cause(error, client)) from error
