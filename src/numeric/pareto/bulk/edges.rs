//! Finds the bulk's edges.
//!
//! A quantile will not do: a search that a pole has captured has most of its points there. So the front is
//! asked what an objective buys in the others, and counts of points only guard against chance.
//!
//! Its shape cannot say which leg of an L is the front proper. There the sizes of the numbers decide.

use super::{FAR, FAR_FOR_A_HAIR, Reach};
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::{Ranker, Sorter};

/// The front has levelled off where this many times as much of an objective
const STRETCH: f64 = 10.0;
/// buys at most this part of what it has bought so far.
const LEVEL: f64 = 0.1;
/// The bulk takes in the values up to this many times that.
const ALLOWANCE: f64 = 2.5;
/// Or less: up to the first number times the value that has bought all but the second part of that.
const SLACK: (f64, f64) = (1.25, 0.001);
/// What a minority must have bought, in widths of the others, times its share of the points.
const SUBSTANCE: f64 = 0.005;
/// Standard deviations by which a minority's conflict must exceed chance, beyond two objectives.
const SIGNIFICANCE: f64 = 3.5;
/// The least ratio of a bulk's median to its edge. Values that spread evenly over many orders of
/// magnitude are converging to the least one, and have no width of their own.
const BODY: f64 = 1.0 / FAR;
const BODY_IN_CONFLICT: f64 = 1e-4;
/// A bulk has at least this many points, or the second number if the outliers are `VAST` widths away.
const FEWEST: (usize, usize) = (5, 3);
const VAST: f64 = 1000.0;
/// Unless they all lie in the far half of the range, outliers are this many times the size of the least value.
const HUGE: f64 = 5.0;
/// A bulk with less than this share of the points needs outliers that are `DWARFING` times as far out as usual,
/// in a range that is `VAST`, or `DWARFING` times the others', or for a majority `BOUNDLESS` widths.
const NEARLY_ALL: f64 = 0.85;
const DWARFING: f64 = 10.0;
const BOUNDLESS: f64 = 1e5;
/// A width below this part of an unremarkable range is rounding error, like the cosine of a right angle.
const ROUNDING: f64 = 1e-13;
/// In an objective of vast numbers, a step by this factor parts the bulk from the rest.
const CHASM: f64 = 100.0;

/// Points beyond this quantile may be out by a hair:
const HAIR_QUANTILE: f64 = 0.9;
/// if they gain less than this part of what they lose against some other point (the alpha-dominance of
/// Ikeda, Kita and Kobayashi 2001),
const TRADE_OFF: f64 = 0.01;
/// where no loss counts for more widths than this.
const GREATEST_LOSS: f64 = 4.0;
/// They are far out only beyond a leap by this factor.
const LEAP: f64 = 2.0;

/// Dominated points widen the bulk up to this many times.
const DOMINATED_ALLOWANCE: f64 = 4.0;

#[derive(Default)]
pub(super) struct Survey {
    ranker: Ranker,
    sorter: Sorter,
    /// The distinct, non-dominated points.
    front: Matrix,
    /// For each objective in turn, the front's rows by rising value.
    orders: Vec<u32>,
    axes: Vec<usize>,
    /// Each objective's width as far as it is known, as an offset.
    widths: Vec<f64>,
    /// Along an order: the sum of the other objectives, and the least sum so far.
    sums: Vec<f64>,
    least: Vec<f64>,
    values: Vec<f64>,
    tilted: Matrix,
}

impl Survey {
    /// Looks for hairs only if a value lies more than `hairs_from` times as far out as most.
    pub(super) fn measure(&mut self, points: &Matrix, hairs_from: f64, reaches: &mut Vec<Reach>) {
        reaches.clear();
        if points.is_empty() {
            return;
        }
        self.take_front(points);
        let (objectives, count) = (points.cols(), self.front.len());
        self.widths.clear();
        for axis in 0..objectives {
            let high = self.value(axis, count - 1);
            let reach = Reach { low: self.value(axis, 0), edge: high, high, has_outliers: false };
            let (most, range) = (reach.offset(self.value(axis, 3 * count / 4)), reach.offset(high));
            self.widths.push(if most > 0.0 && range > FAR * most { ALLOWANCE * most } else { range });
            reaches.push(reach);
        }
        // Either leg of an L can be read as the front. The one with the larger numbers is taken for the outliers.
        self.axes.clear();
        self.axes.extend(0..objectives);
        let range = |axis: usize| reaches[axis].offset(reaches[axis].high);
        self.axes.sort_unstable_by(|&a, &b| range(b).total_cmp(&range(a)).then(a.cmp(&b)));
        for turn in 0..objectives {
            let axis = self.axes[turn];
            if let Some(edge) =
                self.levelling(axis, reaches).or_else(|| self.chasm(points, axis, &reaches[axis]))
            {
                (reaches[axis].edge, reaches[axis].has_outliers) = (edge, true);
            }
            self.widths[axis] = reaches[axis].offset(reaches[axis].edge);
        }
        self.trim_hairs(hairs_from, reaches);
        if count < points.len() {
            reaches.iter_mut().enumerate().for_each(|(axis, reach)| self.add_dominated(points, axis, reach));
        }
    }

