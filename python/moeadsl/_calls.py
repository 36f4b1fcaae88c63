"""How the engine calls a problem's model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ._answers import Failed, Guarded
from ._checks import Array
from ._problem import Problem


class Caller:
    """One use of a problem. `send` has a call made elsewhere, and waits for its answer."""

    def __init__(
        self,
        problem: Problem,
        catch: tuple[type[Exception], ...] = (),
        send: Callable[[Callable[[], Any]], Any] | None = None,
    ) -> None:
        self.problem, self._send = problem, send
        self._model: Any = Guarded(problem.model, catch) if catch and problem.model else problem.model
        self.last_failure: str | None = None

    def described(self, *, is_logged: bool = False) -> dict[str, Any]:
        problem, space, send = self.problem, self.problem._space, self._send
        # A logged problem's points go one to a thread, and each thread can then wait for its own.
        is_logged = is_logged or problem.costly or send is not None
        named = space.batch if problem.batch else space.points
        return {
            **problem._described(),
            "function": self._model if send is None else lambda points: send(partial(self._model, points)),
            "batch": problem.batch,
            "points": (lambda rows: named(space.from_engine(rows))) if space.is_named else None,
            "read": self._read,
            "logged": is_logged,
            "takes_batches": send is None if problem.batch else not is_logged,
        }

    def _read(self, answer: Any, rows: int | None = None) -> tuple[Array, Array]:
        if isinstance(answer, Failed):
            self.last_failure = answer.reason
        return self.problem._outputs.read(answer, rows)
