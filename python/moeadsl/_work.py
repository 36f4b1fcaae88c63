"""One command: its keywords, what it lends the engine, and the thread on which the engine works."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from . import _aside, _checks, _native, _pymoo, _stages, _tables
from ._calls import Caller
from ._native import Cancel, Error
from ._problem import Problem
from ._progress import Observer

if TYPE_CHECKING:
    from typing_extensions import Self

T = TypeVar("T")

ProblemLike = Any
"""A built-in problem's name, the path of a `.mop` file, a `Problem` or a pymoo problem."""

#: How many calls an executor holds at once, unless `threads` says otherwise.
_IN_FLIGHT = 256


class Work:
    """Without `out` the engine gets a scratch folder, so that it does exactly what the command line does."""

    def __init__(self, command: str, given: dict[str, Any]) -> None:
        self.command, self.given = command, given
        self.folder = Path(given["out"]) if "out" in given else None
        self.problems: dict[str, Problem] = {}
        self.cancel = Cancel()
        self.observer = Observer(given.get("callback"), given.get("progress"), self.cancel)
        self._named: set[str] = set()

    def __enter__(self) -> Self:
        # A `TemporaryDirectory` would also be removed when a forked child exits.
        self.scratch = Path(tempfile.mkdtemp(prefix="moeadsl-"))
        self.out = self.folder or self.scratch / "out"
        self.given["out"], self.observer.hidden = str(self.out), str(self.scratch)
        return self

    def __exit__(self, kind: object, exception: object, traceback: object) -> None:
        if isinstance(exception, Error):
            exception.args = (self.observer.without_hidden(str(exception)),)
        self.observer.clear()
        shutil.rmtree(self.scratch, ignore_errors=True)

    def name(self, problems: Any, what: str = "`problem`", *, needs_model: bool = True) -> list[str]:
        """Takes in one problem or several, and gives the names by which the engine knows them."""
        listed = [] if problems is None else _checks.several(problems)
        self._named.update(os.fsdecode(it) for it in listed if isinstance(it, str | os.PathLike))
        return [self._name(problem, what, needs_model) for problem in listed]

    def _name(self, problem: Any, what: str, needs_model: bool) -> str:
        if isinstance(problem, str | os.PathLike):
            return _checks.path(problem, what)
        if _pymoo.is_pymoo(problem):
            problem = _pymoo.adapted(problem)
        if not isinstance(problem, Problem):
            raise _checks.mismatch(what, "a name, a `.mop` path, a `moeadsl.Problem` or a pymoo problem", problem)
        if needs_model and problem.model is None:
            raise Error(f"{what} has no model: give it one, or evaluate its points yourself in a `Session`")
        name, number = problem.name, 1
        while name in self.problems or name in self._named:
            number += 1
            name = f"{problem.name}-{number}"
        self.problems[name] = problem
        return name

    def take_problem(self, problem: ProblemLike, *, needs_model: bool = True) -> None:
        """For a command of one problem, whose points may then be given in memory."""
        for name in self.name(None if problem is None else [problem], needs_model=needs_model):
            self.given["problem"] = name
        space = self.observer.space = self.own._space if self.own else None
        if "start" in self.given:
            self.given["start"] = _tables.as_file(self.given["start"], "`start`", self.scratch / "start.csv", space)
        if (reuse := self.given.get("reuse")) is not None:
            is_list = isinstance(reuse, list | tuple) and not any(isinstance(it, Mapping) for it in reuse)
            self.given["reuse"] = [
                _tables.as_file(table, "`reuse`", self.scratch / f"reuse-{place}.csv", space)
                for place, table in enumerate(reuse if is_list else [reuse], 1)
            ]

    @property
    def own(self) -> Problem | None:
        return next(iter(self.problems.values()), None)

    def lent(self, callers: Mapping[str, Caller] | None = None, *, is_logged: bool = False) -> dict[str, Any]:
        callers = callers or {name: Caller(problem) for name, problem in self.problems.items()}
        if "reference" in self.given:
            path = self.scratch / "reference.csv"
            self.given["reference"] = _tables.as_file(self.given["reference"], "`reference`", path)
        return {
            "problems": [(name, caller.described(is_logged=is_logged)) for name, caller in callers.items()],
            "stages": [stage.described() for stage in _stages.registered()],
            "command": f"moeadsl.{self.command}() in Python",
            "cancel": self.cancel,
            "threads": self.given.get("threads"),
        }

    def aside(self, native: Callable[[Any, Any], T], lent: dict[str, Any], *, runs_python: bool = False) -> T:
        aside = _aside.Aside(self.observer, self.cancel)
        return aside.wait_for(
            partial(native, {**lent, "observer": aside}, self.given), self.out, runs_python=runs_python
        )

    def perform(self, native: Callable[[Any, Any], T], *, is_one_run: bool) -> T:
        """Does work that evaluates. A model is called on this thread, unless the user asked for others."""
        given, executor = self.given, self.given.get("executor")
        if executor is not None and is_one_run and not self.problems:
            raise Error("an `executor` runs a Python model, and this problem has none: give `threads` or `workers`")
        send = None if executor is None else partial(_aside.send, _started(executor), self.cancel)
        catch = given.get("catch", ())
        callers = {name: Caller(it, catch, send if is_one_run else None) for name, it in self.problems.items()}
        lent = self.lent(callers, is_logged=is_one_run and self.folder is not None and given.get("log", True))
        lent["has_callback"] = "callback" in given
        if send is not None and not is_one_run:
            lent["delegate"] = partial(_delegate, send, self.problems, catch)
        if send is not None and "workers" not in given:
            lent["threads"] = given.get("threads", _IN_FLIGHT)
        elif self.problems:
            lent["threads"] = given.get("threads", 1)
        is_alone = send is None and "workers" not in given and lent["threads"] == 1
        try:
            if self.problems and not self._named and is_alone:
                return native({**lent, "observer": self.observer}, given)
            return self.aside(native, lent, runs_python=bool(callers or send or lent["stages"]))
        finally:
            for reason in filter(None, (caller.last_failure for caller in callers.values())):
                self.observer.warning(f"the model's last exception, which counted as a failed evaluation, was {reason}")

    def summary(self, told: Mapping[str, Any]) -> str:
        lines = told["summary"].splitlines()
        return "\n".join(line for line in lines if self.observer.hidden not in line).rstrip()

    def read(self, name: str) -> str:
        """A file of the folder, or nothing if the work stopped before it was written."""
        path = self.out / name
        return path.read_text(encoding="utf-8") if path.exists() else ""


def _started(executor: Any) -> Any:
    """A process pool forks at its first call, which must not happen while the engine's threads hold locks."""
    pools = sys.modules.get("concurrent.futures.process")
    if pools is not None and isinstance(executor, pools.ProcessPoolExecutor):
        executor.submit(int)
    return executor


def _delegate(send: Any, problems: Mapping[str, Problem], catch: Any, name: str, errand: bytes) -> Any:
    """Sends only what this run needs, since the rest may not pickle."""
    stages = [stage for stage in _stages.registered() if f"{stage.family}({stage.name}".encode() in errand]
    return send(partial(_run_errand, errand, name, problems.get(name), catch, stages))


def _run_errand(errand: bytes, name: str, problem: Problem | None, catch: Any, stages: list[_stages.Stage]) -> bytes:
    problems = [] if problem is None else [(name, Caller(problem, catch).described())]
    lent = {"problems": problems, "stages": [stage.described() for stage in stages], "threads": 1}
    return _native.run_errand(lent, errand)
