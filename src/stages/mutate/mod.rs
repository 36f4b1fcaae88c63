//! Small random changes to single variables.

mod gaussian;
mod gradient;
mod polynomial;
#[cfg(test)]
mod tests;
mod uniform;

use super::{Descriptor, Param};

pub(super) static VARIANTS: &[&Descriptor] =
    &[&polynomial::POLYNOMIAL, &gaussian::GAUSSIAN, &uniform::UNIFORM, &gradient::GRADIENT];

const RATE: Param =
    Param::real("rate", 0.0..=1.0, "1/n", "chance that a variable changes").usually(0.005..=0.3);
