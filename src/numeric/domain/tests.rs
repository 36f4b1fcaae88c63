use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn decoded(shape: &Shape, unit: &[f64]) -> Vec<f64> {
    let mut point = vec![0.0; shape.variables.len()];
    Space::new(shape).decode(unit, &mut point);
    point
}

#[test]
fn integers_take_equal_slices_and_fixed_variables_no_side() {
    let shape = Shape::new().real("fixed", 3.0, 3.0).integer("k", -1, 2).real("y", -2.0, 6.0);
    for (unit, k) in [(0.0, -1.0), (0.24, -1.0), (0.26, 0.0), (0.74, 1.0), (0.76, 2.0), (1.0, 2.0)] {
        assert_eq!(decoded(&shape, &[unit, 0.25]), [3.0, k, 0.0]);
    }
    let mut unit = [0.0; 2];
    Space::new(&shape).encode(&[3.0, 2.0, 0.0], &mut unit);
    assert_eq!(unit, [0.875, 0.25]);
}

#[test]
fn steps_are_the_decimals_that_a_person_would_write() {
    let shape = Shape::new().stepped("s", -0.2, 0.7, 0.1);
    let values: Vec<f64> =
        (0..10).map(|level| decoded(&shape, &[0.05 + 0.1 * f64::from(level)])[0]).collect();
    assert_eq!(values, [-0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]);
}

#[test]
fn a_log_scale_gives_each_decade_as_much_room_and_knows_its_slope() {
    let shape = Shape::new().log_real("rate", 1e-4, 1.0).log_integer("units", 1, 999);
    assert_eq!([decoded(&shape, &[0.0; 2]), decoded(&shape, &[1.0; 2])], [[1e-4, 1.0], [1.0, 999.0]]);
    let point = decoded(&shape, &[0.5, 0.34]);
    assert!((point[0] - 0.01).abs() < 1e-15 && point[1] == 10.0);
    let difference = (decoded(&shape, &[0.5 + 1e-7, 0.0])[0] - point[0]) / 1e-7;
    assert!((Space::new(&shape).real_side(0, &point).unwrap().1 / difference - 1.0).abs() < 1e-5);
}

#[test]
fn what_depends_on_an_inactive_variable_is_inactive() {
    let shape = Shape::new().boolean("svm").choice("kernel", ["poly", "rbf"]).when(|x| x[0] == 1.0);
    let shape =
        shape.real("degree", 2.0, 6.0).when(|x| x[1] == 0.0).permutation("p", 2).when(|x| x[0] == 1.0);
    assert_eq!(decoded(&shape, &[0.9, 0.1, 0.5, 0.9, 0.1]), [1.0, 0.0, 4.0, 2.0, 1.0]);
    let resting = decoded(&shape, &[0.1, 0.1, 0.5, 0.9, 0.1]);
    assert_eq!(resting, [0.0, 0.0, 2.0, 1.0, 2.0]);
    assert_eq!(Space::new(&shape).real_side(2, &resting), None);
    assert_eq!(Space::new(&shape).real_side(2, &[1.0, 0.0, 2.0, 1.0, 2.0]), Some((2, 4.0)));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn keys_read_as_a_stable_sort_does(slices in prop::collection::vec(0..=8u8, 1..9)) {
        let mut keys: Vec<f64> = slices.iter().map(|&slice| f64::from(slice) / 8.0).collect();
        let mut sorted: Vec<u32> = (0..keys.len() as u32).collect();
        sorted.sort_by_key(|&item| slices[item as usize]);
        for _ in 0..2 {
            let mut order = vec![0; keys.len()];
            read_order(&keys, &mut order);
            prop_assert_eq!(&order, &sorted);
            write_order(&order, &mut keys);
        }
    }

    #[test]
    fn any_point_of_the_cube_is_a_design_that_encodes_to_itself(unit in prop::collection::vec(0.0..=1.0f64, 10)) {
        let shape = Shape::new().boolean("b").choice("only", ["one"]).choice("w", ["x", "y", "z"]);
        let shape = shape.permutation("p", 4).when(|x| x[0] == 1.0).permutation("q", 1).integer("k", -3, 3);
        let shape = shape.choice_of_numbers("n", [4.7, 1.0, 2.2]).stepped("s", 0.0, 1.0, 1.0 / 3.0);
        let shape = shape.log_integer("l", 1, 1000);
        let (point, mut again) = (decoded(&shape, &unit), [0.0; 10]);
        prop_assert!(shape.holds(&point));
        Space::new(&shape).encode(&point, &mut again);
        prop_assert_eq!(decoded(&shape, &again), point);
    }
}
