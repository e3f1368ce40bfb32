"""Runs a command, and measures its time and the memory of all its processes."""

import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def python(*arguments: object, watch_memory: bool = False) -> Cost:
    start, peak = time.perf_counter(), [0]
    with psutil.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        if watch_memory:
            threading.Thread(target=_watch, args=(process, peak), daemon=True).start()
        errors = process.communicate()[1]
    if process.returncode not in (0, 1):
        sys.exit(errors.decode())
    return Cost(time.perf_counter() - start, peak[0] / 2**20)


def tracer(*arguments: object, watch_memory: bool = False) -> Cost:
    return python("-m", "tracer", *arguments, watch_memory=watch_memory)


def _watch(process: psutil.Process, peak: list[int]) -> None:
    """Pages that the processes share count once for each, so this errs on the high side."""
    while process.is_running():
        with suppress(psutil.Error):
            peak[0] = max(
                peak[0], sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
            )
        time.sleep(0.2)
