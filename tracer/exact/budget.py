"""A time limit on symbolic work, which has no other bound."""

import ctypes
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from tracer.exact.numbers import OpenSign, Undecided, Undefined

P = ParamSpec("P")
T = TypeVar("T")

SECONDS = 20
_SOON, _AGAIN, _LONGEST = 1e-6, 0.2, 10**6
_LIBRARIES = ("sympy", "mpmath", "flint")
_OWN = threading.local()


class OutOfTime(BaseException):
    """Not an `Exception`, which SymPy would catch and carry on from."""


class Overdue(BaseException):
    """The limit of `within` is reached. No attempt inside it catches this."""


def is_algebra_failure(error: Exception) -> bool:
    """SymPy gives up with exceptions of every class, so these are known by where they were raised."""
    if isinstance(error, Undecided | Undefined | NotImplementedError | ArithmeticError | RecursionError):
        return True
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)]
    return any(name.partition(".")[0] in _LIBRARIES for name in modules[-1:])


def within(seconds: float | None, work: Callable[[], T]) -> T:
    """Raises `Overdue` if the work takes longer."""
    if seconds is None:
        return work()
    if sys.platform == "win32" or not _can_use_the_timer():
        return _timed(seconds, Overdue, work)
    # Only a signal breaks into one long operation on whole numbers, such as 2^(20^9).
    is_running = True

    def ring(*_: object) -> None:
        if is_running:
            raise Overdue

    signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, min(max(seconds, _SOON), _LONGEST), _AGAIN)
        return _timed(None, Overdue, work)
    finally:
        is_running = False
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def _can_use_the_timer() -> bool:
    """It reaches the main thread alone, and may belong to the program that called us."""
    is_main = threading.current_thread() is threading.main_thread()
    return is_main and hasattr(signal, "SIGALRM") and signal.getsignal(signal.SIGALRM) is signal.SIG_DFL


def _timed(seconds: float | None, ring: type[BaseException], work: Callable[[], T]) -> T:
    """With no `seconds`, it only sees that no alarm of the work outlives it."""
    alarms: list[_Alarm] = vars(_OWN).setdefault("alarms", [])
    depth = len(alarms)

    def silence() -> None:
        # With those inside it, whose own cancelling may have been interrupted.
        for alarm in alarms[depth:]:
            alarm.cancel()
        del alarms[depth:]

    try:
        try:
            if seconds is not None:
                alarms.append(_Alarm(seconds, ring))
                alarms[-1].start()
            return work()
        finally:
            silence()
    finally:
        silence()


class Budget:
    """The time that one run may spend, shared by all its attempts."""

    def __init__(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds
        self.ran_out = False
        self.open_signs: list[Any] = []  # Those that stopped an attempt.

    def share(self, fraction: float) -> "Budget":
        """That part of the time which is left."""
        return Budget(fraction * (self.deadline - time.monotonic()))

    def attempt(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        """None if the algebra fails or the time runs out."""
        if self.ran_out or time.monotonic() >= self.deadline:
            self.ran_out = True
            return None
        try:
            return _timed(self.deadline - time.monotonic(), OutOfTime, lambda: work(*args, **kwargs))
        except OutOfTime:
            self.ran_out = True
        except OpenSign as error:
            self.open_signs += error.args
        except Exception as error:
            if not is_algebra_failure(error):
                raise
        return None


class _Alarm(threading.Thread):
    """Unlike a signal, it reaches any thread, on any system."""

    def __init__(self, seconds: float, ring: type[BaseException]) -> None:
        super().__init__(daemon=True)
        self.seconds, self.ring = min(seconds, _LONGEST), ring
        self.worker = ctypes.c_ulong(threading.get_ident())
        self.done = threading.Event()
        self.lock = threading.Lock()

    def run(self) -> None:
        # It rings again, since an exception raised inside a finaliser is lost.
        while not self.done.wait(self.seconds):
            with self.lock:
                if not self.done.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(self.worker, ctypes.py_object(self.ring))
            self.seconds = _AGAIN

    def cancel(self) -> None:
        with self.lock:
            self.done.set()
