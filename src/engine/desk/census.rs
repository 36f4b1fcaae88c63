//! Numbers the designs of a small space.

use crate::numeric::domain::{Kind, Shape, Variable};

/// The most numbers, designs times variables, that are gone through to show that a space is used up.
const MOST_CELLS: u64 = 20_000_000;

/// How many numbers the designs have, if they are few. With inactive variables, some name the same design.
pub(super) fn count(shape: &Shape) -> Option<u64> {
    let count = shape.variables.iter().try_fold(1_u64, |count, it| count.checked_mul(choices(it)?))?;
    (count <= MOST_CELLS / shape.variables.len() as u64).then_some(count)
}

/// A place of a permutation takes one of the items that the earlier places left.
fn choices(variable: &Variable) -> Option<u64> {
    match variable.kind {
        Kind::Place { position, items } => Some((items - position) as u64),
        _ if variable.lower == variable.upper => Some(1),
        _ => variable.levels(),
    }
}

/// Writes the design with this `number`, which is below the [`count`].
pub(super) fn design(shape: &Shape, mut number: u64, point: &mut [f64]) {
    for (at, variable) in shape.variables.iter().enumerate() {
        let choices = choices(variable).expect("the space was counted");
        let level = number % choices;
        number /= choices;
        point[at] = match variable.kind {
            Kind::Place { position, items } => {
                let unused = |item: &f64| !point[at - position..at].contains(item);
                (1..=items)
                    .map(|item| item as f64)
                    .filter(unused)
                    .nth(level as usize)
                    .expect("so many are left")
            }
            _ => variable.value_of(level),
        };
    }
    shape.rest_inactive(point);
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_design_has_a_number() {
        let shape = Shape::new().boolean("on").stepped("s", 0.0, 1.0, 0.5).when(|x| x[0] == 1.0);
        let shape = shape.real("fixed", 2.0, 2.0).permutation("p", 4);
        let designs = (0..count(&shape).unwrap()).map(|number| {
            let mut point = [0.0; 7];
            design(&shape, number, &mut point);
            assert!(shape.holds(&point));
            point.map(f64::to_bits)
        });
        assert_eq!(designs.collect::<BTreeSet<_>>().len(), (1 + 3) * 24);
        assert_eq!(
            [shape.clone().real("x", 0.0, 1.0), shape.permutation("q", 30)].map(|it| count(&it)),
            [None; 2]
        );
    }
}
