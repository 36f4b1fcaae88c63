//! The stages on bits and choices, against their definitions.

use crate::numeric::domain::Shape;
use crate::stages::testing::{Brood, Rig, bits};
use crate::testing::assert_share;

const CHILDREN: usize = 6000;

fn count(rig: &Rig, brood: &Brood, test: impl Fn(&[f64]) -> bool) -> usize {
    rig.designs(brood).iter().filter(|x| test(x)).count()
}

fn bit_word_and_integer() -> Shape {
    Shape::new().boolean("b").choice("w", ["x", "y", "z", "t"]).integer("k", 3, 5)
}

#[test]
fn flip_and_reset_take_each_other_value_alike_at_the_given_rate() {
    let mut rig = Rig::of("mutate reset rate=0.3", &bit_word_and_integer(), &[[1.0, 2.0, 3.0]]);
    let brood = rig.mutants(CHILDREN);
    for (variable, value, chance) in
        [(0, 0.0, 0.3), (1, 0.0, 0.1), (1, 2.0, 0.7), (1, 3.0, 0.1), (2, 5.0, 0.15)]
    {
        assert_share(count(&rig, &brood, |x| x[variable] == value), CHILDREN, chance);
    }
    let mut rig = Rig::of("mutate flip rate=0.2", &bits(2), &[[0.0, 1.0]]);
    let brood = rig.mutants(CHILDREN);
    assert_share(count(&rig, &brood, |x| x == [1.0, 0.0]), CHILDREN, 0.04);
}

#[test]
fn uniform_twins_share_out_each_bit_by_its_own_coin() {
    let mut rig = Rig::of("crossover uniform rate=0.8", &bits(70), &[[0.0; 70], [1.0; 70]]);
    let brood = rig.sample(CHILDREN);
    let designs = rig.designs(&brood);
    assert!(designs.chunks(2).all(|twins| twins[0].iter().zip(&twins[1]).all(|(a, b)| a + b == 1.0)));
    for [a, b] in [[0, 1], [0, 64], [63, 69]] {
        assert_share(count(&rig, &brood, |x| x[a] != x[b]) / 2, CHILDREN / 2, 0.4);
    }
}

#[test]
fn every_set_of_cuts_is_as_likely_as_any_other() {
    for (cuts, made, sets) in [(1, 1, 4.0), (2, 2, 6.0), (3, 3, 4.0), (9, 4, 1.0)] {
        let mut rig =
            Rig::of(&format!("crossover points rate=1 cuts={cuts}"), &bits(5), &[[0.0; 5], [1.0; 5]]);
        let brood = rig.sample(CHILDREN);
        let cuts_in = |x: &[f64]| (0..4).fold(0_u32, |set, gap| set | u32::from(x[gap] != x[gap + 1]) << gap);
        for set in 0..16_u32 {
            let chance = f64::from(set.count_ones() == made) / sets;
            assert_share(count(&rig, &brood, |x| cuts_in(x) == set) / 2, CHILDREN / 2, chance);
        }
    }
}

const MEMBERS: [[f64; 3]; 4] = [[1.0, 0.0, 3.0], [1.0, 0.0, 3.0], [1.0, 1.0, 3.0], [0.0, 3.0, 3.0]];

#[test]
fn umda_samples_the_frequencies_within_its_margin_and_forgets_what_went_together() {
    let mut rig = Rig::of("eda umda margin=0.2", &bit_word_and_integer(), &MEMBERS);
    let brood = rig.sample(CHILDREN);
    for (variable, value, chance) in
        [(0, 1.0, 0.7), (1, 0.0, 0.45), (1, 2.0, 0.05), (1, 3.0, 0.25), (2, 5.0, 0.2 / 3.0)]
    {
        assert_share(count(&rig, &brood, |x| x[variable] == value), CHILDREN, chance);
    }
    assert_share(count(&rig, &brood, |x| x[..2] == [1.0, 3.0]), CHILDREN, 0.7 * 0.25);
}

#[test]
fn pbil_closes_the_same_part_of_the_gap_to_the_front_in_each_generation() {
    let mut rig = Rig::of("eda pbil rate=0.25 margin=0", &bit_word_and_integer(), &MEMBERS);
    rig.pool.f.row_mut(3).fill(-1.0);
    let mut stage = rig.stage();
    // Building it was a generation too.
    for generations in 2..5 {
        let brood = rig.breed(&mut *stage, CHILDREN);
        assert_share(count(&rig, &brood, |x| x[1] == 3.0), CHILDREN, 1.0 - 0.75 * 0.75_f64.powi(generations));
    }
}

#[test]
fn linkage_moves_scattered_blocks_whole_and_always_changes_something() {
    // Bit i belongs to block i % 3, and the members are all ways to fill the blocks.
    let members = Vec::from_iter(
        (0..8).map(|blocks| Vec::from_iter((0..12).map(|bit| f64::from(blocks >> (bit % 3) & 1)))),
    );
    let mut rig = Rig::of("mutate linkage", &bits(12), &members);
    let brood = rig.mutants(800);
    let changed = |(child, parent): (&Vec<f64>, &Vec<f64>)| {
        assert!(members.contains(child));
        child.iter().zip(parent).filter(|(a, b)| a != b).count()
    };
    let sizes: std::collections::BTreeSet<usize> =
        rig.designs(&brood).iter().zip(members.iter().cycle()).map(changed).collect();
    assert_eq!(sizes, [4, 8].into());
}
