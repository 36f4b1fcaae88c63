//! The descriptors of what the engine carries out itself: the combinators and `offspring`.

use super::{Build, Descriptor, Family, Kind, Param};
use crate::limits::POPULATION;

pub(super) static VARIANTS: &[&Descriptor] = &[&OFFSPRING, &MIX, &SWITCH, &STEADY];

static OFFSPRING: Descriptor = Descriptor {
    family: Family::Offspring,
    name: "offspring",
    help: "Sets how many children a generation makes; without it, as many as the population",
    source: "",
    example: "offspring(count=N/2) |> de(rand1) |> select(nsga2)",
    params: &[COUNT],
    needs: &[],
    build: Build::Control,
};
pub(crate) const COUNT: Param =
    Param::real("count", 0.0..=POPULATION as f64, "N", "number of children, rounded and at least 1")
        .usually(10.0..=100.0);

static MIX: Descriptor = Descriptor {
    family: Family::Mix,
    name: "mix",
    help: "Sends each child down one of two or more branches, at random",
    source: "",
    example: "mix(eda: histogram, de: rand1 CR=0.3, ratio=anneal(0.9, 0.2, 0.95)) |> select(nsga2)",
    params: &[RATIO, WEIGHTS, FLOOR, MEMORY, CREDIT, EXPLORE, HORIZON],
    needs: &[],
    build: Build::Control,
};
pub(crate) const RATIO: Param = Param::real(
    "ratio",
    0.0..=1.0,
    "equal",
    "chance of the first of two branches; `adaptive` follows each branch's recent success, and `bandit` takes the branch whose credit has the highest upper confidence bound",
)
.or(&["equal", "adaptive", "bandit"]);
pub(crate) const WEIGHTS: Param =
    Param::list("weights", 0.0..=f64::INFINITY, "equal", "relative chance of each branch").or(&["equal"]);
pub(crate) const FLOOR: Param =
    Param::real("floor", 0.0..=0.5, "0.05", "least share of a branch under `ratio=adaptive`")
        .usually(0.01..=0.2);
pub(crate) const MEMORY: Param = Param::real(
    "memory",
    0.0..=1.0,
    "0.8",
    "part of its record that a branch keeps each generation, under `ratio=adaptive`",
)
.usually(0.5..=0.95);
pub(crate) const CREDIT: Param = Param::choice(
    "credit",
    &["survival", "archive", "improvement"],
    "reward for a child under `ratio=adaptive` or `bandit`: 1 if it is selected; 1 if it enters the archive; or the parts by which it lowers the values of the members that it replaces, each 1 unless the selector is `moead`",
);
pub(crate) const EXPLORE: Param = Param::real(
    "explore",
    0.0..=1e6,
    "5",
    "weight of the confidence bound beside the share of credit, under `ratio=bandit`",
)
.usually(0.1..=10.0);
pub(crate) const HORIZON: Param = Param::whole(
    "horizon",
    1..=POPULATION as u32,
    "max(N/2, 20)",
    "number of recent children that count, under `ratio=bandit`",
)
.usually(20.0..=500.0);

static SWITCH: Descriptor = Descriptor {
    family: Family::Switch,
    name: "switch",
    help: "`switch(condition, a, b)` takes `a` where the condition holds and `b` elsewhere, cluster by cluster. If the condition is fixed for the run, `b` may be left out",
    source: "",
    example: "switch(progress < 0.3, eda(histogram), de(rand1)) |> select(nsga2)",
    params: &[CONDITION],
    needs: &[],
    build: Build::Control,
};
pub(crate) const CONDITION: Param = Param {
    kind: Kind::Condition,
    ..Param::real(
        "condition",
        f64::NEG_INFINITY..=f64::INFINITY,
        "progress < 0.5",
        "test that chooses the first branch",
    )
};

static STEADY: Descriptor = Descriptor {
    family: Family::Steady,
    name: "steady",
    help: "Its body makes, evaluates and places one child, or one batch, at a time",
    source: "",
    example: "steady(de(rand1) |> select(nsga2), batch=4)",
    params: &[BATCH, ORDER],
    needs: &[],
    build: Build::Control,
};
pub(crate) const BATCH: Param =
    Param::whole("batch", 1..=POPULATION as u32, "1", "number of children made and evaluated together")
        .usually(1.0..=50.0);
pub(crate) const ORDER: Param = Param::choice(
    "order",
    &["fixed", "random"],
    "order in which the members take their turn as a child's target",
);
