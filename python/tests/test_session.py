"""Ask and tell."""

import io

import numpy as np
import pandas
import pytest
from models import REPOSITORY, SMALL, SQUARE, assert_same, command, slope, slopes, small

import moeadsl
from moeadsl import Choice, Permutation, Problem, Session

SLOPE = Problem(**SQUARE)


def test_answers_in_any_order_or_as_batches_give_the_runs_result() -> None:
    one, other = Session(problem=SLOPE, **SMALL), Session(problem=SLOPE, **SMALL)
    while not one.finished:
        for candidate in reversed(one.ask()):
            one.tell(candidate, slope(candidate.point))
        batch = other.ask()
        other.tell(batch, slopes(np.array([candidate.x for candidate in batch])))
    assert_same(one.result(), small())
    assert_same(other.result(), small())
    assert one.result().pick() == small().pick()


def test_points_are_given_while_others_are_pending() -> None:
    session = Session(problem=SLOPE, **SMALL)
    (forgotten,) = session.ask(1)
    while asked := session.ask(5):
        session.tell(asked, [slope(candidate.x) for candidate in asked])
    assert [candidate.id for candidate in session.pending] == [forgotten.id] and not session.finished
    session.tell(forgotten.id, [0, 1], built=[0, 0, 0])
    assert session.finished and session.result().x[0].tolist() == [0, 0, 0]
    session.extend(evaluations=75)
    assert len(session.ask(5)) == 3


def test_a_mistake_leaves_the_session_as_it_was() -> None:
    variables = {"metal": Choice(["tin", "lead"]), "order": Permutation(3)}
    session = Session("nsga2", Problem(variables=variables, objectives=2))
    (candidate,) = session.ask(1)
    for who, answer, built, words in [
        (99, [1, 2], None, "never asked for"),
        (candidate, [1], None, "expected 2 numbers"),
        (candidate, [1, 2], {"metal": "gold", "order": [0, 1, 2]}, "one of"),
        (candidate, [1, 2], {"metal": "tin", "order": [0, 1, 1]}, "order"),
    ]:
        with pytest.raises(moeadsl.Error, match=words):
            session.tell(who, answer, built=built)  # type: ignore[arg-type]
    session.tell(candidate, [1, 2], built={"metal": "lead", "order": [2, 0, 1]})
    assert session.result().pick() == {"metal": "lead", "order[1]": 2, "order[2]": 0, "order[3]": 1, "f1": 1, "f2": 2}


def test_a_models_session_goes_on_from_its_folder() -> None:
    with Session(problem=SLOPE, out="lab", **SMALL) as session:
        first, *rest = session.ask()
        session.tell(first, slope(first.x))
    with Session.open("lab", SLOPE) as session:
        assert [candidate.id for candidate in session.pending] == [candidate.id for candidate in rest]
        while asked := session.ask():
            session.tell(asked, [slope(candidate.x) for candidate in asked])
        assert_same(session.result(), small())


def test_the_command_line_asks_and_python_tells() -> None:
    beam = REPOSITORY / "examples" / "welded-beam.mop"
    asked = pandas.read_csv(io.StringIO(command("ask", "lab", "--problem", beam, "--count", 3).stdout), dtype=str)
    with Session.open("lab") as session:
        assert [{"id": it.id, **it.point} for it in session.pending] == asked.map(float).to_dict("records")
        width = len(session.result().constraints)
        session.tell(session.pending[0], ([1.5, 2.5], [-1] * width))
        assert session.result().f.tolist() == [[1.5, 2.5]]
    assert ",1.5,2.5," in command("pick", "lab").stdout
