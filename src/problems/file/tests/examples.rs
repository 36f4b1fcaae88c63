use std::path::Path;

use super::{compiled, results};
use crate::problems::Problem;
use crate::problems::file::{ProblemFile, load};

fn example(name: &str) -> ProblemFile {
    load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)).unwrap()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    for (found, expected) in found[..expected.len()].iter().zip(expected) {
        assert!((found / expected - 1.0).abs() < tolerance, "expected {expected}, found {found}");
    }
}

#[test]
fn the_welded_beam_agrees_with_pymoo() {
    let values = results(&example("welded-beam.mop"), &[0.5, 3.0, 8.0, 0.75]).unwrap();
    assert_near(
        &values,
        &[5.7357525, 0.005716666666666666, -0.13595483867544142, -0.65, -27.193286227574596],
        1e-12,
    );
}

#[test]
fn a_uniform_cantilever_has_the_textbook_stiffness_and_stress() {
    let values = results(&example("cantilever.mop"), &[&[0.05; 5][..], &[0.4; 5], &[2.0]].concat()).unwrap();
    let (mass, inertia) = (2700.0 * 5.0 * 0.05 * 0.4, 0.05 * 0.064 / 12.0);
    let root_stress = 6.0 * 50e3 * 5.0 / (0.05 * 0.16);
    assert_near(&values, &[mass, 3.0 * 69e9 * inertia / 125.0, 4.0 * mass, root_stress / 110e6 - 1.0], 1e-12);
}

/// With equal dampers the model is linear; the expected values are from SciPy's `lsim`.
#[cfg(unix)]
#[test]
fn the_suspension_agrees_with_the_linear_solution() {
    let values = results(&example("suspension.mop"), &[20e3, 1500.0, 1500.0]).unwrap();
    assert_near(&[values[0], values[1], values[2] + 0.045], &[1.2025, 394.72, 0.036858], 0.005);
}

#[test]
fn every_file_in_the_manual_compiles() {
    for page in [
        include_str!("../../../../docs/problem-files.md"),
        include_str!("../../../../docs/guides/optimise-your-own-model.md"),
    ] {
        let blocks: Vec<&str> = page.split("```").filter_map(|block| block.strip_prefix("mop")).collect();
        assert!(!blocks.is_empty());
        for block in blocks {
            compiled(block).unwrap().shape().validate().unwrap();
        }
    }
}

/// A Sallen-Key filter is a second-order system, whose gain and overshoot have closed forms.
#[test]
fn the_filter_agrees_with_its_transfer_function_where_ngspice_is_installed() {
    let filter = example("filter.mop");
    if std::process::Command::new("ngspice").arg("--version").output().is_err() {
        assert!(
            results(&filter, &[1.0, 1.0, 10.0, 10.0])
                .unwrap_err()
                .to_string()
                .contains("`ngspice` cannot be started")
        );
        return;
    }
    let [r1, r2, c1, c2] = [10e3, 6.8e3, 33e-9, 4.7e-9_f64];
    let (time, pi) = ((r1 * r2 * c1 * c2).sqrt(), std::f64::consts::PI);
    let damping = c2 * (r1 + r2) / (2.0 * time);
    let loss = |hertz: f64| {
        let ratio = 2.0 * pi * hertz * time;
        20.0 * (1.0 - ratio * ratio).hypot(2.0 * damping * ratio).log10()
    };
    let overshoot = 100.0 * (-pi * damping / (1.0 - damping * damping).sqrt()).exp();
    let values = results(&filter, &[10.0, 6.8, 33.0, 4.7]).unwrap();
    assert_near(&values, &[loss(5e3), overshoot, loss(1e3).abs() - 3.0], 1e-3);
}
