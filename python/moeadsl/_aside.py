"""Work on another thread, while the caller's listens for Ctrl-C and hears the observer."""

from __future__ import annotations

import atexit
import os
import queue
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ._native import Cancel, Dropped

T = TypeVar("T")

POLL = 0.1
#: How long interrupted work may take to save, before the caller goes on without it.
_GRACE = 0.5

#: Interrupted work that was not waited for, with its folder, and whether it runs Python code.
_left: dict[threading.Thread, tuple[Path, bool]] = {}
is_exiting = threading.Event()


class Aside:
    """Stands in for `observer`, whose methods it calls on the thread that waits."""

    def __init__(self, observer: object, cancel: Cancel) -> None:
        self._observer, self._cancel = observer, cancel
        self._inbox: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._is_deaf = False

    def __getattr__(self, name: str) -> Callable[..., None]:
        return partial(self._relay, getattr(self._observer, name))

    def _relay(self, method: Callable[..., None], *arguments: Any) -> None:
        heard = threading.Event()
        self._inbox.put(lambda: (method(*arguments), heard.set()))  # type: ignore[func-returns-value]
        while not self._is_deaf and not heard.wait(POLL):
            pass

    def wait_for(self, work: Callable[[], T], folder: Path, *, runs_python: bool) -> T:
        ends: list[T | BaseException] = []

        def perform() -> None:
            try:
                ends.append(work())
            except BaseException as exception:  # noqa: BLE001
                ends.append(exception)
            self._inbox.put(None)

        thread = threading.Thread(target=perform, name="moeadsl", daemon=True)
        try:
            thread.start()
            while (call := self._next()) is not None:
                call()
        except BaseException:
            self._is_deaf = True
            self._cancel.cancel()
            if thread.is_alive():
                _left[thread] = folder.resolve(), runs_python
                thread.join(_GRACE)
            raise
        if isinstance(ends[0], BaseException):
            raise ends.pop()  # type: ignore[misc]
        return ends[0]

    def _next(self) -> Callable[[], object] | None:
        while True:
            try:
                return self._inbox.get(timeout=POLL)
            except queue.Empty:
                pass


def wait_for_earlier_work(folder: Path) -> None:
    """Interrupted work holds its folder until it has saved."""
    for thread, (held, _) in list(_left.items()):
        while thread.is_alive() and held == folder.resolve():
            thread.join(POLL)


def send(executor: Any, cancel: Cancel, call: Callable[[], T]) -> T:
    """Has `executor` make the call. If the work stops, one that has begun is waited for, since it is paid for."""
    if cancel.is_stopping():
        raise Dropped
    future, ended = executor.submit(call), threading.Event()
    future.add_done_callback(lambda _: ended.set())
    while not ended.wait(POLL):
        if cancel.is_stopping() and (future.cancel() or is_exiting.is_set()):
            raise Dropped
    return future.result()


@atexit.register
def _exit() -> None:
    """An interpreter that ends under a thread of the engine's, while that runs Python code, aborts."""
    is_exiting.set()
    for thread, (_, runs_python) in list(_left.items()):
        if runs_python:
            thread.join()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_left.clear)
