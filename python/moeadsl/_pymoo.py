"""pymoo's problems as ours. pymoo is never imported here before the user has done so."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _checks
from ._native import Error
from ._problem import Problem
from ._variables import Bool, Choice, Int, Permutation, Real, Variable

#: pymoo has no kind for a permutation, so only its own two such problems can be known.
_ORDERINGS = {"TravelingSalesman", "FlowshopScheduling"}


def is_pymoo(problem: object) -> bool:
    module = sys.modules.get("pymoo.core.problem")
    return module is not None and isinstance(problem, module.Problem)


def adapted(problem: Any) -> Problem:
    """Its `pareto_front` is left alone, since some of those download a file."""
    counts = {"F": problem.n_obj, "G": problem.n_ieq_constr, "H": problem.n_eq_constr}
    # An elementwise problem with a runner of its own, such as a pool, wants the whole batch.
    is_looped = problem.elementwise and type(problem.elementwise_runner).__name__ == "LoopedElementwiseEvaluation"
    mixed = getattr(problem, "vars", None)
    variables = {str(name): _variable(name, kind) for name, kind in mixed.items()} if mixed else _array(problem)
    return Problem(
        _Model(problem, [part for part, count in counts.items() if count > 0], list(mixed or ()), not is_looped),
        np.column_stack(_bounds(problem)) if variables is None else None,
        variables=variables,
        objectives=counts["F"],
        constraints=counts["G"],
        equalities=counts["H"],
        batch=not is_looped,
        name=problem.name() if callable(problem.name) else str(problem.name),
    )


@dataclass(frozen=True)
class _Model:
    problem: Any
    parts: list[str]
    #: Those of mixed variables.
    names: list[Any]
    is_batch: bool

    def __call__(self, points: Any) -> Any:
        if self.names and self.is_batch:
            columns = [points[str(name)].tolist() for name in self.names]
            points = np.array([dict(zip(self.names, row, strict=True)) for row in zip(*columns, strict=True)])
        elif self.names:
            points = np.array([{name: points[str(name)] for name in self.names}])
        else:
            points = np.atleast_2d(points["x"] if isinstance(points, dict) else points)
        return self.problem.evaluate(points, return_values_of=self.parts)


def _bounds(problem: Any) -> list[Any]:
    if problem.xl is None or problem.xu is None or problem.n_var < 1:
        raise Error(f"the pymoo problem `{type(problem).__name__}` needs `n_var`, `xl` and `xu`, or else `vars`")
    return [np.broadcast_to(end, problem.n_var) for end in (problem.xl, problem.xu)]


def _array(problem: Any) -> dict[str, Variable] | None:
    """The one array of variables, unless they are real."""
    vtype = problem.vtype or problem.data.get("type_var")
    if any(it.__name__ in _ORDERINGS and it.__module__.startswith("pymoo.") for it in type(problem).__mro__):
        return {"x": Permutation(problem.n_var)}
    if vtype in (bool, np.bool_):
        return {"x": Bool(size=problem.n_var)}
    if isinstance(vtype, type) and issubclass(vtype, int | np.integer):
        low, high = _bounds(problem)
        return {"x": Int(np.ceil(low), np.floor(high))}
    return None


def _variable(name: object, kind: Any) -> Variable:
    kinds = sys.modules["pymoo.core.variable"]
    if isinstance(kind, kinds.Binary):
        return Bool()
    if isinstance(kind, kinds.Choice):
        return Choice(kind.options)
    if isinstance(kind, kinds.Integer | kinds.Real):
        low, high = (_checks.number(end, f"a bound of `{name}`") for end in kind.bounds)
        return (Int if isinstance(kind, kinds.Integer) else Real)(low, high)
    raise _checks.mismatch(f"`{name}`", "pymoo's `Real`, `Integer`, `Binary` or `Choice`", kind)
