"""A time limit on symbolic work, which has no other bound."""

import ctypes
import threading
import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from tracer.exact.numbers import Undecided

P = ParamSpec("P")
T = TypeVar("T")

SECONDS = 20
_AGAIN = 0.2


class OutOfTime(BaseException):
    """Not an `Exception`, which SymPy would catch and carry on from."""


class Budget:
    """The time that one run may spend, shared by all its attempts."""

    def __init__(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds
        self.ran_out = False

    def attempt(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        """None if the work is undecided or the time runs out."""
        if self.ran_out or time.monotonic() >= self.deadline:
            self.ran_out = True
            return None
        alarm = _Alarm(self.deadline - time.monotonic())
        try:
            try:
                alarm.start()
                return work(*args, **kwargs)
            finally:
                alarm.cancel()
        except Undecided:
            return None
        except OutOfTime:
            alarm.cancel()
            self.ran_out = True
            return None


class _Alarm(threading.Thread):
    """Unlike a signal, it reaches any thread, on any system."""

    def __init__(self, seconds: float) -> None:
        super().__init__(daemon=True)
        self.seconds = seconds
        self.worker = ctypes.c_ulong(threading.get_ident())
        self.done = threading.Event()
        self.lock = threading.Lock()

    def run(self) -> None:
        # It rings again, since an exception raised inside a finaliser is lost.
        while not self.done.wait(self.seconds):
            with self.lock:
                if not self.done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(self.worker, ctypes.py_object(OutOfTime))
            self.seconds = _AGAIN

    def cancel(self) -> None:
        with self.lock:
            self.done.set()
