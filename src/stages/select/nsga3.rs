//! NSGA-III's selection: by front, then by how few survivors share a point's direction.

use super::directions::{DIRECTIONS, layout};
use super::intercepts::Intercepts;
use super::nsga2::keep_greatest;
use super::rays::{Foot, Rays};
use super::renewal::{RENEW, Renewal};
use super::truncate::{Choice, FeasibleFirst, Field, Truncate};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Ranker, directions};
use crate::numeric::random::Stream;
use crate::stages::scale::OUTLIERS;
use crate::stages::{Build, Descriptor, Family, Memory, stored_fields};

pub(super) static NSGA3: Descriptor = Descriptor {
    family: Family::Select,
    name: "nsga3",
    help: "Keeps whole non-dominated fronts, and shares the places left evenly among N reference directions",
    source: "Deb and Jain (2014), IEEE Transactions on Evolutionary Computation 18(4)",
    example: "crossover(sbx, eta=30) |> mutate(polynomial) |> select(nsga3)",
    params: &[DIRECTIONS, RENEW, OUTLIERS],
    needs: &[],
    build: Build::Select(|args, _| {
        FeasibleFirst::boxed(Nsga3 { renews: args.number(&RENEW).is_some(), ..Nsga3::default() })
    }),
};

#[derive(Default)]
struct Nsga3 {
    ranker: Ranker,
    intercepts: Intercepts,
    rays: Rays,
    renewal: Option<Renewal>,
    renews: bool,
    last_front: Vec<u32>,
    scaled: Matrix,
    feet: Vec<Foot>,
    niches: Niches,
}

stored_fields!(Nsga3 { "intercepts" => intercepts, "renewal" => renewal });

impl Truncate for Nsga3 {
    fn truncate(&mut self, field: &Field, rng: &mut Stream, choice: &mut Choice) {
        let fronts = self.ranker.fronts(field.points, field.keep);
        let first =
            fronts.iter().next().unwrap_or_default().iter().map(|&row| field.points.row(row as usize));
        self.intercepts.observe(field.points.rows());
        self.intercepts.challenge(first.clone());
        self.intercepts.settle(first, field.points.rows());
        choice.keep_whole_fronts(field, fronts, &mut self.last_front);
        let first = || directions(field.points.cols(), field.keep, layout(field.args));
        if field.keep < field.points.len()
            && let Some(renewal) = Renewal::of(&mut self.renewal, field.args, field.keep, first)
        {
            renewal.renew_rays(field, |point, direction| self.intercepts.scale(point, direction));
            if renewal.is_news() {
                self.rays.aim(&renewal.directions, |_| 1.0);
            }
        }
        if self.last_front.is_empty() {
            return;
        }
        if self.rays.units.len() != field.keep {
            self.rays.aim(&first(), |_| 1.0);
        }
        rng.shuffle(&mut self.last_front);
        self.scaled.reset(choice.kept.len() + self.last_front.len(), field.points.cols());
        for (scaled, &row) in self.scaled.rows_mut().zip(choice.kept.iter().chain(&self.last_front)) {
            self.intercepts.scale(field.points.row(row as usize), scaled);
        }
        self.rays.associate(&self.scaled, &mut self.feet);
        self.niches.fill(&self.feet, &self.last_front, field.keep, rng, &mut choice.kept);
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        Some(if self.renews { self } else { &mut self.intercepts })
    }
}

/// The paper hands out one place at a time, each to a least crowded direction. So a candidate's
/// turn is the number that its direction holds before it, and the earliest turns win.
#[derive(Default)]
struct Niches {
    counts: Vec<u32>,
    /// For each direction that holds nothing yet, its nearest candidate's offset and place.
    nearest: Vec<(f64, usize)>,
    keys: Vec<u64>,
    scratch: Vec<u64>,
}

impl Niches {
    /// `feet` are those of `kept` and then of `candidates`, which come in random order.
    fn fill(
        &mut self,
        feet: &[Foot],
        candidates: &[u32],
        size: usize,
        rng: &mut Stream,
        kept: &mut Vec<u32>,
    ) {
        let (settled, feet) = feet.split_at(kept.len());
        self.counts.clear();
        self.counts.resize(size, 0);
        self.nearest.clear();
        self.nearest.resize(size, (f64::INFINITY, usize::MAX));
        settled.iter().for_each(|foot| self.counts[foot.ray as usize] += 1);
        for (place, foot) in feet.iter().enumerate().filter(|(_, foot)| self.counts[foot.ray as usize] == 0) {
            let (own, nearest) = ((foot.squared_offset(), place), &mut self.nearest[foot.ray as usize]);
            *nearest = std::hint::select_unpredictable(own.0 < nearest.0, own, *nearest);
        }
        self.counts.iter_mut().for_each(|count| *count = (*count).max(1));
        self.keys.clear();
        self.keys.extend(feet.iter().enumerate().map(|(place, foot)| {
            let waits = u32::from(self.nearest[foot.ray as usize].1 != place);
            let turn = waits * self.counts[foot.ray as usize];
            self.counts[foot.ray as usize] += waits;
            !(u64::from(turn) << 32 | rng.bits() >> 32)
        }));
        keep_greatest(candidates, &self.keys, size - kept.len(), &mut self.scratch, kept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stages::select::testing::Trial;
    use crate::testing::assert_share;

    #[test]
    fn each_direction_keeps_its_nearest_point_whatever_the_units() {
        let along = [0.1, 0.45, 1.0, 0.9, 0.0, 0.52, 0.6];
        let points = Matrix::from_rows(2, along.map(|t| [1000.0 * t - 7.0, 0.01 * (1.0 - t)]));
        assert_eq!(Trial::new(&NSGA3, "", &points, 3).sorted_survivors(), [2, 4, 5]);
    }

    #[test]
    fn a_spare_place_goes_to_either_direction_equally_however_many_wait_there() {
        let points = Matrix::from_rows(2, [0.0, 1.0, 0.99, 0.01, 0.02, 0.03, 0.04].map(|t| [t, 1.0 - t]));
        let wins =
            (0..400).filter(|&seed| Trial::new(&NSGA3, "", &points, 3).seeded(seed).select().contains(&2));
        assert_share(wins.count(), 400, 0.5);
    }
}
