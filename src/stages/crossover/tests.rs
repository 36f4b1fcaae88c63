//! Each crossover's children against the distribution that defines it.

use statrs::distribution::{ContinuousCDF, Normal};

use super::*;
use crate::numeric::random::Stream;
use crate::stages::testing::{Bench, Brood};
use crate::stages::{Kinds, Mate, Origin, ParentView};
use crate::testing::{assert_distribution, assert_share};

const CHILDREN: usize = 8000;

/// Makes member 0 the first parent; a group of all the members then has only its order left to chance.
struct FirstLeads;

impl Mate for FirstLeads {
    fn draw(&self, _: &ParentView, _: &Origin, pool: &[u32], rng: &mut Stream) -> usize {
        rng.pick(pool)
    }

    fn first(&self, _: &ParentView, _: &Origin, _: &[u32], _: &mut Stream) -> usize {
        0
    }
}

fn breed<const VARIABLES: usize>(stage: &Descriptor, given: &str, parents: &[[f64; VARIABLES]]) -> Brood {
    let mut bench = Bench::new(parents);
    bench.mating = Box::new(FirstLeads);
    bench.breed(stage, given, CHILDREN)
}

fn normal(mean: f64, deviation: f64) -> impl Fn(f64) -> f64 {
    move |x| Normal::new(mean, deviation).unwrap().cdf(x)
}

#[test]
fn sbx_spread_factors_follow_the_polynomial_law_cut_at_the_bounds() {
    for eta in [0.0, 1.5, 20.0] {
        let brood = breed(&sbx::SBX, &format!("eta={eta} rate=1 share=1 swap=0"), &[[0.05], [0.65]]);
        let law = |beta: f64| if beta <= 1.0 { beta.powf(eta + 1.0) } else { 2.0 - beta.powf(-eta - 1.0) };
        for (twin, reach) in [(0, -0.35), (1, 0.65)] {
            let half = 0.3_f64.copysign(reach);
            let factors = brood.column(0).skip(twin).step_by(2).map(|x| (x - 0.35) / half);
            assert_distribution(factors, |beta| law(beta) / law(reach / half));
        }
    }
}

#[test]
fn clipping_sbx_puts_the_tail_of_the_plain_law_on_the_bound() {
    let brood = breed(&sbx::SBX, "eta=1 rate=1 share=1 swap=0 bounds=clip", &[[0.05], [0.65]]);
    let law = |beta: f64| if beta <= 1.0 { 0.5 * beta * beta } else { 1.0 - 0.5 / (beta * beta) };
    let (firsts, reach) = (brood.column(0).step_by(2), 0.35 / 0.3);
    assert_share(firsts.clone().filter(|&x| x == 0.0).count(), CHILDREN / 2, 1.0 - law(reach));
    assert_distribution(firsts.filter(|&x| x > 0.0).map(|x| (0.35 - x) / 0.3), |beta| law(beta) / law(reach));
}

#[test]
fn sbx_crosses_and_swaps_at_the_given_rates_in_every_variable() {
    for (share, swap) in [(0.5, 0.5), (0.3, 0.2)] {
        let brood = breed(&sbx::SBX, &format!("rate=0.8 share={share} swap={swap}"), &[[0.2; 70], [0.6; 70]]);
        for variable in [0, 63, 64, 69] {
            let crossed = brood.column(variable).step_by(2).filter(|&x| x != 0.2);
            assert_share(crossed.clone().count(), CHILDREN / 2, 0.8 * share);
            assert_share(crossed.clone().filter(|&x| x > 0.4).count(), crossed.count(), swap);
        }
    }
}

#[test]
fn blx_is_uniform_on_the_widened_interval() {
    let brood = breed(&blx::BLX, "alpha=0.25 rate=0.7", &[[0.3, 0.9], [0.7, 0.1]]);
    let crossed = || brood.x.rows().filter(|child| child[0] != 0.3 && child[0] != 0.7);
    assert_share(crossed().count() / 2, CHILDREN / 2, 0.7);
    assert_distribution(crossed().map(|child| child[0]), |x| (x - 0.2) / 0.6);
    assert_distribution(crossed().map(|child| child[1]), |x| (x + 0.1) / 1.2);
}

