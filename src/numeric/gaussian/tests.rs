use nalgebra::{DMatrix, DVector};
use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use super::*;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Key;

const UNORDERED: [bool; 3] = [false, false, true];
const PARAMETERS: [f64; 8] = [1.5, -2.0, 0.3, -1.0, -0.2, 2.0, 0.6, 0.0];

/// The last variable has three values.
fn points(count: usize, seed: u64) -> Matrix {
    let mut rng = Key::new(seed).stream();
    Matrix::from_rows(3, (0..count).map(|_| [rng.unit(), rng.unit(), rng.below(3) as f64 / 4.0]))
}

fn wavy(x: &Matrix) -> Vec<f64> {
    x.rows().map(|x| (3.0 * x[0]).sin() + x[1] * x[1] + f64::from(x[2] == 0.25)).collect()
}

fn fitted(data: &Data) -> Process {
    let mut parameters = data.guess();
    data.fit(&mut parameters, 40);
    Process::new(data, &parameters, 0)
}

fn slope_at(x: &[f64], side: usize, mut function: impl FnMut(&[f64]) -> f64) -> f64 {
    let mut moved = |step: f64| {
        let mut x = x.to_vec();
        x[side] += step;
        function(&x)
    };
    (moved(1e-4) - moved(-1e-4)) / 2e-4
}

#[test]
fn predictions_are_the_textbook_ones_also_after_points_are_assumed() {
    let (x, assumed) = (points(30, 1), points(5, 2));
    let y = wavy(&x);
    let data = Data::new(&x, &UNORDERED, &y);
    let mut process = Process::new(&data, &PARAMETERS, assumed.len());
    let lengths: Vec<f64> = process.axes.iter().map(|axis| 5f64.sqrt() / axis.scale).collect();
    let bent = |u: f64, strength: f64| (u * strength.exp_m1()).ln_1p() / strength;
    let matern = |a: &[f64], b: &[f64]| {
        let gaps =
            [bent(a[0], -1.0) - bent(b[0], -1.0), bent(a[1], 2.0) - bent(b[1], 2.0), f64::from(a[2] != b[2])];
        let r = gaps.iter().zip(&lengths).map(|(gap, length)| (gap / length).powi(2)).sum::<f64>().sqrt();
        (1.0 + 5f64.sqrt() * r + 5.0 * r * r / 3.0) * (-(5f64.sqrt()) * r).exp()
    };
    let nugget = (-6f64).exp();
    let inverse = |x: &Matrix| {
        let entry = |i, j| matern(x.row(i), x.row(j)) + if i == j { nugget } else { 0.0 };
        DMatrix::from_fn(x.len(), x.len(), entry).try_inverse().unwrap()
    };
    let (own, ones) = (inverse(&x), DVector::repeat(30, 1.0));
    let z = DVector::from_iterator(30, y.iter().map(|&y| process.warp().modelled(y)));
    let mean = ones.dot(&(&own * &z)) / ones.dot(&(&own * &ones));
    let residuals = z.add_scalar(-mean);
    let variance = residuals.dot(&(&own * &residuals)) / 30.0;

    let mut all = x.clone();
    all.append(&assumed);
    assumed.rows().for_each(|point| _ = process.assume(point));
    for point in points(10, 3).rows() {
        let near = DVector::from_iterator(35, all.rows().map(|known| matern(point, known)));
        let belief = process.predict(point);
        assert!((belief.mean - mean - near.rows(0, 30).dot(&(&own * &residuals))).abs() < 1e-9);
        let left = 1.0 + nugget - near.dot(&(inverse(&all) * &near));
        assert!((belief.deviation - (variance * left).sqrt()).abs() < 1e-9);
    }
}

