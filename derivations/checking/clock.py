"""Sharing out the time, so that one slow attempt does not cost the others theirs."""

import signal
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from math import inf
from types import FrameType
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_deadline: ContextVar[float] = ContextVar("deadline", default=inf)
_REPEAT = 0.05  # an alarm is lost if it lands in a destructor


_CALLED_FROM_C = "numeric.backends.ball.quadrature"  # an exception must not escape into Arb's integrator


class _Alarm(BaseException):
    """Not an Exception, so that no library swallows it."""


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def share(
    part: float, work: Callable[Arguments, Answer], *args: Arguments.args, **options: Arguments.kwargs
) -> Answer | None:
    """The answer of `work`, or None if it takes more than this part of the time that is left."""
    return within(part * seconds_left(), work, *args, **options)


def within(
    seconds: float, work: Callable[Arguments, Answer], *args: Arguments.args, **options: Arguments.kwargs
) -> Answer | None:
    """The answer of `work`, or None if it takes longer.

    An alarm reaches only Python code in the main thread of a Unix process. For the rest, a worker is killed.
    """
    if seconds == inf:
        return work(*args, **options)
    if seconds <= 0:
        return None
    can_ring = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    outer, deadline, is_running, has_rung = _deadline.get(), time.monotonic() + seconds, True, False

    def ring(_: int, frame: FrameType | None) -> None:
        nonlocal has_rung
        if is_running and not (frame and frame.f_globals.get("__name__") == _CALLED_FROM_C):
            has_rung = True
            raise _Alarm

    def report(lost: "sys.UnraisableHookArgs") -> None:
        if lost.exc_type is not _Alarm:
            hook(lost)

    handler, hook = signal.signal(signal.SIGALRM, ring) if can_ring else None, sys.unraisablehook
    try:
        try:
            _deadline.set(deadline)
            if can_ring:
                sys.unraisablehook = report
                signal.setitimer(signal.ITIMER_REAL, seconds, _REPEAT)
            answer = work(*args, **options)
        finally:
            is_running = False
    except BaseException as error:
        if not has_rung or isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        return None
    else:
        return None if has_rung else answer  # work that has lost an alarm may have lost more
    finally:
        _deadline.set(outer)
        if can_ring:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)
            sys.unraisablehook = hook
            if outer < inf:
                signal.setitimer(signal.ITIMER_REAL, max(seconds_left(), 1e-3), _REPEAT)
