"""Shares work among processes. Each builds its own context, and results come back in order."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import TracebackType
from typing import Any, Generic, Self, TypeVar

Context = TypeVar("Context")
Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_A_CHUNK = 4

# The context of this process, if it is a worker.
_own: list[Any] = []


def _start(build: Callable[[], Any]) -> None:
    # Ctrl-C is for the parent, which then ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _own.append(build())


def _work(function: Callable[[Any, Job], Result], job: Job) -> Result:
    return function(_own[0], job)


class Workers(Generic[Context]):
    def __init__(self, build: Callable[[], Context], jobs: int = 1) -> None:
        self.context = build()
        self._pool = multiprocessing.Pool(jobs, _start, (build,)) if jobs > 1 else None

    def map(self, function: Callable[[Context, Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
        if self._pool is None:
            return (function(self.context, job) for job in jobs)
        return self._pool.imap(partial(_work, function), jobs, _MOST_A_CHUNK)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if self._pool is not None:
            self._pool.terminate()
            self._pool.join()
