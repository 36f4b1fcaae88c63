//! Keeps very slow structures out of the search, by their form: a clock would make it unrepeatable.

use crate::pipeline::{Formula, Node, Pipeline, Signals, Value};
use crate::recipe::Plan;
use crate::stages::{Dimensions, Family, Given, control};

/// The most selections for each population's worth of children.
const SELECTIONS: f64 = 10.0;
/// The same for fitting models and finding clusters.
const FITS: f64 = 2.0;
/// A restart may make the population this many times as large.
const GROWTH: f64 = 4.0;
/// Beyond this, exact hypervolume contributions are slow.
const VOLUME_OBJECTIVES: usize = 4;

pub(super) fn is_quick(plan: &Plan) -> bool {
    let (dimensions, size) = (&plan.dimensions, plan.dimensions.population as f64);
    let number = |family, name| plan.pipeline.find(family).and_then(|node| least(node, name, dimensions));
    let count = number(Family::Offspring, control::COUNT.name).unwrap_or(size).max(1.0);
    let batch = number(Family::Steady, control::BATCH.name).unwrap_or(count).min(count);
    plan.pipeline.nodes().into_iter().all(|node| {
        let is_volume = node.descriptor.name == "hypervolume" && dimensions.objectives > VOLUME_OBJECTIVES;
        match node.family() {
            Family::Select => batch >= (size / SELECTIONS).floor() && !is_volume,
            Family::Archive => !is_volume,
            Family::Eda | Family::Partition => count * FITS >= size,
            Family::Restart => least(node, "most", dimensions).is_none_or(|most| most <= GROWTH * size),
            family => !family.is_surrogate(),
        }
    })
}

/// With any `steady` given batches that are large enough.
pub(super) fn hastened(mut pipeline: Pipeline, dimensions: &Dimensions) -> Pipeline {
    let enough = (dimensions.population as f64 / SELECTIONS).floor();
    pipeline.alter(&mut |node| {
        if node.family() == Family::Steady
            && least(node, control::BATCH.name, dimensions).is_some_and(|it| it < enough)
        {
            node.set(control::BATCH.name, Value::Formula(Formula::Number(enough)), &node.span.clone());
        }
    });
    pipeline
}

/// The lesser of a parameter's values at the two ends of a run.
fn least(node: &Node, name: &str, dimensions: &Dimensions) -> Option<f64> {
    let at = |progress| {
        let mut signals = Signals::first(dimensions);
        signals.now.progress = progress;
        match node.args(&signals).find(name)? {
            Given::Number(number) => Some(*number),
            _ => None,
        }
    };
    Some(at(0.0)?.min(at(1.0)?))
}
