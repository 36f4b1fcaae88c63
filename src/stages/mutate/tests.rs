//! Each mutation's steps against the distribution that defines it.

use statrs::distribution::{ContinuousCDF, Normal};

use super::*;
use crate::stages::testing::Bench;
use crate::testing::{assert_distribution, assert_share};

#[test]
fn polynomial_steps_follow_the_polynomial_law_cut_at_each_bound() {
    for eta in [0.0, 2.5, 20.0] {
        let brood =
            Bench::new([[0.05, 0.7]]).breed(&polynomial::POLYNOMIAL, &format!("eta={eta} rate=1"), 8000);
        let within = |length: f64| 1.0 - (1.0 - length).powf(eta + 1.0);
        for (variable, start) in [(0, 0.05), (1, 0.7)] {
            assert_distribution(brood.column(variable), |x| {
                if x < start {
                    0.5 - 0.5 * within(start - x) / within(start)
                } else {
                    0.5 + 0.5 * within(x - start) / within(1.0 - start)
                }
            });
        }
    }
}

#[test]
fn clipping_polynomial_steps_put_the_tail_of_the_plain_law_on_the_bound() {
    let brood = Bench::new([[0.05]]).breed(&polynomial::POLYNOMIAL, "eta=20 rate=1 bounds=clip", 8000);
    let law = |x: f64| if x < 0.05 { 0.5 * (0.95 + x).powi(21) } else { 1.0 - 0.5 * (1.05 - x).powi(21) };
    assert_share(brood.column(0).filter(|&x| x == 0.0).count(), 8000, law(0.0));
    assert_distribution(brood.column(0).filter(|&x| x > 0.0), |x| (law(x) - law(0.0)) / (1.0 - law(0.0)));
}

#[test]
fn gaussian_steps_are_normal() {
    let brood = Bench::new([[0.3]]).breed(&gaussian::GAUSSIAN, "sigma=0.05", 8000);
    assert_distribution(brood.column(0), |x| Normal::new(0.3, 0.05).unwrap().cdf(x));
}

#[test]
fn uniform_values_forget_the_parent() {
    assert_distribution(Bench::new([[0.3]]).breed(&uniform::UNIFORM, "", 8000).column(0), |x| x);
}

#[test]
fn each_variable_changes_at_the_given_rate() {
    for stage in [&polynomial::POLYNOMIAL, &gaussian::GAUSSIAN, &uniform::UNIFORM] {
        for (given, rate) in [("", 0.1), ("rate=0.6", 0.6), ("rate=0", 0.0)] {
            let brood = Bench::new([[0.3; 10]]).breed(stage, given, 4000);
            for variable in [0, 9] {
                assert_share(brood.column(variable).filter(|&x| x != 0.3).count(), 4000, rate);
            }
        }
    }
}
