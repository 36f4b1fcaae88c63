"""The sampler, held to Optuna's own tests of samplers and to its purpose."""

import pickle
from collections.abc import Callable
from typing import Any

import optuna
import pytest
from optuna.testing import pytest_samplers

from moeadsl.optuna import Sampler

optuna.logging.set_verbosity(optuna.logging.ERROR)


class TestAsOptunaDoes(
    pytest_samplers.BasicSamplerTestCase,
    pytest_samplers.RelativeSamplerTestCase,
    pytest_samplers.MultiObjectiveSamplerTestCase,
):
    @pytest.fixture(params=[{}, {"recipe": "nsga2", "population": 4}], ids=["auto", "nsga2"])
    def sampler(self, request: pytest.FixtureRequest) -> Callable[[], Sampler]:
        return lambda: Sampler(seed=1, **request.param)


def peak(trial: optuna.Trial) -> float:
    """Its greatest feasible value is 9.75: `size` exists only for one kind, and the constraint keeps it from 0."""
    bonus = -abs(trial.suggest_float("step", 0, 1, step=0.1) - 0.3)
    if trial.suggest_categorical("kind", [None, "big"]) is None:
        return bonus
    size = trial.suggest_float("size", -9, 9)
    trial.set_constraint("least", 0.5 - size)
    if size > 8:
        raise optuna.TrialPruned
    return 10 + bonus - size**2


def searched(trials: int, jobs: int = 1, **options: Any) -> optuna.Study:
    study = optuna.create_study(
        direction="maximize", sampler=Sampler(**{"recipe": "gde3", "population": 12, "seed": 1, **options})
    )
    study.optimize(peak, n_trials=trials, n_jobs=jobs)
    return study


@pytest.mark.parametrize("options", [{}, {"evaluations": 40}, {"jobs": 3}])
def test_it_finds_a_constrained_conditional_maximum(options: Any) -> None:
    study = searched(500, **options)
    assert 9.3 < study.best_value <= 9.75
    # Random search would put one late trial in 36 there.
    assert sum(0 < trial.params.get("size", 9) < 1 for trial in study.trials[-100:]) > 12


def test_a_seed_fixes_the_trials() -> None:
    one, same, other = ([trial.params for trial in searched(40, seed=seed).trials] for seed in (1, 1, 2))
    assert one == same != other


def test_a_copy_goes_on_from_the_studys_trials() -> None:
    study = searched(300)
    study.sampler = pickle.loads(pickle.dumps(study.sampler))
    study.optimize(peak, n_trials=30)
    assert sum(0 < trial.params.get("size", 9) < 1 for trial in study.trials[-30:]) > 5


def test_a_small_space_is_used_up_before_anything_is_repeated() -> None:
    study = optuna.create_study(sampler=Sampler("nsga2", population=4, seed=1))
    study.optimize(lambda trial: trial.suggest_int("a", 0, 3) + trial.suggest_int("b", 0, 3), n_trials=40)
    assert len({tuple(trial.params.values()) for trial in study.trials[:16]}) == 16