    fn take_front(&mut self, points: &Matrix) {
        self.front.reset(0, points.cols());
        for copies in self
            .ranker
            .non_dominated(points)
            .chunk_by(|&a, &b| points.row(a as usize) == points.row(b as usize))
        {
            self.front.push(points.row(copies[0] as usize));
        }
        self.orders.clear();
        for axis in 0..points.cols() {
            self.values.clear();
            self.values.extend(self.front.rows().map(|point| point[axis]));
            self.orders.extend(self.sorter.by_unbounded_value(&self.values));
        }
    }

    fn order(&self, axis: usize) -> &[u32] {
        &self.orders[axis * self.front.len()..][..self.front.len()]
    }

    /// The front's value with this `place` in the order of `axis`.
    fn value(&self, axis: usize, place: usize) -> f64 {
        self.front.row(self.order(axis)[place] as usize)[axis]
    }

    /// The place of the greatest value whose offset is at most `limit`.
    fn last_within(&self, axis: usize, reach: &Reach, limit: f64) -> usize {
        self.order(axis).partition_point(|&row| reach.offset(self.front.row(row as usize)[axis]) <= limit) - 1
    }

    /// The edge, if the front levels off in `axis` far short of its greatest value.
    fn levelling(&mut self, axis: usize, reaches: &[Reach]) -> Option<f64> {
        let (reach, all, objectives) = (&reaches[axis], self.front.len(), reaches.len());
        let range = reach.offset(reach.high);
        let most = 1 + self.last_within(axis, reach, range / FAR);
        if most < FEWEST.1 || range == 0.0 {
            return None;
        }
        self.add_up_others(axis, reaches);
        let narrowest = if self.dwarfs(axis, reach, VAST) { 0.0 } else { ROUNDING * range };
        let is_large = 2.0 * range >= VAST || self.dwarfs(axis, reach, DWARFING);
        // Each larger by a sixteenth, so that a large front takes few trials.
        let next = |&count: &usize| (count < most).then(|| most.min(count + 1 + count / 16));
        for count in std::iter::successors(Some(FEWEST.1), next) {
            let [median, width] = [count / 2, count - 1].map(|place| reach.offset(self.value(axis, place)));
            let bought = self.least[0] - self.least[count - 1];
            let more = self.least[count - 1] - self.least[self.last_within(axis, reach, STRETCH * width)];
            if width <= narrowest || more > LEVEL * bought || (count < FEWEST.0 && range < VAST * width) {
                continue;
            }
            // On a sound front, a point in every `objectives` is large in each.
            let is_majority = count * objectives >= all * (objectives - 1) && median >= BODY * width;
            // The first points may be strays, whose successors seem to buy much.
            let substance = (self.least[count / 4] - self.least[count - 1]) * count as f64 / all as f64;
            let trades = substance >= SUBSTANCE
                && median >= BODY_IN_CONFLICT * width
                && (objectives == 2 || self.is_in_conflict(count));
            let mut last = self.last_within(axis, reach, ALLOWANCE * width);
            let is_apart = stands_apart(reach, self.value(axis, last + 1));
            let is_plain = count as f64 >= NEARLY_ALL * all as f64
                || range >= DWARFING * FAR * width && (is_large || is_majority && range >= BOUNDLESS * width);
            if trades {
                let enough = self.least[last] + SLACK.1 * bought;
                let place = self.least.partition_point(|&least| least > enough).max(count - 1);
                last =
                    last.min(self.last_within(axis, reach, SLACK.0 * reach.offset(self.value(axis, place))));
            }
            if (trades || is_majority) && is_apart && is_plain {
                return Some(self.value(axis, last));
            }
        }
        None
    }

    /// Whether the objective's range is `factor` times the others' widths. Units can do that, so it proves nothing alone.
    fn dwarfs(&self, axis: usize, reach: &Reach, factor: f64) -> bool {
        let others = self.widths.iter().enumerate().filter(|&(other, _)| other != axis);
        reach.offset(reach.high) > factor * others.fold(0.0, |widest, (_, &width)| width.max(widest))
    }

    /// The edge, if all the points show one. Early in a search, the front has too few on the near side.
    fn chasm(&mut self, points: &Matrix, axis: usize, reach: &Reach) -> Option<f64> {
        if !self.dwarfs(axis, reach, VAST) {
            return None;
        }
        self.values.clear();
        self.values.extend(points.rows().map(|point| point[axis]).filter(|&value| value <= reach.high));
        self.values.sort_unstable_by(f64::total_cmp);
        self.values.dedup();
        let offset = |place: usize| reach.offset(self.values[place]);
        let is_edge =
            |&it: &usize| offset(it + 1) > CHASM * offset(it) && offset(it / 2) >= BODY * offset(it);
        (FEWEST.0 - 1..self.values.len() - 1).find(is_edge).map(|place| self.values[place])
    }