#[test]
fn gradients_match_differences() {
    let x = points(21, 1);
    let data = Data::new(&x, &UNORDERED, &wavy(&x));
    for parameters in [PARAMETERS.to_vec(), vec![0.0, -2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]] {
        let mut slope = [0.0; 8];
        data.misfit(&parameters, &mut slope);
        for (side, slope) in slope.iter().enumerate() {
            let plain = slope_at(&parameters, side, |moved| data.misfit(moved, &mut [0.0; 8]));
            assert!((slope - plain).abs() < 1e-5 * (1.0 + plain.abs()), "{side}: {slope} {plain}");
        }
    }
    let (mut process, point, mut slope) = (Process::new(&data, &PARAMETERS, 0), [0.3, 0.6, 0.25], [0.0; 3]);
    process.predict(&point);
    process.add_slope(&point, Belief { mean: 2.0, deviation: -3.0 }, &mut slope);
    for side in 0..2 {
        let plain = slope_at(&point, side, |x| {
            let belief = process.predict(x);
            2.0 * belief.mean - 3.0 * belief.deviation
        });
        assert!((slope[side] - plain).abs() < 1e-5, "{side}: {slope:?} {plain}");
    }
}

#[test]
fn an_output_that_spans_magnitudes_is_predicted_to_a_few_percent_and_an_idle_variable_is_found() {
    let (x, law) = (points(40, 1), |x: &[f64]| (12.0 * x[0] - 3.0 * x[2] * x[2]).exp());
    let mut process = fitted(&Data::new(&x, &[false; 3], &x.rows().map(law).collect::<Vec<_>>()));
    for point in points(30, 2).rows().filter(|point| (0.2..0.9).contains(&point[0])) {
        let mean = process.predict(point).mean;
        assert!((process.warp().own(mean) / law(point) - 1.0).abs() < 0.05, "{point:?}");
    }
    assert!(process.axes[1].scale < 0.1 * process.axes[0].scale);
}

#[test]
fn noise_is_measured_and_not_followed() {
    let (x, mut noise) = (points(80, 1), [0.0; 80]);
    Key::new(5).stream().fill_normal(&mut noise);
    let y: Vec<f64> = x.rows().zip(noise).map(|(x, noise)| x[0] + 0.05 * noise).collect();
    let mut process = fitted(&Data::new(&x, &UNORDERED, &y));
    let (Belief { mean, deviation }, warp) = (process.predict(&[0.5, 0.5, 0.25]), *process.warp());
    assert!((warp.own(mean) - 0.5).abs() < 0.03);
    assert!((0.035..0.07).contains(&(warp.own(mean + deviation) - warp.own(mean))));
}

#[test]
fn repeats_constants_and_a_kernel_that_will_not_factor_still_give_a_model() {
    let same = Matrix::from_rows(3, [[0.5; 3]; 20]);
    let rising: Vec<f64> = (0..20).map(f64::from).collect();
    for (x, y) in
        [(&same, &rising[..]), (&same, &[7.0; 20]), (&points(20, 1), &[7.0; 20]), (&points(1, 1), &[7.0])]
    {
        let (data, mut singular) = (Data::new(x, &UNORDERED, y), PARAMETERS);
        singular[1] = -40.0;
        for mut process in [fitted(&data), Process::new(&data, &singular, 1)] {
            let belief = process.assume(&[0.5; 3]);
            assert!(belief.deviation > 0.0 && belief.deviation.is_finite());
            assert!((y[0] - 1e-3..y[y.len() - 1] + 1e-3).contains(&process.warp().own(belief.mean)));
        }
    }
}

#[test]
fn the_tails_are_the_normal_ones_and_keep_their_order_far_out() {
    let normal = Normal::standard();
    for limit in (-90..60).map(|tenths| f64::from(tenths) / 10.0) {
        let (chance, density) = (normal.cdf(limit), normal.pdf(limit));
        assert!((expected_gain(limit) / (density + limit * chance) - 1.0).abs() < 1e-6, "{limit}");
        let (log, rate) = log_chance(limit);
        assert!((log - chance.ln()).abs() < 1e-6 && (rate * chance / density - 1.0).abs() < 1e-6, "{limit}");
    }
    for limit in [-20.0, -1e3, -1e9] {
        assert!(0.0 < expected_gain(limit) && expected_gain(limit) < expected_gain(0.9 * limit));
        assert!(log_chance(limit).0.is_finite() && log_chance(limit).0 < log_chance(0.9 * limit).0);
    }
}
