//! What is kept up to date of the history, so that no suggestion reads all of it.
//!
//! Invariant: it follows from the history alone, so a resumed run builds the same.

use std::collections::HashSet;

use crate::numeric::domain::Space;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{bounds, dominates};
use crate::numeric::random::{Key, Stream};
use crate::numeric::simd::{squared_distance, vectorised};
use crate::stages::Members;

/// Of the points that are off the front, only so many of the latest are looked at.
const RECENT: usize = 2000;

#[derive(Default)]
pub(super) struct Record {
    /// Each point as [`snap`] leaves it.
    pub(super) x: Matrix,
    prints: HashSet<u64>,
    /// The feasible points that none dominates or repeats.
    pub(super) front: Vec<u32>,
    least_violating: usize,
}

/// Moves `x` to the one place of the cube that stands for its design.
pub(super) fn snap(space: &Space, x: &mut [f64], design: &mut Vec<f64>) {
    design.resize(space.variables(), 0.0);
    space.decode(x, design);
    space.encode(design, x);
    x.iter_mut().for_each(|x| *x = x.clamp(0.0, 1.0));
}

/// The same for points that differ only by rounding.
pub(super) fn print(x: &[f64]) -> u64 {
    x.iter().fold(Key::new(0), |key, x| key.with((x * 1e11 + 0.5) as u64)).stream().bits()
}

impl Record {
    pub(super) fn catch_up(&mut self, history: &Members, space: &Space) {
        if self.x.is_empty() {
            self.x = Matrix::new(history.x.cols());
        }
        let mut design = Vec::new();
        for point in self.x.len()..history.len() {
            self.x.push(history.x.row(point));
            snap(space, self.x.row_mut(point), &mut design);
            self.prints.insert(print(self.x.row(point)));
            if history.violation[point] < history.violation[self.least_violating] {
                self.least_violating = point;
            }
            let (f, of) = (history.f.row(point), |other: &u32| history.f.row(*other as usize));
            let covers = |other: &u32| of(other).iter().zip(f).all(|(other, own)| other <= own);
            if history.violation[point] == 0.0 && !self.front.iter().any(covers) {
                self.front.retain(|other| !dominates(f, of(other)));
                self.front.push(point as u32);
            }
        }
    }

    pub(super) fn has(&self, print: u64) -> bool {
        self.prints.contains(&print)
    }

    /// A point to search near: one of the front, by the part of the hypervolume that lies behind it.
    pub(super) fn focus(&self, history: &Members, rng: &mut Stream) -> usize {
        let of = |point: u32| history.f.row(point as usize);
        let (ideal, nadir) = bounds(history.f.cols(), self.front.iter().map(|&point| of(point)));
        let mut direction = vec![0.0; ideal.len()];
        rng.fill_normal(&mut direction);
        let reach = |point: u32| {
            let sides = of(point).iter().zip(ideal.iter().zip(&nadir)).zip(&direction);
            let reaches =
                sides.map(|((f, (low, high)), part)| ((high - f) / (high - low) + 0.05) / part.abs());
            reaches.fold(f64::INFINITY, f64::min)
        };
        let reaches = self.front.iter().map(|&point| (reach(point), point as usize));
        reaches.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(self.least_violating, |best| best.1)
    }

    /// At most `most` points, in the order of the history: those nearest to any of `centres`.
    pub(super) fn neighbours(&self, centres: &Matrix, most: usize) -> Vec<u32> {
        let count = self.x.len() as u32;
        if self.x.len() <= most {
            return (0..count).collect();
        }
        let oldest = count.saturating_sub(RECENT.max(most) as u32);
        let points = self.front.iter().copied().take_while(|&point| point < oldest).chain(oldest..count);
        let mut near: Vec<(u64, u32)> = points.map(|point| (u64::MAX, point)).collect();
        vectorised(
            #[inline(always)]
            || {
                for centre in centres.rows() {
                    for (least, point) in &mut near {
                        *least =
                            (*least).min(squared_distance(centre, self.x.row(*point as usize)).to_bits());
                    }
                }
            },
        );
        near.select_nth_unstable(most - 1);
        let mut nearest: Vec<u32> = near[..most].iter().map(|near| near.1).collect();
        nearest.sort_unstable();
        nearest
    }
}
