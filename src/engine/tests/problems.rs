//! Awkward problems, which also watch what they are asked to evaluate.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::run;
use crate::engine::Front;
use crate::numeric::domain::{Shape, Space};
use crate::numeric::pareto::dominates;
use crate::recipe::{Plan, Recipe};
use crate::stages::Kinds;
use crate::text::error::Result;

#[derive(Clone)]
pub(super) struct Case {
    pub(super) name: &'static str,
    shape: Shape,
    evaluate: fn(&[f64], &mut [f64], &mut [f64]),
}

fn unit(variables: usize, objectives: usize, constraints: usize) -> Shape {
    Shape::numbered(vec![(0.0, 1.0); variables], objectives, constraints)
}

/// Each objective is the squared distance from a point of the diagonal.
fn bowls(x: &[f64], f: &mut [f64], _: &mut [f64]) {
    let last = f.len() as f64;
    for (objective, f) in f.iter_mut().enumerate() {
        *f = x.iter().map(|x| (x - objective as f64 / last).powi(2)).sum();
    }
}

pub(super) fn cases() -> Vec<Case> {
    let two = |shape: Shape| shape.minimize("a").maximize("b");
    let case = |name, shape, evaluate| Case { name, shape, evaluate };
    vec![
        case("plain", unit(4, 2, 0), bowls),
        case("one variable", unit(1, 2, 0), bowls),
        case("one objective", unit(3, 1, 0), bowls),
        case("more objectives than variables", unit(2, 5, 0), bowls),
        case(
            "a fixed variable",
            two(Shape::new().real("x", -1.0, 1.0).real("fixed", 0.3, 0.3).real("y", 0.0, 2.0)),
            bowls,
        ),
        case("identical members", two(Shape::new().real("x", 2.0, 2.0).integer("k", 7, 7)), bowls),
        case(
            "a space smaller than the population",
            two(Shape::new().integer("i", 0, 1).integer("j", -1, 1)),
            bowls,
        ),
        case(
            "bounds of every width",
            two(Shape::new().real("x", 1.0, 1.0 + 1e-12).real("y", -1e12, 1e12).integer("k", 0, 1 << 40)),
            bowls,
        ),
        case("a constant objective", unit(3, 3, 0), |x, f, _| {
            f.copy_from_slice(&[x[0], 7.0, 1.0 - x[0] + x[1]])
        }),
        case("all objectives constant", unit(3, 2, 0), |_, f, _| f.fill(0.0)),
        case("huge and tiny objectives", unit(3, 3, 0), |x, f, _| {
            f.copy_from_slice(&[1.7e308 * (2.0 * x[0] - 1.0), -1e-300 * x[0], x[1]])
        }),
        case("constraints", unit(3, 2, 2), |x, f, g| {
            bowls(x, f, &mut []);
            g.copy_from_slice(&[0.7 - x[0], x[1] - x[2]]);
        }),
        case("nothing feasible", unit(3, 2, 1), |x, f, g| {
            bowls(x, f, &mut []);
            g[0] = 1.0 + x.iter().map(|x| (x - 0.8).abs()).sum::<f64>();
        }),
        case("failures", unit(3, 2, 1), |x, f, g| {
            bowls(x, f, &mut []);
            g[0] = if x[1] < 0.2 { f64::NAN } else { -1.0 };
            f[0] = if x[0] < 0.3 {
                f64::NEG_INFINITY
            } else if x[2] > 0.7 {
                f64::NAN
            } else {
                f[0]
            };
        }),
        case("nothing but failures", unit(2, 2, 0), |_, f, _| f.fill(f64::NAN)),
    ]
}

/// Those with variables that are not numbers.
pub(super) fn discrete_cases() -> Vec<Case> {
    let bits = |shape: Shape| shape.boolean("a1").boolean("a2").boolean("a3").integer("a4", 0, 1);
    let words = |shape: Shape| shape.choice("w", ["x", "y", "z"]).choice("v", ["on", "off"]);
    let orders = |shape: Shape| shape.permutation("p", 6).permutation("q", 2).permutation("r", 1);
    let numbers =
        Shape::new().real("y", -1.0, 1.0).permutation("s", 3).integer("k", 0, 9).log_real("l", 0.1, 9.0);
    let case =
        |name, shape: Shape| Case { name, shape: shape.minimize("a").maximize("b"), evaluate: weighed };
    vec![
        case("bits", bits(Shape::new())),
        case("words", words(Shape::new())),
        case("orders", orders(Shape::new())),
        case("every kind", orders(words(bits(numbers)).when(|x| x[0] > 0.0))),
    ]
}

fn weighed(x: &[f64], f: &mut [f64], _: &mut [f64]) {
    for (f, period) in f.iter_mut().zip([5, 7]) {
        *f = x.iter().zip(1..).map(|(x, place)| x * f64::from(1 + 3 * place % period)).sum();
    }
}

impl Case {
    /// Of its variables.
    pub(super) fn kinds(&self) -> Kinds {
        Kinds::in_space(&Space::new(&self.shape))
    }

    pub(super) fn named(name: &str) -> Self {
        cases().into_iter().find(|case| case.name == name).unwrap()
    }

    /// The plan, and a count of its evaluations, each of which must be inside the bounds.
    pub(super) fn check(&self, recipe: &Recipe) -> Result<(Plan, Arc<AtomicU64>)> {
        let (calls, Self { name, shape, evaluate }) = (Arc::new(AtomicU64::new(0)), self.clone());
        let counter = calls.clone();
        let mut plan = recipe.check_with(shape.clone().evaluated_by(move |x, f, g| {
            counter.fetch_add(1, Ordering::Relaxed);
            assert!(shape.holds(x), "{x:?} is no design with {name}");
            evaluate(x, f, g);
        }))?;
        plan.problem.name = name.to_owned();
        Ok((plan, calls))
    }

    /// Runs `recipe` for exactly `budget` evaluations, and holds its front against the definition of one.
    pub(super) fn run(&self, recipe: &Recipe, budget: u64) -> Result<Front> {
        let (plan, calls) = self.check(&recipe.clone().evaluations(budget))?;
        let mut engine = run(&plan);
        let place = format!("{} with {}, population {}", plan.pipeline(), self.name, recipe.population);
        assert_eq!((calls.load(Ordering::Relaxed), engine.evaluations()), (budget, budget), "{place}");
        let front = engine.front();
        let members = &front.members;
        assert_eq!(members.is_empty(), engine.failed() == budget, "{place}");
        for row in 0..members.len() {
            let (mut f, mut g) = (vec![0.0; members.f.cols()], vec![0.0; members.g.cols()]);
            (self.evaluate)(members.x.row(row), &mut f, &mut g);
            self.shape.flip_maximised(&mut f);
            assert!(
                f == members.f.row(row) && g == members.g.row(row) && f.iter().all(|f| f.is_finite()),
                "{place}"
            );
            assert_eq!(g.iter().all(|&g| g <= 0.0), front.is_feasible(), "{place}");
            assert!(!front.is_feasible() || !members.f.rows().any(|other| dominates(other, &f)), "{place}");
        }
        Ok(front)
    }
}
