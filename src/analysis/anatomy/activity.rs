//! Which constraints hold a design back.
//!
//! A constraint's own value cannot say: a slack of 20 is much or little as the units have it.

use crate::numeric::domain::{Side, Space};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Key;
use crate::problems::{Batch, Problem};

/// How far a probe lies from its design, as a part of each real variable's range.
pub(crate) const NEARBY: f64 = 0.005;
/// Without probes, a slack counts as none if it is this part of the constraint's usual size.
pub(crate) const SMALL_SLACK: f64 = 0.01;
/// Each is tried forwards and backwards.
const DIRECTIONS: usize = 8;
/// The most numbers that all probes may hold.
const PROBED_CELLS: usize = 20_000_000;

/// For each constraint and design, whether the one is active at the other.
pub(crate) struct Activity(pub(crate) Vec<Vec<bool>>);

impl Activity {
    /// Active where a design nearby breaks it. `None` if that would take too long, or the problem fails.
    pub(crate) fn by_probing(problem: &dyn Problem, designs: &Matrix) -> Option<Self> {
        let (shape, probes) = (problem.shape(), 2 * DIRECTIONS);
        if designs.len() * probes * shape.columns().count() > PROBED_CELLS {
            return None;
        }
        let (space, mut rng) = (Space::new(shape), Key::new(0).stream());
        let discrete: Vec<usize> =
            (0..space.sides()).filter(|&side| space.kinds()[side] != Side::Real).collect();
        let [mut x, mut f, mut g] = [designs.cols(), shape.objectives.len(), shape.constraints.len()]
            .map(|cols| Matrix::zeros(probes, cols));
        let (mut unit, mut step) = (vec![0.0; space.sides()], vec![0.0; space.sides()]);
        let mut active = vec![Vec::new(); g.cols()];
        for design in designs.rows() {
            space.encode(design, &mut unit);
            for (probe, point) in x.rows_mut().enumerate() {
                if probe % 2 == 0 {
                    step.iter_mut().for_each(|it| *it = if rng.chance(0.5) { NEARBY } else { -NEARBY });
                    discrete.iter().for_each(|&side| step[side] = 0.0);
                    if let Some(&side) = discrete.get(rng.below(discrete.len().max(1))) {
                        step[side] =
                            1.0 / space.kinds()[side].levels().unwrap_or(discrete.len() as u64) as f64;
                    }
                }
                step.iter_mut().for_each(|it| *it = -*it);
                let moved: Vec<f64> =
                    unit.iter().zip(&step).map(|(at, by)| (at + by).clamp(0.0, 1.0)).collect();
                space.decode(&moved, point);
            }
            problem.evaluate(Batch { shape, x: x.values(), f: f.values_mut(), g: g.values_mut() }).ok()?;
            active.iter_mut().enumerate().for_each(|(at, own)| own.push(g.rows().any(|row| row[at] > 0.0)));
        }
        Some(Self(active))
    }

    /// Active where the value in `front` is small beside the median size of those in `sample`.
    pub(crate) fn by_slack(front: &Matrix, sample: &Matrix) -> Self {
        let active = |at: usize| {
            let mut sizes: Vec<f64> =
                sample.rows().map(|row| row[at].abs()).filter(|it| it.is_finite()).collect();
            sizes.sort_by(f64::total_cmp);
            let usual = sizes.get(sizes.len() / 2).copied().unwrap_or(0.0);
            front.rows().map(|row| -row[at] <= SMALL_SLACK * usual).collect()
        };
        Self((0..front.cols()).map(active).collect())
    }
}
