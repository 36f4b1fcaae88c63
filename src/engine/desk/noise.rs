//! Confirms the front of a noisy problem.
//!
//! A search keeps the points that were lucky, so its values flatter them. Two heats of repeats sort those
//! out, and the designs that remain are evaluated again in a final. Only the final's values are reported,
//! since nothing was chosen by them.

use std::collections::BTreeMap;

use super::choose::best;
use super::gate::key;
use crate::engine::budget::{Budget, Limit};
use crate::numeric::matrix::Matrix;
use crate::stages::Members;

/// The part of the budget that confirms. A small budget gives up to half, to reach the least number.
const SHARE: f64 = 0.3;
const LEAST: u64 = 200;
/// The part of that for each heat. The final has the rest.
const HEAT_SHARE: f64 = 0.2;
/// Each heat's designs, as a multiple of the final's.
const HEATS: [usize; 2] = [4, 2];

/// What the search may spend of `budget`, with `members` in all populations.
pub(super) fn search_budget(budget: Budget, members: usize) -> Budget {
    let count = total(budget, members)
        .map(|total| Limit::Evaluations(total - ((total as f64 * SHARE) as u64).max(LEAST).min(total / 2)));
    Budget { limit: count, seconds: budget.seconds.map(|seconds| seconds * (1.0 - SHARE)) }
}

fn total(budget: Budget, members: usize) -> Option<u64> {
    budget.limit.map(|_| budget.expected(members).1)
}

pub(super) struct Confirmation {
    /// The evaluations before it, and its own.
    searched: u64,
    evaluations: usize,
    finalists: usize,
    heats_begun: usize,
    /// The designs that are still in.
    entrants: Option<Vec<Vec<u64>>>,
    /// Where the final starts among all that was evaluated, once it has.
    final_from: Option<usize>,
}

/// Evaluations gathered by design.
pub(super) struct Means {
    /// With the mean objectives and constraints.
    pub(super) members: Members,
    /// The standard errors of those, and last the number of evaluations.
    pub(super) errors: Matrix,
    keys: Vec<Vec<u64>>,
}

impl Confirmation {
    /// After a search that made `searched` evaluations. If time ended it, it sets the pace.
    pub(super) fn new(budget: Budget, members: usize, searched: u64, is_out_of_time: bool) -> Self {
        let in_proportion = (searched as f64 * SHARE / (1.0 - SHARE)) as u64;
        let left = total(budget, members).map_or(u64::MAX, |total| total.saturating_sub(searched));
        let evaluations =
            if is_out_of_time { left.min(in_proportion) } else { left.min(in_proportion.max(searched)) };
        let in_final = evaluations as f64 * (1.0 - HEAT_SHARE * HEATS.len() as f64);
        // More would lie closer together than their errors, and the front of their means would flatter again.
        let finalists = (in_final.sqrt().min(in_final / 3.0) as usize).min(members).max(1);
        let evaluations = evaluations as usize;
        Self { searched, evaluations, finalists, heats_begun: 0, entrants: None, final_from: None }
    }

    /// The part of the whole budget that is spent after so many evaluations.
    pub(super) fn spent(&self, evaluations: u64) -> f64 {
        (evaluations as f64 / (self.searched as f64 + self.evaluations as f64).max(1.0)).min(1.0)
    }

    pub(super) fn is_in_final(&self) -> bool {
        self.final_from.is_some()
    }

    /// The places in the cube to evaluate in the next heat, or in the final. `points` are the user's variables
    /// of all that is `evaluated`, of which `paid` were paid for.
    pub(super) fn next(&mut self, evaluated: &Members, points: &Matrix, paid: u64) -> Matrix {
        let left = self.evaluations.saturating_sub((paid - self.searched) as usize);
        let (designs, depth, evaluations) = match HEATS.get(self.heats_begun) {
            Some(multiple) => {
                let evaluations = ((self.evaluations as f64 * HEAT_SHARE) as usize).min(left);
                ((multiple * self.finalists).min(evaluations).max(self.finalists), usize::MAX, evaluations)
            }
            None => {
                self.final_from = Some(evaluated.len());
                (self.finalists, 1, left)
            }
        };
        self.heats_begun += 1;
        let is_in = |key: &Vec<u64>| self.entrants.as_ref().is_none_or(|keys| keys.contains(key));
        let means = Means::of(evaluated, points, 0, is_in);
        let chosen = best(&means.members, designs, depth);
        self.entrants = Some(chosen.iter().map(|&row| means.keys[row as usize].clone()).collect());
        let turns = chosen.iter().cycle().take(evaluations);
        Matrix::from_rows(evaluated.x.cols(), turns.map(|&row| means.members.x.row(row as usize)))
    }

