use std::collections::BTreeSet;

use super::tour::each_order;
use crate::numeric::pareto::dominates;
use crate::problems::builtin;
use crate::problems::builtin::tests::{evaluate, problem};

fn bits_of(number: usize, count: usize) -> Vec<f64> {
    (0..count).map(|bit| (number >> bit & 1) as f64).collect()
}

/// Holds the problem's front against a comparison of each of `designs` with the best so far.
#[track_caller]
fn assert_front_is_the_best_of(spec: &str, designs: &[Vec<f64>]) {
    let (problem, mut best) = (problem(spec), Vec::<Vec<f64>>::new());
    for (mut f, g) in designs.iter().map(|x| evaluate(&*problem, x)) {
        problem.shape().flip_maximised(&mut f);
        if g.iter().all(|&g| g <= 0.0) && !best.iter().any(|other| *other == f || dominates(other, &f)) {
            best.retain(|other| !dominates(&f, other));
            best.push(f);
        }
    }
    best.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let mut front = problem.front(10_000).unwrap();
    problem.shape().flip_maximised(&mut front);
    assert_eq!(front, best.concat(), "{spec}");
    assert_eq!(problem.front(2).unwrap().len(), best.len().min(2) * best[0].len());
}

#[test]
fn small_fronts_are_those_that_trying_everything_finds() {
    let (bits, mut orders) = (Vec::from_iter((0..1 << 12).map(|number| bits_of(number, 12))), Vec::new());
    each_order(&mut [1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 0, &mut |order| orders.push(order.to_vec()));
    assert_eq!(orders.iter().map(|order| format!("{order:?}")).collect::<BTreeSet<_>>().len(), 720);
    for seed in 0..4 {
        for family in ["knapsack(", "traps(k=3, ", "traps(k=4, ", "nk(m=3, "] {
            assert_front_is_the_best_of(&format!("{family}n=12, seed={seed})"), &bits);
        }
        assert_front_is_the_best_of(&format!("tour(n=6, seed={seed})"), &orders);
    }
}

#[test]
fn zdt5_and_the_traps_have_their_hand_worked_values() {
    let zdt5 = problem("zdt5");
    let ones = |ranges: &[std::ops::Range<usize>], count| {
        Vec::from_iter((0..count).map(|bit| f64::from(ranges.iter().any(|it| it.contains(&bit)))))
    };
    assert_eq!(evaluate(&*zdt5, &[0.0; 80]).0, [1.0, 20.0]);
    // Blocks with five ones, four, and eight times none.
    assert_eq!(evaluate(&*zdt5, &ones(&[0..3, 30..39], 80)).0, [4.0, (1.0 + 6.0 + 16.0) / 4.0]);
    assert_eq!(evaluate(&*zdt5, &[1.0; 80]).0, zdt5.front(100).unwrap()[60..]);
    assert_eq!(
        evaluate(&*problem("traps(n=15, seed=0)"), &ones(&[0..5, 6..7], 15)).0,
        [5.0 + 3.0 + 4.0, 4.0 + 0.0 + 5.0]
    );
}

#[test]
fn a_bit_of_a_landscape_without_links_adds_the_same_wherever_it_is_set() {
    for (spec, is_additive) in [("nk(n=8, k=0)", true), ("nk(n=8, k=7)", false)] {
        let value = |number| evaluate(&*problem(spec), &bits_of(number, 8)).0[1];
        assert_eq!((value(1) - value(0) - (value(255) - value(254))).abs() < 1e-12, is_additive);
    }
}

#[test]
fn a_knapsack_declares_the_constraint_that_it_evaluates() {
    let spec = "knapsack(n=20, seed=3)";
    let capacities = builtin::capacities(spec);
    let (x, [capacity]) = (bits_of(0xABCDE, 20), &capacities[..]) else { panic!("it has one") };
    let load: f64 = capacity.weights.iter().map(|&(bit, weight)| weight * x[bit]).sum();
    assert_eq!(evaluate(&*problem(spec), &x).1, [load - capacity.most]);
}

#[test]
fn a_long_tour_is_as_long_from_any_start_and_as_random_points_are_apart() {
    let (tour, mut order) = (problem("tour(n=1000)"), Vec::from_iter((1..=1000).map(f64::from)));
    let lengths = evaluate(&*tour, &order).0;
    order.rotate_left(7);
    assert_eq!(evaluate(&*tour, &order).0, lengths);
    // Two random points of the unit square are 0.5214 apart on average.
    assert!(lengths.iter().all(|length| (length / 1e6 - 0.5214).abs() < 0.04));
}
