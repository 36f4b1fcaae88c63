//! An archive of the front's corners.

use super::SIZE;
use super::pruned::{Prune, Pruned};
use crate::numeric::matrix::Matrix;
use crate::numeric::simd::dot;
use crate::stages::scale::{OUTLIERS, SCALE, Scale};
use crate::stages::{Args, Build, Descriptor, Family};

pub(super) static CORNERS: Descriptor = Descriptor {
    family: Family::Archive,
    name: "corners",
    help: "Keeps the points that are best in one objective, or in all but one; the population joins them in the result",
    source: "Singh, Isaacs and Ray (2011), IEEE Transactions on Evolutionary Computation 15(4)",
    example: "de(rand1, CR=0.1) |> select(nsga2) |> archive(corners)",
    params: &[SIZE.by_default("2*m").usually(2.0..=20.0), SCALE, OUTLIERS],
    needs: &[],
    build: Build::Archive(|_, _| Box::<Pruned<CornerSort>>::default()),
};

/// Takes the best remaining point by each of `2 m` criteria in turn: an objective, or the norm of the others.
#[derive(Default)]
struct CornerSort {
    scale: Scale,
}

impl Prune for CornerSort {
    const IS_PARTIAL: bool = true;

    fn prune(&mut self, args: &Args, points: &Matrix, front: &mut Vec<u32>, keep: usize) {
        let objectives = points.cols();
        let points = self.scale.as_asked(args.word(&SCALE), points);
        for turn in 0..keep {
            let (axis, is_by_others) = (turn % objectives, turn / objectives % 2 == 1);
            let criteria = front[turn..].iter().map(|&row| {
                let point = points.row(row as usize);
                let (before, after) = (&point[..axis], &point[axis + 1..]);
                let others = dot(before, before) + dot(after, after);
                if is_by_others { [others, point[axis]] } else { [point[axis], others] }
            });
            let best = criteria.enumerate().reduce(|best, next| if next.1 < best.1 { next } else { best });
            front.swap(turn, turn + best.map_or(0, |(place, _)| place));
        }
        front.truncate(keep);
    }
}