    /// The final's designs that have their share of repeats, if there are any yet.
    pub(super) fn result(&self, evaluated: &Members, points: &Matrix) -> Option<Means> {
        let Means { members, errors, .. } = Means::of(evaluated, points, self.final_from?, |_| true);
        let count = |row: usize| errors.row(row)[errors.cols() - 1];
        let most = (0..members.len()).map(count).reduce(f64::max)?;
        let rows: Vec<u32> =
            (0..members.len() as u32).filter(|&row| 2.0 * count(row as usize) >= most).collect();
        let mut kept = Matrix::default();
        kept.gather(&errors, &rows);
        Some(Means { members: members.chosen(&rows), errors: kept, keys: Vec::new() })
    }
}

impl Means {
    /// Of the rows from `first` on that did not fail. Their order makes no difference, to the last bit.
    fn of(evaluated: &Members, points: &Matrix, first: usize, is_in: impl Fn(&Vec<u64>) -> bool) -> Self {
        let mut designs: BTreeMap<Vec<u64>, Vec<usize>> = BTreeMap::new();
        for row in (first..evaluated.len()).filter(|&row| evaluated.violation[row].is_finite()) {
            designs.entry(key(points.row(row))).or_default().push(row);
        }
        designs.retain(|key, _| is_in(key));
        let (objectives, constraints) = (evaluated.f.cols(), evaluated.g.cols());
        let (mut members, mut errors) = (evaluated.chosen(&[]), Matrix::new(objectives + constraints + 1));
        for (design, rows) in designs.values().enumerate() {
            let columns = [&evaluated.f, &evaluated.g]
                .into_iter()
                .flat_map(|table| (0..table.cols()).map(move |column| (table, column)));
            let (means, mut own_errors): (Vec<f64>, Vec<f64>) = columns
                .map(|(table, column)| {
                    mean_and_error(rows.iter().map(|&row| table.row(row)[column]).collect())
                })
                .unzip();
            let place = rows.iter().copied().min_by_key(|&row| key(evaluated.x.row(row)));
            members.push(evaluated, place.expect("a design has a row"));
            members.f.row_mut(design).copy_from_slice(&means[..objectives]);
            members.g.row_mut(design).copy_from_slice(&means[objectives..]);
            let violation = means[objectives..].iter().fold(0.0, |sum, g| sum + g.max(0.0));
            members.violation[design] = f64::min(violation, f64::MAX);
            own_errors.push(rows.len() as f64);
            errors.push(&own_errors);
        }
        Self { members, errors, keys: designs.into_keys().collect() }
    }
}

/// The error is NaN for one value. Equal values have exactly their own mean, and no error.
fn mean_and_error(mut values: Vec<f64>) -> (f64, f64) {
    values.sort_by(f64::total_cmp);
    let (count, middle) = (values.len() as f64, values[values.len() / 2]);
    let mean = middle + values.iter().map(|value| value / count - middle / count).sum::<f64>();
    let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
    (mean, (squares / (count - 1.0) / count).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_and_its_error_are_the_textbooks() {
        let (mean, error) = mean_and_error(vec![9.0, 2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0]);
        assert!(mean == 5.0 && (error - (32.0_f64 / 7.0 / 8.0).sqrt()).abs() < 1e-15);
        assert_eq!(mean_and_error(vec![0.1; 7]), (0.1, 0.0));
        assert!(mean_and_error(vec![3.0]).1.is_nan());
    }
}
