//! The ZDT suite: f1 from the first variable, and f2 from f1 and a distance that is 1 on the front.

use std::f64::consts::PI;
use std::iter;

use super::curve::{Piece, by_parameter, falling};
use super::descriptor::{Argument, Descriptor, Preset};
use super::elementary::{exp, sin_pi};
use super::formula::{UNIT, cube, formula, power};
use super::scratch::Scratch;
use crate::numeric::domain::Shape;
use crate::numeric::simd::{sum, sum_by};
use crate::problems::Problem;

pub(super) const SOURCE: &str = "Zitzler, Deb and Thiele (2000), Evolutionary Computation 8(2)";
pub(super) const THIRTY: &[Argument] = &[Argument::variables(2, Preset::fixed(30))];
const TEN: &[Argument] = &[Argument::variables(2, Preset::fixed(10))];

pub(super) const PROBLEMS: &[Descriptor] = &[
    Descriptor {
        name: "zdt1",
        help: "A convex front",
        source: SOURCE,
        arguments: THIRTY,
        build: |sizes| zdt(cube(sizes.n, UNIT, 2, 0), linear_distance, convex),
    },
    Descriptor {
        name: "zdt2",
        help: "A concave front",
        source: SOURCE,
        arguments: THIRTY,
        build: |sizes| zdt(cube(sizes.n, UNIT, 2, 0), linear_distance, concave),
    },
    Descriptor {
        name: "zdt3",
        help: "A front in five pieces",
        source: SOURCE,
        arguments: THIRTY,
        build: |sizes| zdt(cube(sizes.n, UNIT, 2, 0), linear_distance, broken),
    },
    Descriptor {
        name: "zdt4",
        help: "A convex front behind many local ones",
        source: SOURCE,
        arguments: TEN,
        build: |sizes| {
            let bounds = iter::once(UNIT).chain(iter::repeat_n((-5.0, 5.0), sizes.n - 1));
            zdt(Shape::numbered(bounds, 2, 0), rastrigin_distance, convex)
        },
    },
    Descriptor {
        name: "zdt6",
        help: "A concave front, with solutions sparse near it and at one end",
        source: SOURCE,
        arguments: TEN,
        build: |sizes| zdt6(sizes.n),
    },
];

/// `distance` is the paper's g, of all the variables; `second` is f2, of f1 and g.
pub(super) fn zdt(
    shape: Shape,
    distance: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    second: impl Fn(f64, f64) -> f64 + Copy + Send + Sync + 'static,
) -> Box<dyn Problem> {
    formula(
        shape,
        #[inline(always)]
        move |x, f, _| f.copy_from_slice(&[x[0], second(x[0], distance(x))]),
        move |points| Some(front(second, UNIT, points)),
    )
}

pub(super) fn front(second: impl Fn(f64, f64) -> f64, span: Piece, points: usize) -> Vec<f64> {
    by_parameter(|f1| [f1, second(f1, 1.0)], &falling(|f1| second(f1, 1.0), span, 201), points)
}

fn zdt6(n: usize) -> Box<dyn Problem> {
    let first = |x1: f64| 1.0 - exp(-4.0 * x1) * power(sin_pi(6.0 * x1), 6);
    formula(
        cube(n, UNIT, 2, 0),
        #[inline(always)]
        move |x, f, _| {
            f[0] = first(x[0]);
            f[1] = concave(f[0], 1.0 + 9.0 * (sum(&x[1..]) / (n - 1) as f64).sqrt().sqrt());
        },
        // The slope of f1 is zero where tan(6 pi x1) = 9 pi.
        move |points| Some(front(concave, (first(libm::atan(9.0 * PI) / (6.0 * PI)), 1.0), points)),
    )
}

#[inline(always)]
pub(super) fn linear_distance(x: &[f64]) -> f64 {
    1.0 + 9.0 / (x.len() - 1) as f64 * sum(&x[1..])
}

#[inline(always)]
fn rastrigin_distance(x: &[f64]) -> f64 {
    let waves = Scratch::of(x[1..].iter().map(|x| 4.0 * x)).cos_pi();
    1.0 + sum_by(&x[1..], &waves, |x, wave| x * x + 10.0 * (1.0 - wave))
}

#[inline(always)]
pub(super) fn convex(f1: f64, distance: f64) -> f64 {
    distance - (f1 * distance).sqrt()
}

#[inline(always)]
pub(super) fn concave(f1: f64, distance: f64) -> f64 {
    distance - f1 * f1 / distance
}

#[inline(always)]
pub(super) fn broken(f1: f64, distance: f64) -> f64 {
    convex(f1, distance) - f1 * sin_pi(10.0 * f1)
}
