//! Tests of the whole catalogue.

mod elementary;
mod fronts;
mod page;
mod specs;
mod suites;
mod values;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Entry, discrete, load};
use crate::numeric::matrix::Matrix;
use crate::problems::{Batch, Problem};
use crate::text::source::Span;

/// The problems whose variables fill a box. The others have tests of their own.
fn catalogue() -> Vec<Entry> {
    let is_box = |entry: &Entry| discrete::PROBLEMS.iter().all(|it| it.name != entry.name);
    super::catalogue().into_iter().filter(is_box).collect()
}

pub(super) fn problem(spec: &str) -> Box<dyn Problem> {
    load(&Span::new("--problem", spec)).unwrap().problem
}

fn seeded() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

/// One point's objectives and constraints.
pub(super) fn evaluate(problem: &dyn Problem, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let shape = problem.shape();
    assert_eq!(x.len(), shape.variables.len());
    let (mut f, mut g) = (vec![f64::NAN; shape.objectives.len()], vec![f64::NAN; shape.constraints.len()]);
    problem.evaluate(Batch { shape, x, f: &mut f, g: &mut g }).unwrap();
    (f, g)
}

fn front(problem: &dyn Problem, points: usize) -> Option<Matrix> {
    Some(Matrix::from_values(problem.shape().objectives.len(), problem.front(points)?))
}

/// Each variable at the share of its range that `share` gives.
fn point(problem: &dyn Problem, mut share: impl FnMut() -> f64) -> Vec<f64> {
    let variables = problem.shape().variables.iter();
    variables.map(|x| (x.lower + share() * (x.upper - x.lower)).min(x.upper)).collect()
}

fn random_point(problem: &dyn Problem, random: &mut Xoshiro256PlusPlus) -> Vec<f64> {
    point(problem, || random.random())
}

/// Every problem by default, with as few variables as it takes, and with other numbers of objectives.
fn specs() -> Vec<String> {
    let mut specs = Vec::new();
    for entry in catalogue() {
        specs.push(entry.name.to_owned());
        specs.push(smallest(entry.name, ""));
        if let Some(least) = least_objectives(&entry) {
            specs.extend([least, 5, 10].map(|m| format!("{}(m={m})", entry.name)));
        }
    }
    specs.dedup();
    specs
}

/// `None` if the problem's number of objectives is fixed.
fn least_objectives(entry: &Entry) -> Option<usize> {
    entry.arguments.iter().find(|argument| argument.name == "m").map(|argument| argument.min)
}

fn smallest(name: &str, others: &str) -> String {
    let mut sized = (1..40).map(|n| format!("{name}({others}n={n})"));
    sized.find(|spec| load(&Span::new("--problem", spec)).is_ok()).unwrap_or(name.to_owned())
}