#[test]
fn uniform_twins_share_out_their_parents_values() {
    let brood = breed(&uniform::UNIFORM, "swap=0.3 rate=1", &[[0.25; 2], [0.75; 2]]);
    assert!(brood.x.values().chunks(4).all(|x| x[0] + x[2] == 1.0 && x[1] + x[3] == 1.0));
    assert_share(brood.column(0).step_by(2).filter(|&x| x == 0.75).count(), CHILDREN / 2, 0.3);
    assert_share(brood.x.rows().step_by(2).filter(|x| *x == [0.75; 2]).count(), CHILDREN / 2, 0.09);
}

#[test]
fn pcx_is_normal_about_the_first_parent_along_and_across_its_line() {
    // The centre is (0.5, 0.5, 0.5, 0.5), and the others lie 0.25, 0.25 and 0.3 from the first axis.
    let parents = [[0.8, 0.5, 0.5, 0.5], [0.4, 0.7, 0.65, 0.5], [0.3, 0.3, 0.65, 0.5], [0.5, 0.5, 0.2, 0.5]];
    let brood = breed(&pcx::PCX, "parents=4 zeta=0.2 eta=0.3", &parents);
    assert_distribution(brood.column(0), normal(0.8, 0.2 * 0.3));
    assert_distribution(brood.column(1), normal(0.5, 0.3 * 0.8 / 3.0));
    assert_distribution(brood.x.rows().map(|x| 0.6 * x[1] + 0.8 * x[2]), normal(0.7, 0.3 * 0.8 / 3.0));
    assert!(brood.column(3).all(|x| (x - 0.5).abs() < 1e-12));
}

#[test]
fn spx_is_uniform_on_the_enlarged_simplex() {
    // Doubled about its centre, this triangle has the corners (0.2, 0.2), (0.8, 0.2) and (0.2, 0.8).
    let brood = breed(&spx::SPX, "parents=3", &[[0.3, 0.3], [0.6, 0.3], [0.3, 0.6]]);
    assert_distribution(brood.column(0), |x| 1.0 - ((0.8 - x) / 0.6).powi(2));
    assert_distribution(brood.x.rows().map(|x| x[0] + x[1]), |sum| ((sum - 0.4) / 0.6).powi(2));
}

#[test]
fn undx_is_normal_along_the_main_parents_line_and_across_it() {
    // Whichever parent is last, it lies 0.3 from the line of the other two, which are 0.3 apart.
    let brood = breed(&undx::UNDX, "", &[[0.3, 0.3, 0.5], [0.6, 0.3, 0.5], [0.3, 0.6, 0.5]]);
    let (along, across) = (normal(0.45, 0.5 * 0.3), 0.35 * 0.3 / 3.0_f64.sqrt());
    assert_distribution(brood.column(0), |x| 0.5 * (along(x) + normal(0.3, across)(x)));
    assert_distribution(brood.column(2), normal(0.5, across));
}

#[test]
fn undx_keeps_the_covariance_of_many_parents() {
    // Whichever corner of this square is last, the other three have a variance of 0.08 / 9 in each variable.
    let brood = breed(&undx::UNDX, "parents=4", &[[0.4, 0.4], [0.6, 0.4], [0.4, 0.6], [0.6, 0.6]]);
    let about = |mean: f64, x| normal(mean, (0.08_f64 / 9.0).sqrt())(x);
    assert_distribution(brood.column(0), |x| (2.0 * about(1.4 / 3.0, x) + about(1.6 / 3.0, x)) / 3.0);
}

#[test]
fn identical_parents_give_their_own_point_in_any_number_of_children() {
    for stage in VARIANTS.iter().filter(|stage| stage.kinds().covers(Kinds::ORDERED)) {
        for (variables, children) in [(1, 1), (3, 65)] {
            let brood = Bench::new(vec![vec![0.3; variables]; 2]).breed(stage, "", children);
            assert!(brood.x.values().iter().all(|x| (x - 0.3).abs() < 1e-12), "{}", stage.name);
        }
    }
}
