"""Shares work among processes. Each builds its own context, and results come back in order.

Each worker has a pipe of its own, which closes when either end dies. The standard library's pools share one
queue, and wait for ever on a worker that is killed while it writes there.
"""

import multiprocessing
import signal
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, Self, TypeVar

from tracer.errors import ToolError

Context = TypeVar("Context")
Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_A_CHUNK = 4


def _serve(build: Callable[[], Any], pipe: Connection, parents_end: Connection) -> None:
    parents_end.close()
    # Ctrl-C is for the parent, which then ends the workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in signal.Signals:
        if signal.getsignal(number) is signal.default_int_handler:
            signal.signal(number, signal.SIG_DFL)
    context = build()
    with suppress(EOFError, OSError):
        while True:
            function, jobs = pipe.recv()
            start = time.monotonic()
            try:
                pipe.send(([function(context, job) for job in jobs], None, time.monotonic() - start))
            except Exception as error:
                pipe.send(([], error, time.monotonic() - start))


@dataclass
class _Chunk:
    """Jobs that travel together. It is done once it has `results`."""

    function: Callable[[Any, Any], Any]
    jobs: Sequence[Any]
    is_urgent: bool = True
    results: list[Any] | None = None
    error: Exception | None = None


class Workers(Generic[Context]):
    """`seconds_lent` is how long each has spent, on average, on jobs given with `later`."""

    def __init__(self, build: Callable[[], Context], jobs: int = 1) -> None:
        self.context = build()
        self.seconds_lent = 0.0
        self._processes: dict[Any, multiprocessing.Process] = {}
        self._busy: dict[Any, _Chunk] = {}
        self._urgent: deque[_Chunk] = deque()
        self._spare: deque[_Chunk] = deque()
        for _ in range(jobs if jobs > 1 else 0):
            ours, theirs = multiprocessing.Pipe()
            process = multiprocessing.Process(target=_serve, args=(build, theirs, ours), daemon=True)
            process.start()
            theirs.close()
            self._processes[ours] = process

    def map(self, function: Callable[[Context, Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
        if not self._processes:
            yield from (function(self.context, job) for job in jobs)
            return
        chunks = deque(
            _Chunk(function, jobs[k : k + _MOST_A_CHUNK]) for k in range(0, len(jobs), _MOST_A_CHUNK)
        )
        self._urgent += chunks
        while chunks:
            yield from self._results(chunks.popleft())

    def later(self, function: Callable[[Context, Job], Result], job: Job) -> Callable[[], Result]:
        """For a worker that no `map` needs. The function returned waits for the result."""
        if not self._processes:
            return lambda: function(self.context, job)
        self._spare.append(chunk := _Chunk(function, [job], is_urgent=False))
        return lambda: self._results(chunk)[0]

    def _results(self, chunk: _Chunk) -> list[Any]:
        self._hand_out()
        while chunk.results is None:
            ready: list[Any] = wait(list(self._busy))
            for pipe in ready:
                done = self._busy.pop(pipe)
                with self._watching(pipe):
                    done.results, done.error, seconds = pipe.recv()
                self.seconds_lent += 0 if done.is_urgent else seconds / len(self._processes)
            self._hand_out()
        if chunk.error is not None:
            raise chunk.error
        return chunk.results

    def _hand_out(self) -> None:
        for pipe in self._processes:
            if pipe not in self._busy and (waiting := self._urgent or self._spare):
                self._busy[pipe] = chunk = waiting.popleft()
                with self._watching(pipe):
                    pipe.send((chunk.function, chunk.jobs))

    @contextmanager
    def _watching(self, pipe: Any) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError):
            raise _death(self._processes[pipe]) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes.values():
            process.kill()
        for pipe, process in self._processes.items():
            process.join()
            pipe.close()


def _death(process: multiprocessing.Process) -> ToolError:
    process.join(1)
    code = process.exitcode or 0
    how = f"signal {-code}" if code < 0 else f"exit status {code}"
    return ToolError(
        f"a worker process died ({how}), perhaps for lack of memory.\n"
        "  Nothing was written. Run it again, with fewer --jobs if it happens twice."
    )
