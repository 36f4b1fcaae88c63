//! Recombination of two or more parents.

mod blx;
mod couples;
mod group;
mod pcx;
mod permutations;
mod points;
mod sbx;
mod spx;
#[cfg(test)]
mod tests;
mod undx;
mod uniform;

use super::{Descriptor, Param};
pub(super) use couples::Couple;

pub(super) static VARIANTS: &[&Descriptor] = &[
    &sbx::SBX,
    &blx::BLX,
    &uniform::UNIFORM,
    &pcx::PCX,
    &spx::SPX,
    &undx::UNDX,
    &points::POINTS,
    &permutations::ORDER,
    &permutations::PMX,
    &permutations::EDGE,
];

const RATE: Param =
    Param::real("rate", 0.0..=1.0, "0.9", "chance that the parents are crossed rather than copied")
        .usually(0.6..=1.0);
