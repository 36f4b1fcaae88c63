"""Any recipe as an Optuna sampler."""

from __future__ import annotations

import math
import secrets
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.samplers import BaseSampler, RandomSampler
from optuna.study import Study, StudyDirection
from optuna.trial import FrozenTrial, TrialState

from . import _checks, _options
from ._checks import PathLike
from ._problem import Problem
from ._session import Candidate, Session
from ._variables import Choice, Int, Real, Variable

__all__ = ["Sampler"]

#: What `auto` plans for first, if it is told no budget.
_FIRST_BUDGET = 100
_GROWTH = 4


class Sampler(BaseSampler):
    """Proposes an Optuna study's trials by a recipe, `auto` by default.

    Give `evaluations`, the number of trials that you will run: `auto` chooses its method by that, and schedules
    follow it. When it is used up, the search begins again from all the trials, with four times as many.
    Without a `seed`, each sampler has its own. The other keywords are as for `moeadsl.run`.

    It learns from every trial of the study, whoever made it, and from `Trial.set_constraint`. A failed or pruned
    trial counts as a failed evaluation. A parameter is drawn at random until a trial with it has ended, and also
    if its range varies among the trials.

    >>> import optuna
    >>> def objective(trial):
    ...     x = trial.suggest_float("x", -5, 5)
    ...     return x**2, (x - 2) ** 2
    >>> study = optuna.create_study(directions=["minimize"] * 2, sampler=Sampler("gde3", population=10, seed=1))
    >>> study.optimize(objective, n_trials=200)
    >>> len(study.best_trials) > 100
    True
    """

    def __init__(
        self,
        recipe: PathLike | None = None,
        *,
        evaluations: int | None = None,
        seed: int | None = None,
        pipeline: str | None = None,
        population: int | None = None,
        set: Mapping[str, object] | None = None,
    ) -> None:
        self._options = _options.converted(
            {"recipe": recipe, "pipeline": pipeline, "population": population, "set": set}
        )
        is_auto = recipe in (None, "auto") and pipeline is None
        if evaluations is not None or is_auto:
            self._options["evaluations"] = _checks.whole(
                _FIRST_BUDGET if evaluations is None else evaluations, "`evaluations`", 1
            )
        self._seed = secrets.randbits(32) if seed is None else _checks.whole(seed, "`seed`", 0, 2**32 - 1)
        self._random = RandomSampler(self._seed)
        self._lock = threading.Lock()
        self._search: _Search | None = None
        self._survey = _Survey(None)
        self._grown_at = 0

    def __getstate__(self) -> dict[str, Any]:
        """The search is made again from the study's trials."""
        return {**self.__dict__, "_lock": None, "_search": None, "_survey": _Survey(None)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.Lock())

    def reseed_rng(self) -> None:
        self._random.reseed_rng()

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        with self._lock:
            return self._surveyed(study).space()

    def _surveyed(self, study: Study) -> _Survey:
        # A pruner may hand over a view of the study, which shares its storage.
        identity = (study._storage, study.study_name)
        if self._survey.identity != identity:
            self._survey, self._search, self._grown_at = _Survey(identity), None, 0
        self._survey.update(study._storage.get_all_trials(study._study_id, deepcopy=False))
        return self._survey

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        with self._lock:
            survey, search = self._surveyed(study), self._search
            if search is None or (search.space, search.constraints) != (search_space, survey.constraints):
                search = self._begin(study, trial, search_space)
            params = search.propose(trial.number, survey.ended)
            # It is the space that is used up, if the budget grew only a short while ago.
            if not params and trial.number >= 2 * self._grown_at:
                self._grown_at, self._options["evaluations"] = trial.number, _GROWTH * (trial.number + 1)
                params = self._begin(study, trial, search_space).propose(trial.number, survey.ended)
            return params

    def _begin(self, study: Study, trial: FrozenTrial, space: dict[str, BaseDistribution]) -> _Search:
        # With the same seed, a search that begins again would propose the same points again.
        options = {**self._options, "seed": self._seed + (trial.number << 32)}
        if "evaluations" in options:
            options["evaluations"] = max(1, options["evaluations"] - trial.number)
        draw = partial(self._random.sample_independent, study, trial)
        self._search = _Search(space, self._survey, study.directions, options, draw)
        return self._search

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        return self._random.sample_independent(study, trial, param_name, param_distribution)


class _Survey:
    """A study's ended trials in the order in which they were seen, with all their parameters and constraints."""

    def __init__(self, identity: object) -> None:
        self.identity = identity
        self.ended: list[FrozenTrial] = []
        self.constraints: list[str] = []
        #: None for a parameter whose range has varied.
        self._ranges: dict[str, BaseDistribution | None] = {}
        self._running: list[int] = []
        self._seen = 0

    def update(self, trials: Sequence[FrozenTrial]) -> None:
        unsettled = [trials[number] for number in self._running] + list(trials[self._seen :])
        self._running, self._seen = [it.number for it in unsettled if not it.state.is_finished()], len(trials)
        for trial in (it for it in unsettled if it.state.is_finished()):
            self.ended.append(trial)
            self.constraints += sorted(trial.constraints.keys() - self.constraints)
            for name, distribution in trial.distributions.items():
                if self._ranges.setdefault(name, distribution) != distribution:
                    self._ranges[name] = None

    def space(self) -> dict[str, BaseDistribution]:
        return {name: it for name, it in sorted(self._ranges.items()) if it is not None and not it.single()}


