//! The least point of a convex quadratic under linear inequalities, by the dual active-set method of Goldfarb
//! and Idnani (1983), Mathematical Programming 27. Each change of the active set takes O(n^2).

use std::ops::Range;

use super::factor::Factor;
use super::matrix::Matrix;
use super::simd::{add_scaled, dot};

/// A limit holds within this distance.
const CLOSE: f64 = 1e-14;
/// A limit follows from the active ones if less than this part of its squared length lies outside their span.
const DEPENDENT: f64 = 1e-22;

/// Limits on a step `d`, each `slopes · d <= room`. Its storage is reused.
#[derive(Default)]
pub(crate) struct Quadratic {
    slopes: Vec<(usize, f64)>,
    limits: Vec<Limit>,
    active: Vec<usize>,
    /// Orthonormal under the Hessian. The first rows go with the active limits, and the rest keep to them.
    basis: Matrix,
    /// A row for each active limit: its slopes on the basis, which are zero past the row's own number.
    triangle: Matrix,
}

struct Limit {
    slopes: Range<usize>,
    length: f64,
    room: f64,
    multiplier: f64,
    /// Whether it is active, or was found to add nothing to those that are.
    is_settled: bool,
}

impl Quadratic {
    pub(crate) fn clear(&mut self) {
        self.slopes.clear();
        self.limits.clear();
    }

    /// Adds a limit that `d = 0` meets, drawn in by the distance `margin` as far as that stays so. Gives its number.
    pub(crate) fn add(
        &mut self,
        slopes: impl IntoIterator<Item = (usize, f64)>,
        room: f64,
        margin: f64,
    ) -> usize {
        let start = self.slopes.len();
        self.slopes.extend(slopes);
        let length = self.slopes[start..].iter().map(|(_, slope)| slope * slope).sum::<f64>().sqrt();
        let (slopes, room) = (start..self.slopes.len(), (room - margin * length).max(0.0));
        let is_settled = !(length > 0.0 && length.is_finite());
        self.limits.push(Limit { slopes, length, room, multiplier: 0.0, is_settled });
        self.limits.len() - 1
    }

    /// How fast the least value would fall with more room in this limit.
    pub(crate) fn multiplier(&self, limit: usize) -> f64 {
        self.limits[limit].multiplier
    }

    /// The product of a limit's slopes with `vector`.
    pub(crate) fn along(&self, limit: usize, vector: &[f64]) -> f64 {
        self.slopes[self.limits[limit].slopes.clone()].iter().map(|&(side, slope)| slope * vector[side]).sum()
    }

    /// The `d` with the least `gradient · d + d' H d / 2`, given the factor of `H`. `None` if rounding makes it cycle.
    pub(crate) fn solve(&mut self, hessian: &Factor, gradient: &[f64]) -> Option<Vec<f64>> {
        let size = gradient.len();
        let mut step = vec![0.0; size];
        self.basis.reset(size, size);
        for (place, row) in self.basis.rows_mut().enumerate() {
            row[place] = 1.0;
            hessian.solve_transposed(row);
            add_scaled(&mut step, -dot(row, gradient), row);
        }
        self.triangle.reset(size, size);
        self.active.clear();
        for _ in 0..20 + 10 * size {
            let open = (0..self.limits.len()).filter(|&limit| !self.limits[limit].is_settled);
            let distances = open.map(|limit| (limit, self.excess(limit, &step) / self.limits[limit].length));
            match distances.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((limit, distance)) if distance > CLOSE => self.enforce(limit, &mut step),
                _ => return step.iter().all(|part| part.is_finite()).then_some(step),
            }
        }
        None
    }

    fn excess(&self, limit: usize, step: &[f64]) -> f64 {
        self.along(limit, step) - self.limits[limit].room
    }

    /// Raises a broken limit's multiplier until it holds, and lets go of each active one whose own falls to zero.
    fn enforce(&mut self, limit: usize, step: &mut [f64]) {
        self.limits[limit].is_settled = true;
        loop {
            let count = self.active.len();
            let mut slopes: Vec<f64> = self.basis.rows().map(|row| self.along(limit, row)).collect();
            let mut falls = slopes[..count].to_vec();
            for place in (0..count).rev() {
                falls[place] /= self.triangle.row(place)[place];
                let fall = falls[place];
                add_scaled(&mut falls[..place], -fall, &self.triangle.row(place)[..place]);
            }
            let free = dot(&slopes[count..], &slopes[count..]);
            let is_free = free > DEPENDENT * dot(&slopes, &slopes);
            let whole = if is_free { self.excess(limit, step).max(0.0) / free } else { f64::INFINITY };
            let falling = (0..count).filter(|&place| falls[place] > 0.0);
            let first_to_go = falling
                .map(|place| (place, self.limits[self.active[place]].multiplier / falls[place]))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .filter(|&(_, rise)| rise < whole);
            let rise = first_to_go.map_or(whole, |(_, rise)| rise);
            if !rise.is_finite() {
                return;
            }
            for place in (count..slopes.len()).filter(|_| is_free) {
                add_scaled(step, -rise * slopes[place], self.basis.row(place));
            }
            for (&active, fall) in self.active.iter().zip(falls) {
                self.limits[active].multiplier = (self.limits[active].multiplier - rise * fall).max(0.0);
            }
            self.limits[limit].multiplier += rise;
            match first_to_go {
                Some((place, _)) => self.release(place),
                None => return self.activate(limit, &mut slopes),
            }
        }
    }

    fn activate(&mut self, limit: usize, slopes: &mut [f64]) {
        let count = self.active.len();
        for place in (count..slopes.len() - 1).rev() {
            if let Some(turn) = Turn::zeroing(slopes[place], slopes[place + 1]) {
                turn.entries(slopes, place);
                turn.rows(&mut self.basis, place);
            }
        }
        self.triangle.row_mut(count).copy_from_slice(slopes);
        self.active.push(limit);
    }

    fn release(&mut self, place: usize) {
        let limit = &mut self.limits[self.active.remove(place)];
        (limit.multiplier, limit.is_settled) = (0.0, false);
        let count = self.active.len();
        (place..count).for_each(|later| self.triangle.copy_row(later + 1, later));
        for place in place..count {
            let row = self.triangle.row(place);
            let Some(turn) = Turn::zeroing(row[place], row[place + 1]) else { continue };
            (place..count).for_each(|later| turn.entries(self.triangle.row_mut(later), place));
            turn.rows(&mut self.basis, place);
        }
    }
}

