"""Spreading work over processes, with results that do not depend on how it was spread."""

import gc
import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import islice
from threading import Thread
from typing import TypeVar

from fishlimits.core.loading import load
from fishlimits.core.threads import one_thread
from fishlimits.core.wording import input_error, setting_place

T = TypeVar("T")
R = TypeVar("R")

_BATCH = 4
# Enough batches ahead to keep a worker busy, and few enough that they take little memory.
_AHEAD = 6
_MOST_WORKERS = 16


def map_in_order(
    work: Callable[[T], R], items: Iterable[T], executor: Executor | None = None
) -> Iterator[R]:
    """Like ``map``. Items are made only a little ahead of need, and an error stops the rest."""
    waiting = iter(items)
    batches = iter(lambda: list(islice(waiting, _BATCH)), [])
    if executor is None:
        for batch in batches:
            yield from _do(work, batch)
        return
    sent: deque[Future[list[R]]] = deque()
    try:
        for batch in batches:
            sent.append(executor.submit(_do, work, batch))
            # Python's own pools tell their size. A cluster does not, and is taken to be large.
            workers = getattr(executor, "_max_workers", _MOST_WORKERS)
            while sent and (len(sent) >= _AHEAD * workers or sent[0].done()):
                yield from sent.popleft().result()
        while sent:
            yield from sent.popleft().result()
    finally:
        for future in sent:
            future.cancel()


def usable_cores() -> int:
    """How many processes to run by default."""
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MOST_WORKERS)


@contextmanager
def local_pool(workers: int, preload: str = __name__) -> Iterator[Executor]:
    """Processes started as on Windows, which leave Ctrl-C to their parent. Main thread only.

    Each imports the module named by ``preload`` as it starts.
    """
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker)
    try:
        # They start now, to load while the files are read, and inherit deafness to Ctrl-C.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            for _ in range(workers):
                pool.submit(load, preload)
        finally:
            signal.signal(signal.SIGINT, handler)
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def dask_pool(address: str) -> Iterator[Executor]:
    """The workers of a Dask cluster, each of which must have this version of fishlimits."""
    try:
        from distributed import Client
    except ImportError:
        raise input_error("bad_input.no_dask", place=setting_place("dask")) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise input_error(
            "bad_input.no_scheduler", place=setting_place("dask"), address=address, why=str(error)
        ) from None
    with client:
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(50_000)  # it sweeps after each batch anyway
    # Once so large a block has been freed, the C library keeps smaller ones for use again.
    bytes(30_000_000)


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, which would wait for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _do(work: Callable[[T], R], batch: list[T]) -> list[R]:
    with one_thread():
        results = [work(each) for each in batch]
    # A fit's large arrays are left in cycles. A worker holds little else, so this is quick.
    if multiprocessing.parent_process():
        gc.collect()
    return results
