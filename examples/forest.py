"""A random forest's error on handwritten digits, against its size."""

import math
from typing import Any

from sklearn.datasets import load_digits
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import train_test_split

import moeadsl
from moeadsl import Bool, Choice, Int, Real

train_x, test_x, train_y, test_y = train_test_split(*load_digits(return_X_y=True), test_size=0.4, random_state=0)


def forest(settings: dict[str, Any]) -> tuple[float, float]:
    model = RandomForestClassifier(**settings, random_state=0).fit(train_x, train_y)
    nodes = sum(tree.tree_.node_count for tree in model.estimators_)
    return 1 - model.score(test_x, test_y), math.log10(nodes)


problem = moeadsl.Problem(
    forest,
    variables={
        "n_estimators": Int(1, 64, log=True),
        "max_leaf_nodes": Int(4, 256, log=True),
        "min_samples_leaf": Int(1, 32, log=True),
        "max_features": Real(0.02, 1, log=True),
        "criterion": Choice(["gini", "entropy"]),
        "bootstrap": Bool(),
    },
    objectives=["error", "log_nodes"],
    costly=True,
)

if __name__ == "__main__":
    result = moeadsl.run(problem=problem, evaluations=80)
    print(result)
    print(result.pick(where="error<=0.1", weights=[0, 1]))
