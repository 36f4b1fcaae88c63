"""The docs' examples run."""

import re

import pytest
from models import REPOSITORY


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/guides/from-python.md"])
def test_a_pages_examples_run_in_order(page: str) -> None:
    blocks = re.findall(
        r"^```python\n(.*?)^```", (REPOSITORY / page).read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )
    assert blocks
    exec(compile("".join(blocks), page, "exec"), {"__name__": "example"})  # noqa: S102


def test_the_guides_problem_is_the_one_that_is_measured() -> None:
    script = (REPOSITORY / "examples/forest.py").read_text(encoding="utf-8")
    shared = script[script.index("    model = ") : script.index("\nif __name__")]
    assert shared in (REPOSITORY / "docs/guides/from-python.md").read_text(encoding="utf-8")