class _Search:
    """A session over one search space."""

    def __init__(
        self,
        space: dict[str, BaseDistribution],
        survey: _Survey,
        directions: Sequence[StudyDirection],
        options: dict[str, Any],
        draw: Callable[[str, BaseDistribution], Any],
    ) -> None:
        self.space, self.constraints = dict(space), list(survey.constraints)
        self._objectives = [f"f{place}" for place in range(len(directions))]
        problem = Problem(
            variables={f"x{place}": _variable(it) for place, it in enumerate(space.values())},
            objectives=self._objectives,
            maximize=[
                name for name, it in zip(self._objectives, directions, strict=True) if it == StudyDirection.MAXIMIZE
            ],
            constraints=[f"g{place}" for place in range(len(self.constraints))],
            costly=True,
            name="optuna",
        )
        outputs = self._objectives + problem._outputs.constraints

        def drawn(name: str, distribution: BaseDistribution) -> float:
            return _held(distribution, draw(name, distribution))

        earlier = [
            {
                **problem._space.points(np.array([self._built(it, drawn)], dtype=float))[0],
                **dict(zip(outputs, values, strict=True)),
            }
            for it in survey.ended
            if all(map(math.isfinite, values := self._values(it)))
        ]
        self._session = Session(problem=problem, reuse=earlier or None, **options)
        self._asked: dict[int, Candidate] = {}
        self._told = len(survey.ended)

    def propose(self, number: int, ended: Sequence[FrozenTrial]) -> dict[str, Any]:
        """Nothing if the budget or the space is used up."""
        news, self._told = ended[self._told :], len(ended)
        # A trial that was not proposed here takes the place of one that is asked for now.
        foreign = [it.number for it in news if it.number not in self._asked and it.state == TrialState.COMPLETE]
        self._asked.update(zip(foreign, self._session.ask(len(foreign)), strict=False))
        for trial in news:
            if candidate := self._asked.pop(trial.number, None):
                self._tell(trial, candidate)
        for candidate in self._session.ask(1):
            self._asked[number] = candidate
            return {
                name: _value(it, held)
                for (name, it), held in zip(self.space.items(), candidate.x.tolist(), strict=True)
            }
        return {}

    def _tell(self, trial: FrozenTrial, candidate: Candidate) -> None:
        values, count = self._values(trial), len(self._objectives)
        proposed = dict(zip(self.space, candidate.x.tolist(), strict=True))
        answer = (values[:count], values[count:]) if self.constraints else values
        self._session.tell(candidate, answer, built=self._built(trial, lambda name, _: proposed[name]))

    def _values(self, trial: FrozenTrial) -> list[float]:
        values = trial.values if trial.state == TrialState.COMPLETE else [math.nan] * len(self._objectives)
        given = trial.constraints
        return [*values, *(given.get(name, 0) for name in self.constraints)]

    def _built(self, trial: FrozenTrial, fill: Callable[[str, BaseDistribution], float]) -> list[float]:
        """A parameter that the trial never asked for had no effect, so any value will do."""
        return [
            _held(own, trial.params[name]) if trial.distributions.get(name) == own else fill(name, own)
            for name, own in self.space.items()
        ]


def _step(distribution: Any) -> float | None:
    """Stepped values are held as their count of steps, which no rounding can put off the grid."""
    return None if distribution.log else distribution.step


def _variable(distribution: Any) -> Variable:
    if isinstance(distribution, CategoricalDistribution):
        return Choice([f"choice {place}" for place in range(len(distribution.choices))])
    if step := _step(distribution):
        return Int(0, round((distribution.high - distribution.low) / step))
    kind = Real if isinstance(distribution, FloatDistribution) else Int
    return kind(distribution.low, distribution.high, log=distribution.log)


def _held(distribution: Any, value: Any) -> float:
    held: float = distribution.to_internal_repr(value)
    if isinstance(distribution, CategoricalDistribution):
        return held
    # An enqueued trial may lie outside the range.
    held = min(max(held, distribution.low), distribution.high)
    return round((held - distribution.low) / step) if (step := _step(distribution)) else held


def _value(distribution: Any, held: float) -> Any:
    if isinstance(distribution, CategoricalDistribution):
        return distribution.choices[int(held)]
    if step := _step(distribution):
        held = min(distribution.low + int(held) * step, distribution.high)
    return int(held) if isinstance(distribution, IntDistribution) else float(held)
