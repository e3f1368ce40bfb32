"""What rendering has to tell the user. A command gathers it, and a program gets a Python warning."""

import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

Result = TypeVar("Result")

_gathered: ContextVar[list[str]] = ContextVar("notices")


def notice(message: str) -> None:
    if (gathered := _gathered.get(None)) is None:
        warnings.warn(message, stacklevel=1)
    elif message not in gathered:
        gathered.append(message)


def with_notices(function: Callable[..., Result], *given: Any, **named: Any) -> tuple[Result, list[str]]:
    token = _gathered.set([])
    try:
        return function(*given, **named), _gathered.get()
    finally:
        _gathered.reset(token)
