//! Fronts whose bulk is known by construction.

use proptest::prelude::*;

use super::*;
use crate::numeric::pareto::testing::{grid_points, seeded};
use crate::numeric::pareto::{compare, das_dennis};

/// `height` at 0, 0.01, ... 1.
fn curve(height: impl Fn(f64) -> f64) -> Matrix {
    Matrix::from_rows(2, (0..=100).map(|step| f64::from(step) / 100.0).map(|x| [x, height(x)]))
}

/// The edge of each objective that has outliers.
fn edges(points: &Matrix) -> Vec<Option<f64>> {
    Bulk::of(points).reaches().iter().map(|reach| reach.has_outliers.then_some(reach.edge)).collect()
}

fn sphere(objectives: usize, divisions: usize) -> Matrix {
    let mut points = das_dennis(objectives, divisions);
    for point in points.rows_mut() {
        let length = crate::numeric::simd::dot(point, point).sqrt();
        point.iter_mut().for_each(|value| *value /= length);
    }
    points
}

#[test]
fn a_penalty_lies_beyond_the_edge_whatever_its_size_and_its_share_of_the_points() {
    for (wall, penalty) in [(0.05, 1e10), (0.5, 999.0), (0.8, f64::MAX)] {
        let flat = curve(|x| if x < wall { penalty } else { 1.0 - x });
        assert_eq!(edges(&flat), [None, Some(1.0 - wall)], "{wall}");
        let growing = curve(|x| 1.0 - x + 1e6 * (wall - x).max(0.0));
        assert_eq!(edges(&growing), [None, Some(1.0 - wall)], "{wall}");
    }
    let mut both = curve(|x| 1.0 - x);
    both.append(&Matrix::from_rows(2, [[-0.2, 1e10], [1e10, -0.2]]));
    assert_eq!(edges(&both), [Some(1.0); 2]);
}

#[test]
fn a_penalised_face_and_dominated_penalties_are_outliers() {
    let mut points = sphere(3, 12);
    points.rows_mut().filter(|point| point[2] > 0.7).for_each(|point| point[2] = 1e9);
    assert!(matches!(edges(&points)[..], [None, None, Some(0.6..0.7)]));
    let mut points = curve(|x| 1.0 - x);
    points.append(&Matrix::from_rows(2, [[1e10; 2]; 60]));
    assert_eq!(edges(&points), [Some(1.0); 2]);
}

#[test]
fn a_pole_is_cut_at_one_place_however_many_points_sit_on_it() {
    for order in [1, 2, 4] {
        for on_the_pole in [3, 100] {
            let sizes = (2..=100).map(|step| f64::from(step) / 100.0);
            let sizes = sizes.chain((1..=on_the_pole).map(|step| 1e-9 / f64::from(step)));
            let points = Matrix::from_rows(2, sizes.map(|size| [size, 1.0 / size.powi(order)]));
            let [None, Some(edge)] = edges(&points)[..] else { panic!("{order} {on_the_pole}") };
            let size = libm::pow(edge, -1.0 / f64::from(order));
            assert!((0.02..0.3).contains(&size), "{order} {on_the_pole}: {size}");
        }
    }
}

#[test]
fn a_hair_is_an_outlier_at_a_distance_where_a_real_gain_is_none() {
    let with = |point: [f64; 2]| {
        let mut points = curve(|x| 1.0 - x);
        points.push(&point);
        edges(&points)
    };
    assert_eq!(with([-1e-6, 5.0]), [None, Some(1.0)]);
    assert_eq!(with([-0.3, 5.0]), [None, None]);
}

#[test]
fn sound_fronts_have_no_outliers() {
    let mut crowded_at_an_end = curve(|x| 1.0 - x);
    (1..30).for_each(|step| crowded_at_an_end.push(&[1e-7 * f64::from(step), 1.0 - 1e-7 * f64::from(step)]));
    // Most points have a first objective that is zero but for rounding.
    let mut on_a_rim = sphere(3, 6);
    sphere(2, 80).rows().for_each(|rim| on_a_rim.push(&[6e-17 * rim[0], rim[0], rim[1]]));
    let fronts = [
        on_a_rim,
        // A steep leg at the start, and a flat one at the end.
        curve(|x| if x < 0.07 { 1300.0 - 8600.0 * x } else { 698.0 - 3.0 * x }),
        Matrix::from_rows(
            2,
            curve(|x| 1.0 - x).rows().map(|point| [point[0].max(0.5) + 1e-4 * point[0], point[1]]),
        ),
        curve(|x| 1.0 - x.sqrt()),
        curve(|x| 1e12 * (1.0 - x * x)),
        curve(|x| (1.0 - x).powi(4)),
        curve(|x| if x < 0.5 { 10.0 - x } else { 1.0 - x }),
        crowded_at_an_end,
        sphere(3, 12),
        sphere(8, 3),
    ];
    for (place, front) in fronts.iter().enumerate() {
        assert!(!Bulk::of(front).has_outliers(), "{place}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn taming_keeps_dominance_and_scaling_stays_short(mut points in grid_points(1..=4, 40), power in 1..12) {
        points.values_mut().iter_mut().for_each(|value| *value = value.powi(power));
        let (bulk, mut tamed) = (Bulk::of(&points), points.clone());
        bulk.tame(tamed.values_mut());
        for (a, b) in (0..points.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            prop_assert_eq!(compare(points.row(a), points.row(b)), compare(tamed.row(a), tamed.row(b)));
        }
        prop_assert!(bulk.scaled(&points).values().iter().all(|value| (0.0..1.3).contains(value)));
    }
}
