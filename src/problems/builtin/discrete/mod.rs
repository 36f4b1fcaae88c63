//! Problems on bits and permutations. A seed picks one instance of a family.

mod knapsack;
mod landscape;
#[cfg(test)]
mod tests;
mod tour;
mod traps;

use std::sync::OnceLock;

use super::descriptor::{Argument, Descriptor, Preset, Sizes};
use super::formula::formula;
use crate::numeric::domain::Shape;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Ranker, lexicographic, well_spread};
use crate::numeric::random::{Key, Stream};
use crate::problems::{Capacity, Problem};

pub(super) const PROBLEMS: &[Descriptor] =
    &[traps::ZDT5, traps::TRAPS, knapsack::KNAPSACK, landscape::NK, tour::TOUR];

const SEED: Argument =
    Argument::new("seed", "the number of the instance", (0, u32::MAX as usize), Preset::fixed(1));

/// What a problem file would give away of the same constraints.
pub(super) fn capacities(descriptor: &Descriptor, sizes: Sizes) -> Vec<Capacity> {
    (descriptor.name == knapsack::KNAPSACK.name).then(|| knapsack::capacity(sizes)).into_iter().collect()
}

fn stream(sizes: Sizes) -> Stream {
    Key::new(sizes.seed as u64).stream()
}

/// Bits `x1..`, and maximised objectives `f1..`.
fn maximised_bits(bits: usize, objectives: usize) -> Shape {
    let shape = (1..=bits).fold(Shape::new(), |shape, i| shape.boolean(format!("x{i}")));
    (1..=objectives).fold(shape, |shape, i| shape.maximize(format!("f{i}")))
}

/// A problem whose front, if it has `candidates`, is the best of those. It is worked out when first asked for.
fn finite(
    shape: Shape,
    values: impl Fn(&[f64], &mut [f64], &mut [f64]) + Send + Sync + 'static,
    candidates: Option<impl Fn() -> Vec<f64> + Send + Sync + 'static>,
) -> Box<dyn Problem> {
    let (senses, whole) = (Shape { objectives: shape.objectives.clone(), ..Shape::new() }, OnceLock::new());
    formula(shape, values, move |points| {
        let candidates = candidates.as_ref()?;
        if points == 0 {
            return Some(Vec::new());
        }
        let whole: &Matrix = whole.get_or_init(|| best_of(candidates(), &senses));
        let mut rows =
            if points < whole.len() { well_spread(whole, points) } else { (0..whole.len() as u32).collect() };
        rows.sort_unstable();
        let mut values: Vec<f64> =
            rows.into_iter().flat_map(|row| whole.row(row as usize)).copied().collect();
        senses.flip_maximised(&mut values);
        Some(values)
    })
}

/// The distinct non-dominated points, minimised and in order.
fn best_of(mut values: Vec<f64>, senses: &Shape) -> Matrix {
    senses.flip_maximised(&mut values);
    let all = Matrix::from_values(senses.objectives.len(), values);
    let mut rows: Vec<&[f64]> =
        Ranker::default().non_dominated(&all).iter().map(|&row| all.row(row as usize)).collect();
    rows.sort_unstable_by(|a, b| lexicographic(a, b));
    rows.dedup();
    Matrix::from_rows(all.cols(), rows)
}
