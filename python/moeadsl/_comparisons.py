"""Work of many runs: studies, ablations and tunings."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _checks, _display, _native, _options, _tables
from ._checks import PathLike
from ._native import Error
from ._options import StudyOptions, TuneOptions
from ._runs import start
from ._work import ProblemLike, Work

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure
    from typing_extensions import Unpack


class _ManyRuns:
    finished: bool
    """False if a callback stopped it."""
    summary: str
    """What the command line prints."""
    warnings: list[str]
    folder: Path | None

    def __init__(self, told: Mapping[str, Any], work: Work) -> None:
        if told["failure"]:
            work.observer.warning(told["failure"])
        self.finished, self.summary = told["finished"], work.summary(told) or "stopped before its end"
        self.warnings, self.folder = work.observer.warnings, work.folder
        self._runs = work.read("results.csv")

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return _display.page(self.summary)

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each run, with the columns of `results.csv`."""
        if not self._runs:
            raise Error("the work stopped before it had a table of its runs")
        return _tables.frame(self._runs, ["recipe", "problem"])


class Study(_ManyRuns):
    """What a study or an ablation found."""

    def __init__(self, told: Mapping[str, Any], work: Work) -> None:
        super().__init__(told, work)
        self._tables = {path.stem: work.read(f"tables/{path.name}") for path in sorted(work.out.glob("tables/*.csv"))}

    def table(self, name: str) -> pandas.DataFrame:
        """One of the study's tables, such as `igd-median`, `igd-tests` or `hv-ranks`."""
        if name not in self._tables:
            raise _checks.mismatch("`name`", f"one of {', '.join(self._tables)}", name)
        return _tables.frame(self._tables[name], ["recipe", "problem"])

    def plot(self, metric: str | None = None) -> Figure:
        """Draws a box for each recipe on each problem with matplotlib, of the main metric or another."""
        runs = self.to_pandas()
        metrics = [*runs.loc[:, "seconds":].select_dtypes("number").columns[1:], "seconds"]
        if metric is not None and metric not in metrics:
            raise _checks.mismatch("`metric`", f"one of {', '.join(metrics)}", metric)
        return _display.boxes(runs, metric or metrics[0])


class Tuning(_ManyRuns):
    """What a tuning found."""

    record: dict[str, Any]
    """Its `tuning.json`."""
    pipeline: str | None
    """The simplified winner, to give to `run` as `pipeline=`. A tuning that was stopped has none."""

    def __init__(self, told: Mapping[str, Any], work: Work) -> None:
        super().__init__(told, work)
        self.record = json.loads(told["json"] or "{}")
        self.pipeline = self.record.get("best")


def study(
    recipes: PathLike | Sequence[PathLike] = (),
    problems: ProblemLike = (),
    *,
    file: PathLike | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Compares recipes on problems over many seeds, as `moeadsl study` does.

    Args:
        recipes: Built-in recipes' names, or recipe files.
        problems: Each as for `run`; else those of the file, or of the recipes.
        file: A study file, or a built-in study's name, which the other keywords add to and override.
        pipelines: Further pipelines: a list of texts, or a dictionary of names and texts.
        vary: Runs the recipes that have a key once with each value, such as `{"de.CR": [0.1, 0.9]}`.
        runs: Of each recipe on each problem; else 30. Their seeds count on from `seed`.
        baseline: The recipe that the others are tested against; else the first.
        metrics: The main one first.
        normalise: Scales each objective by the reference front's range before scoring.
        track, correction, rows: The report's curves, the correction of p-values, and what the tables' rows are.
        fronts: Other tools' runs, as a dictionary of names and folders. `objectives` and `split` name their columns.
        extend: A study's folder to add to, in place of `out`. Only the new runs are made.
        executor: A `concurrent.futures.Executor` that makes whole runs. Its workers need the package, and no
            shared folder unless a problem is a file or is costly.
        callback: Is given `Runs` as they go on, and stops the study by returning True.

    The other keywords are as for `run`. With `out`, the folder gets a report.

    >>> found = study(recipes=["nsga2", "gde3"], problems=["zdt1"], runs=5, generations=20)
    >>> found.to_pandas().groupby("recipe").size().to_dict()
    {'gde3': 5, 'nsga2': 5}
    """
    return _compare(_native.study, "study", problems, {"recipes": recipes, "file": file}, options)


def ablate(
    recipe: PathLike | None = None,
    problems: ProblemLike = (),
    *,
    selectors: str | Sequence[str] = (),
    **options: Unpack[StudyOptions],
) -> Study:
    """Finds out which parts of a recipe matter, by a study of variants that each change one.

    The recipe may also be the first of `pipelines`. `selectors` are tried in place of its own, and the other
    keywords are those of `study`.

    >>> found = ablate("nsga2", "zdt1", selectors="spea2", runs=3, generations=5)
    >>> found.to_pandas()["recipe"].nunique() > 2
    True
    """
    return _compare(_native.ablate, "ablate", problems, {"recipes": recipe, "selectors": selectors}, options)


def _compare(
    native: Callable[[Any, Any], Any], command: str, problems: Any, own: dict[str, Any], options: Any
) -> Study:
    given = _options.checked(command, StudyOptions, options)
    given.update(_options.converted({**own, "columns": given.get("objectives")}))
    if "extend" in given:
        if "out" in given:
            raise Error("an extension is saved in the study's own folder: leave out `out`")
        given.update(out=given["extend"], extends=True)
    with Work(command, given) as work:
        work.given.update(problems=work.name(problems, "`problems`"), no_report=work.folder is None)
        return Study(work.perform(native, is_one_run=False), work)


def tune(
    recipe: PathLike | None = None,
    problems: ProblemLike = (),
    *,
    holdout: ProblemLike = (),
    **options: Unpack[TuneOptions],
) -> Tuning:
    """Searches for a good recipe, as `moeadsl tune` does.

    It fills the holes of the recipe or the `pipeline`, or tunes all its parameters if it has none. With neither,
    everything is open. `budget` is the most runs to make, and `holdout` holds problems on which the result is only
    measured. With `keep_structure` no stage is dropped. The other keywords are as for `run`, and give each run's size.

    >>> tuning = tune(pipeline="de(rand1, CR=?) |> select(nsga2)", problems="zdt1", evaluations=500, budget=100)
    >>> tuning.pipeline.startswith("de(rand1")
    True
    """
    with start("tune", recipe, options, TuneOptions) as work:
        work.given.update(problems=work.name(problems, "`problems`"), holdout=work.name(holdout, "`holdout`"))
        work.given["open_structure"] = recipe is None and "pipeline" not in work.given
        return Tuning(work.perform(_native.tune, is_one_run=False), work)
