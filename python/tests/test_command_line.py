"""Python and the command line give the same, and open each other's folders."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest
from models import REPOSITORY, assert_same, command, small

import moeadsl

BEAM = REPOSITORY / "examples" / "welded-beam.mop"


@pytest.mark.parametrize(("recipe", "problem"), [("pde-peda", "zdt3"), ("gde3", BEAM)])
def test_a_run_is_the_command_lines_to_the_bit(recipe: str, problem: str | Path) -> None:
    command(
        "run", recipe, "--problem", problem, "--generations", 8, "--seed", 3, "--set", "de.CR=0.9", "--out", "theirs"
    )
    result = moeadsl.run(recipe, problem=problem, generations=8, seed=3, set={"de.CR": 0.9}, out="ours")
    assert np.array_equal(
        np.hstack([result.x, result.f, result.g]), np.loadtxt("theirs/front.csv", delimiter=",", skiprows=1)
    )
    for name in ("front.csv", "history.csv", "recipe.ron"):
        assert Path("ours", name).read_bytes() == Path("theirs", name).read_bytes()
    assert result.metrics == json.loads(Path("theirs/run.json").read_text())["metrics"]
    assert_same(result, moeadsl.run(recipe, problem=problem, generations=8, seed=3, set={"de.CR": 0.9}))
    assert sorted(os.listdir()) == ["ours", "theirs"]

    command("resume", "ours", "--generations", 12)
    assert moeadsl.resume("theirs", generations=12).generations == 12
    assert Path("ours/front.csv").read_bytes() == Path("theirs/front.csv").read_bytes()


def test_a_study_is_the_command_lines() -> None:
    flags = ["--recipe", "pde", "--pipeline", "mine=de(rand1) |> select(spea2)", "--vary", "de.CR=0.1,0.9", "--runs", 2]
    printed = command("study", *flags, "--problem", "zdt1", "--generations", 3, "--out", "theirs", "--no-report").stdout
    pipelines = {"mine": "de(rand1) |> select(spea2)"}
    study = moeadsl.study("pde", "zdt1", pipelines=pipelines, vary={"de.CR": [0.1, 0.9]}, runs=2, generations=3)
    theirs = pandas.read_csv("theirs/results.csv", converters=dict.fromkeys(["igd", "hv", "gamma", "delta"], float))
    assert len(theirs) == 8 and (study.to_pandas() == theirs).drop(columns="seconds").all(axis=None)
    assert printed.startswith(study.summary) and "saved in" not in study.summary
    assert moeadsl.resume("theirs").table("igd-median").equals(study.table("igd-median"))


def test_a_study_takes_more_runs_and_another_tools() -> None:
    Path("other/zdt1").mkdir(parents=True)
    Path("other/zdt1/1.csv").write_text("f1,f2\n0,1\n1,0\n")
    moeadsl.study("nsga2", "zdt1", runs=2, generations=1, out="study")
    study = moeadsl.study(extend="study", runs=3, fronts={"other": "other"})
    assert study.to_pandas().groupby("recipe").size().to_dict() == {"nsga2": 3, "other": 1}
    assert study.plot().axes[0].get_xlabel() == "igd"


def test_a_tuning_is_the_command_lines() -> None:
    pipeline = "de(rand1, CR=?) |> select(nsga2)"
    printed = command(
        "tune", "--pipeline", pipeline, "--population", 10, "--evaluations", 50, "--budget", 60, "--json"
    ).stdout
    assert moeadsl.tune(pipeline=pipeline, population=10, evaluations=50, budget=60).record == json.loads(printed)


def test_checks_and_mistakes_are_the_command_lines() -> None:
    assert moeadsl.explain("nsga3", "dtlz2") == command("explain", "nsga3", "--problem", "dtlz2").stdout
    assert moeadsl.check("nsga2") == json.loads(command("check", "nsga2", "--json").stdout)
    wrong = "de(rand1, CR=1.5) |> select(nsag2)"
    with pytest.raises(moeadsl.Error) as raised:
        moeadsl.run(pipeline=wrong, problem="zdt11")
    refused = command("run", "--pipeline", wrong, "--problem", "zdt11", check=False)
    assert (refused.returncode, refused.stderr) == (1, str(raised.value))
    assert str(pickle.loads(pickle.dumps(raised.value))) == refused.stderr


def test_scores_and_picks_are_the_command_lines() -> None:
    result = moeadsl.run("nsga2", "zdt1", generations=60, out="run")
    (theirs,) = json.loads(command("score", "run", "--metric", "hv,igd-plus", "--json").stdout)
    expected = {name: theirs[name] for name in ("hv", "igd-plus")}
    assert moeadsl.score("run", "hv,igd-plus") == moeadsl.score(result, ["hv", "igd-plus"]) == expected
    assert moeadsl.score(result.f, ["hv", "igd-plus"], problem="zdt1") == expected
    picked = command("pick", "run", "--where", "f1>=0.3", "--weights", "1,2", "--count", 3, "--json").stdout
    assert result.pick(where="f1>=0.3", weights=[1, 2], count=3) == json.loads(picked)


def test_the_command_line_reads_the_run_of_a_model() -> None:
    design = small(maximize="f2", out="run").pick()
    assert json.loads(command("pick", "run", "--json").stdout) == [design]
    assert "Python" in command("resume", "run", "--generations", 9, check=False).stderr


def test_a_job_script_starts_the_command_again(monkeypatch: pytest.MonkeyPatch) -> None:
    sbatch = Path("bin/sbatch")
    sbatch.parent.mkdir()
    sbatch.write_text('#!/bin/sh\nfor script; do :; done\nSLURM_ARRAY_TASK_ID=0 sh "$script" >&2 && echo 7\n')
    sbatch.chmod(0o755)
    monkeypatch.setenv("PATH", f"{sbatch.parent.absolute()}{os.pathsep}{os.environ['PATH']}")
    command("study", "--recipe", "nsga2", "--runs", 2, "--generations", 1, "--out", "study", "--slurm", "--tasks", 1)
    assert len(pandas.read_csv("study/results.csv")) == 2


def test_the_package_needs_numpy_alone_and_the_command_not_even_that() -> None:
    script = """
import sys, moeadsl
assert "numpy" not in sys.modules
moeadsl.minimize(lambda x: x, [(0, 1)] * 2, objectives=2, recipe="nsga2", generations=1).pick()
assert not {"pandas", "matplotlib", "optuna", "pymoo", "scipy", "typing_extensions"} & set(sys.modules)
[getattr(moeadsl, name) for name in moeadsl.__all__]
"""
    subprocess.run([sys.executable, "-c", script], check=True)
