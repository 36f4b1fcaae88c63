//! The best few of many evaluated points.

use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Bulk, Ranker, bounds, largest_volume, well_spread};
use crate::stages::Members;

/// Up to so many objectives, a front is thinned by its hypervolume.
const VOLUME_OBJECTIVES: usize = 3;
/// How far beyond the scaled front the reference point lies.
const MARGIN: f64 = 0.1;

/// Up to `count` of `members`, from at most `depth` fronts, and then the least violating. None has failed.
pub(super) fn best(members: &Members, count: usize, depth: usize) -> Vec<u32> {
    let violation = |row: u32| members.violation[row as usize];
    let sound = (0..members.len() as u32).filter(|&row| violation(row).is_finite());
    let (feasible, mut infeasible): (Vec<u32>, Vec<u32>) = sound.partition(|&row| violation(row) == 0.0);
    let (mut chosen, mut ranker, mut points) = (Vec::new(), Ranker::default(), Matrix::default());
    points.gather(&members.f, &feasible);
    let mut fronts = 0;
    for front in ranker.fronts(&points, count.min(points.len())).iter().take(depth) {
        let front: Vec<u32> = front.iter().map(|&place| feasible[place as usize]).collect();
        chosen.extend(thinned(members, front, count - chosen.len()));
        fronts += 1;
    }
    if fronts < depth {
        infeasible.sort_by(|&a, &b| violation(a).total_cmp(&violation(b)));
        chosen.extend(infeasible.into_iter().take(count - chosen.len()));
    }
    chosen
}

fn thinned(members: &Members, mut front: Vec<u32>, count: usize) -> Vec<u32> {
    if front.len() <= count || count == 0 {
        front.truncate(count);
        return front;
    }
    let mut points = Matrix::default();
    points.gather(&members.f, &front);
    let points = Bulk::of(&points).scaled(&points);
    let mut places = if (2..=VOLUME_OBJECTIVES).contains(&points.cols()) {
        let reference: Vec<f64> =
            bounds(points.cols(), points.rows()).1.iter().map(|it| it + MARGIN).collect();
        largest_volume(&points, &reference, count)
    } else {
        well_spread(&points, count)
    };
    places.sort_unstable();
    places.into_iter().map(|place| front[place as usize]).collect()
}
