//! The indicators that compare a set with a front. Neither may be empty, except for coverage.

use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Gap, Nearest, lexicographic};
use crate::numeric::simd::{squared_distance, sum};

/// The mean, over `queries`, of the gap to the nearest of `members`.
pub(super) fn mean_gap(queries: &Matrix, members: &Nearest, gap: Gap) -> f64 {
    let (gaps, count) = (members.gaps(queries, gap), queries.len() as f64);
    Some(sum(&gaps) / count)
        .filter(|mean| mean.is_finite())
        .unwrap_or_else(|| gaps.iter().map(|gap| gap / count).sum())
}

/// The additive epsilon indicator (Zitzler et al. 2003).
pub(super) fn epsilon(set: &Matrix, front: &Matrix) -> f64 {
    Nearest::new(set).gaps(front, Gap::Shift).into_iter().fold(f64::NEG_INFINITY, f64::max) + 0.0
}

/// The share of `b` that some point of `a` dominates; an equal point does not count. An empty `b`
/// gets 1, the worst.
pub(super) fn coverage(a: &Matrix, b: &Matrix) -> f64 {
    if b.is_empty() {
        return 1.0;
    }
    let shifts = Nearest::new(a).gaps_to_others(b, Gap::Shift);
    shifts.iter().filter(|&&shift| shift <= 0.0).count() as f64 / b.len() as f64
}

/// Delta (Deb et al. 2002), from the gaps between consecutive points of two objectives.
pub(super) fn delta(set: &Matrix, front: &Matrix) -> f64 {
    let distance = |a: &[f64], b: &[f64]| match squared_distance(a, b) {
        square if square.is_normal() => square.sqrt(),
        _ => libm::hypot(a[0] - b[0], a[1] - b[1]),
    };
    let sorted = sorted_rows(set);
    let ends = [extreme(front, 1), extreme(front, 0)];
    let missed = distance(ends[0], sorted[0]) + distance(ends[1], sorted[sorted.len() - 1]);
    unevenness(missed, &sorted.windows(2).map(|pair| distance(pair[0], pair[1])).collect::<Vec<_>>())
}

/// Generalised spread (Zhou et al. 2006), from each point's distance to its nearest neighbour.
pub(super) fn spread(set: &Matrix, front: &Matrix) -> f64 {
    let members = Nearest::new(set);
    let extremes =
        Matrix::from_rows(front.cols(), (0..front.cols()).map(|objective| extreme(front, objective)));
    let sorted = sorted_rows(set);
    let singles = sorted.chunk_by(|a, b| a == b).filter(|copies| copies.len() == 1 && set.len() > 1);
    let singles = Matrix::from_rows(set.cols(), singles.map(|copies| copies[0]));
    // The rest have a copy for their nearest neighbour.
    let mut gaps = members.gaps_to_others(&singles, Gap::Euclidean);
    gaps.resize(set.len(), 0.0);
    unevenness(sum(&members.gaps(&extremes, Gap::Euclidean)), &gaps)
}

/// 0 for equal gaps and no distance `missed` to the front's extremes.
fn unevenness(missed: f64, gaps: &[f64]) -> f64 {
    let total = sum(gaps);
    let deviation: f64 = gaps.iter().map(|gap| (gap - total / gaps.len() as f64).abs()).sum();
    match missed + total {
        whole @ (0.0 | f64::INFINITY) => whole,
        whole => (missed + deviation) / whole,
    }
}

/// The point of `front` that is worst in `objective`; of several, the lexicographically first.
fn extreme(front: &Matrix, objective: usize) -> &[f64] {
    let is_further = |row: &[f64], best: &[f64]| {
        row[objective] > best[objective] || (row[objective] == best[objective] && row < best)
    };
    front.rows().fold(front.row(0), |best, row| if is_further(row, best) { row } else { best })
}

fn sorted_rows(set: &Matrix) -> Vec<&[f64]> {
    let mut rows: Vec<&[f64]> = set.rows().collect();
    rows.sort_by(|a, b| lexicographic(a, b));
    rows
}