/// A Givens rotation of two neighbours.
struct Turn {
    cosine: f64,
    sine: f64,
}

impl Turn {
    /// The one that leaves `second` zero, unless it is.
    fn zeroing(first: f64, second: f64) -> Option<Self> {
        let length = (first * first + second * second).sqrt();
        (second != 0.0 && length > 0.0).then(|| Self { cosine: first / length, sine: second / length })
    }

    fn of(&self, first: f64, second: f64) -> (f64, f64) {
        (self.cosine * first + self.sine * second, self.cosine * second - self.sine * first)
    }

    fn entries(&self, values: &mut [f64], place: usize) {
        (values[place], values[place + 1]) = self.of(values[place], values[place + 1]);
    }

    fn rows(&self, matrix: &mut Matrix, place: usize) {
        let width = matrix.cols();
        let (upper, lower) = matrix.values_mut()[place * width..][..2 * width].split_at_mut(width);
        upper.iter_mut().zip(lower).for_each(|(upper, lower)| (*upper, *lower) = self.of(*upper, *lower));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Key;

    /// For a convex problem, the conditions of Karush, Kuhn and Tucker prove the answer.
    #[test]
    fn each_answer_meets_the_conditions_of_optimality_also_where_limits_repeat_or_leave_no_room() {
        let (mut rng, mut quadratic) = (Key::new(1).stream(), Quadratic::default());
        for case in 0..300 {
            let size = 1 + case % 9;
            let mut draw = || (0..size).map(|_| rng.between(-3.0, 3.0)).collect::<Vec<f64>>();
            let roots: Vec<_> = (0..size).map(|_| draw()).collect();
            let entry = |at: usize| {
                dot(&roots[at / size], &roots[at % size]) + 0.01 * f64::from(at / size == at % size)
            };
            let (hessian, gradient) = ((0..size * size).map(entry).collect::<Vec<_>>(), draw());
            let mut limits: Vec<_> = (0..1 + case % 17).map(|_| (draw(), draw()[0].max(0.0))).collect();
            limits.extend([limits[0].clone(), (limits[0].0.iter().map(|slope| -slope).collect(), 0.0)]);
            quadratic.clear();
            limits
                .iter()
                .for_each(|(slopes, room)| _ = quadratic.add(slopes.iter().copied().enumerate(), *room, 0.0));

            let step = quadratic.solve(&Factor::of(size, &hessian).unwrap(), &gradient).unwrap();
            let mut balance: Vec<f64> =
                hessian.chunks(size).zip(&gradient).map(|(row, it)| it + dot(row, &step)).collect();
            for (limit, (slopes, room)) in limits.iter().enumerate() {
                let (multiplier, slack) = (quadratic.multiplier(limit), room - dot(slopes, &step));
                assert!(
                    multiplier >= 0.0 && slack > -1e-9 && (multiplier * slack).abs() < 1e-7,
                    "{case}: {multiplier} {slack}"
                );
                add_scaled(&mut balance, multiplier, slopes);
            }
            assert!(balance.iter().all(|left| left.abs() < 1e-7), "{case}: {balance:?}");
        }
    }
}
