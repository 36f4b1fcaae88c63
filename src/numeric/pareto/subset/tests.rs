//! Subsets against exhaustive and plain greedy searches.

use proptest::prelude::*;

use super::*;
use crate::numeric::pareto::testing::grid_points;
use crate::numeric::pareto::{Ranker, hypervolume};
use crate::numeric::random::Key;
use crate::numeric::simd::{dot, squared_distance};
use crate::testing::seeded;

/// The distinct non-dominated points of a grid, inside the unit cube.
fn front_of(grid: &Matrix) -> Matrix {
    let mut rows: Vec<_> =
        Ranker::default().non_dominated(grid).iter().map(|&row| grid.row(row as usize)).collect();
    rows.dedup();
    Matrix::from_values(grid.cols(), rows.concat().iter().map(|value| (value + 1.0) / 32.0).collect())
}

/// Random points of the unit sphere's positive part, each value then passed through `shape`.
fn sphere(axes: usize, count: usize, shape: impl Fn(f64) -> f64) -> Matrix {
    let mut points = Matrix::zeros(count, axes);
    Key::new(1).stream().fill_normal(points.values_mut());
    for point in points.rows_mut() {
        let length = dot(point, point).sqrt();
        point.iter_mut().for_each(|value| *value = shape(value.abs() / length));
    }
    points
}

fn volume(points: &Matrix, rows: &[u32]) -> f64 {
    let chosen = Matrix::from_rows(points.cols(), rows.iter().map(|&row| points.row(row as usize)));
    hypervolume(&chosen, &vec![1.125; points.cols()])
}

fn least_gap(points: &Matrix, rows: &[u32]) -> f64 {
    let pairs = (0..rows.len()).flat_map(|a| (0..a).map(move |b| (rows[a] as usize, rows[b] as usize)));
    pairs.map(|(a, b)| squared_distance(points.row(a), points.row(b)).sqrt()).fold(f64::INFINITY, f64::min)
}

fn best_of_all_subsets(points: &Matrix, count: usize, measure: fn(&Matrix, &[u32]) -> f64) -> f64 {
    let rows =
        |subset: u32| (0..points.len() as u32).filter(|row| subset >> row & 1 == 1).collect::<Vec<_>>();
    let subsets = (0..1_u32 << points.len()).filter(|subset| subset.count_ones() as usize == count);
    subsets.map(|subset| measure(points, &rows(subset))).fold(0.0, f64::max)
}

fn best_addition(points: &Matrix, rows: &[u32]) -> (u32, f64) {
    let volumes = (0..points.len() as u32).map(|row| (row, volume(points, &[rows, &[row]].concat())));
    volumes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn plain_greedy_volume(points: &Matrix, count: usize) -> f64 {
    let mut rows = Vec::new();
    (0..count).for_each(|_| rows.push(best_addition(points, &rows).0));
    volume(points, &rows)
}

fn largest(points: &Matrix, count: usize) -> Vec<u32> {
    largest_volume(points, &vec![1.125; points.cols()], count)
}

#[test]
fn exchanges_beat_greedy_choice_and_leave_none_to_make() {
    let mut wins = 0;
    for axes in 3..=5 {
        let points = sphere(axes, 150, |value| value);
        let chosen = largest(&points, 12);
        let lead = volume(&points, &chosen) - plain_greedy_volume(&points, 12);
        assert!(lead > -1e-12);
        wins += usize::from(lead > 1e-6);
        for skipped in 0..12 {
            let others = [&chosen[..skipped], &chosen[skipped + 1..]].concat();
            assert!(best_addition(&points, &others).1 < volume(&points, &chosen) + 1e-12);
        }
    }
    assert!(wins > 0);
}

#[test]
fn estimated_gains_come_near_exact_ones_whether_the_volume_is_large_or_tiny() {
    for points in [sphere(7, 150, |value| value), sphere(8, 150, |value| 1.0 - value)] {
        assert!(volume(&points, &largest(&points, 10)) > 0.98 * plain_greedy_volume(&points, 10));
    }
}

#[test]
fn coarse_thinning_comes_near_the_better_rules() {
    for (axes, least) in [(2, 0.999), (3, 0.99), (4, 0.95)] {
        let points = sphere(axes, 1500, |value| value);
        let mut rows = coarse::shed(&points, &vec![1.125; axes], 150);
        let share = volume(&points, &rows) / volume(&points, &largest(&points, 150));
        rows.sort_unstable();
        rows.dedup();
        assert!(rows.len() == 150 && share > least, "{axes}: {share}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn two_objective_subsets_are_the_best_of_all(size in 2..13usize, count in 1..12usize, power in 0.3..3.0f64) {
        let points = sphere(2, size, |value| value.powf(power));
        let count = count.min(size - 1);
        prop_assert!(volume(&points, &largest(&points, count)) > best_of_all_subsets(&points, count, volume) - 1e-12);
        prop_assert!(least_gap(&points, &well_spread(&points, count)) >= best_of_all_subsets(&points, count, least_gap) - 1e-9);
    }

    #[test]
    fn the_least_gap_is_at_least_half_the_widest(axes in 3..6usize, count in 2..10usize) {
        let points = sphere(axes, 11, |value| value);
        prop_assert!(2.0 * least_gap(&points, &well_spread(&points, count)) >= best_of_all_subsets(&points, count, least_gap));
    }

    #[test]
    fn tied_points_give_as_many_distinct_rows_as_asked(grid in grid_points(2..=7, 50), spare in 1..30usize) {
        let points = front_of(&grid);
        prop_assume!(points.len() > 1);
        let count = points.len().saturating_sub(spare).max(1);
        // With the reference on the grid, the points that touch it add no volume.
        let reference = crate::numeric::pareto::bounds(points.cols(), points.rows()).1.iter().map(|high| high.max(0.01)).collect::<Vec<_>>();
        for mut rows in [largest_volume(&points, &reference, count), well_spread(&points, count), coarse::shed(&points, &reference, count)] {
            prop_assert_eq!(rows.len(), count);
            rows.sort_unstable();
            prop_assert!(rows.is_sorted_by(|a, b| a < b));
        }
    }
}