    fn add_up_others(&mut self, axis: usize, reaches: &[Reach]) {
        let Self { front, orders, widths, sums, least, .. } = self;
        sums.clear();
        least.clear();
        for &row in &orders[axis * front.len()..][..front.len()] {
            let point = front.row(row as usize);
            let others = (0..point.len()).filter(|&other| other != axis && widths[other] > 0.0);
            let sum: f64 = others.map(|it| (reaches[it].offset(point[it]) / widths[it]).min(1.0)).sum();
            sums.push(sum);
            least.push(least.last().map_or(sum, |least| least.min(sum)));
        }
    }

    /// Whether the better half of the first `count` points is worse in the other objectives.
    fn is_in_conflict(&mut self, count: usize) -> bool {
        self.values.clear();
        self.values.extend(&self.sums[..count]);
        let median = *self.values.select_nth_unstable_by(count / 2, f64::total_cmp).1;
        let worse = self.sums[..count / 2].iter().filter(|&&sum| sum > median).count();
        4.0 * worse as f64 - count as f64 >= SIGNIFICANCE * (count as f64).sqrt()
    }

    fn trim_hairs(&mut self, from: f64, reaches: &mut [Reach]) {
        let (count, mut is_due) = (self.front.len(), false);
        for (axis, reach) in reaches.iter().enumerate().filter(|(_, reach)| !reach.has_outliers) {
            let mut places = (HAIR_QUANTILE * count as f64) as usize..count;
            let width = places.find_map(|it| Some(reach.offset(self.value(axis, it))).filter(|&it| it > 0.0));
            self.widths[axis] = width.unwrap_or(0.0);
            is_due |= reach.offset(reach.high) > from * self.widths[axis];
        }
        if !is_due {
            return;
        }
        self.tilted.reset(count, reaches.len());
        for (tilted, point) in self.tilted.rows_mut().zip(self.front.rows()) {
            for (axis, own) in tilted.iter_mut().enumerate().filter(|&(axis, _)| self.widths[axis] > 0.0) {
                *own = (reaches[axis].offset(point[axis]) / self.widths[axis]).min(1e100);
            }
            let tilt = TRADE_OFF * tilted.iter().map(|own| own.min(1.0 + GREATEST_LOSS)).sum::<f64>();
            tilted.iter_mut().for_each(|own| *own += tilt);
        }
        for (axis, reach) in reaches.iter_mut().enumerate().filter(|(_, reach)| !reach.has_outliers) {
            reach.edge = self.value(axis, self.last_within(axis, reach, self.widths[axis]));
        }
        for &row in self.ranker.non_dominated(&self.tilted) {
            for (reach, &value) in reaches.iter_mut().zip(self.front.row(row as usize)) {
                reach.edge = if reach.has_outliers { reach.edge } else { reach.edge.max(value) };
            }
        }
        for (axis, reach) in reaches.iter_mut().enumerate() {
            let (width, offset) = (reach.offset(reach.edge), |place| reach.offset(self.value(axis, place)));
            // The flat end of a front gains as little, but has no leap in it.
            let leaps = |place| {
                offset(place + 1) > LEAP * offset(place) && stands_apart(reach, self.value(axis, place + 1))
            };
            reach.has_outliers |= reach.offset(reach.high) > FAR_FOR_A_HAIR * width
                && (self.last_within(axis, reach, width)..count - 1).any(leaps);
        }
    }

    /// Dominated points are outliers only if they lie far beyond both the front and most of the points.
    fn add_dominated(&mut self, points: &Matrix, axis: usize, reach: &mut Reach) {
        if reach.has_outliers {
            return;
        }
        self.values.clear();
        self.values.extend(points.rows().map(|point| point[axis]));
        let width = reach.offset(reach.high);
        reach.high = self.values.iter().copied().fold(reach.high, f64::max);
        if reach.offset(reach.high) > FAR * width {
            let median = *self.values.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1;
            let width = width.max(reach.offset(median));
            if width > 0.0 && reach.offset(reach.high) > FAR * width {
                let near = self.values.iter().filter(|&&it| reach.offset(it) <= DOMINATED_ALLOWANCE * width);
                (reach.edge, reach.has_outliers) = (near.copied().fold(reach.edge, f64::max), true);
                return;
            }
        }
        reach.edge = reach.high;
    }
}

/// Whether values from `first` on are more than the steep leg of a sound front.
fn stands_apart(reach: &Reach, first: f64) -> bool {
    let range = reach.offset(reach.high);
    2.0 * range >= HUGE * reach.low.abs() || reach.offset(first) >= range / 2.0
}
