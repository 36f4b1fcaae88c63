use std::path::Path;

use crate::numeric::matrix::Matrix;
use crate::problems::file::{ProblemFile, compile};
use crate::problems::{Batch, Problem};
use crate::stages::testing::{Rig, points};
use crate::text::source::Span;

use super::Slopes;

fn file(text: &str) -> ProblemFile {
    compile(&Span::new("test.mop", text), Path::new("")).unwrap()
}

#[test]
fn sums_of_bits_are_found_however_they_are_written_and_nothing_else_is() {
    let found = |requirement: &str| {
        let text =
            format!("int x[3] in 0..1; int s in 4..5; var y in 0..1; minimize f = y; require {requirement};");
        let sums = file(&text).formulas.capacities.clone();
        sums.iter()
            .map(|it| format!("{} {:?} {}", it.least, it.weights, it.most))
            .collect::<Vec<_>>()
            .join("; ")
    };
    assert_eq!(found("sum(i * x[i] for i in 1..3) + 1 <= 5"), "-inf [(0, 1.0), (1, 2.0), (2, 3.0)] 4");
    assert_eq!(
        found("(x[1] - (if x[2] == 1 then 6 else 2)) / 2 >= -s^2"),
        "-inf [(0, -0.5), (1, 2.0), (3, -9.0)] 15"
    );
    assert_eq!(
        found("1 <= x[1] + x[3] <= 1.5"),
        "-inf [(0, -1.0), (2, -1.0)] -1; -inf [(0, 1.0), (2, 1.0)] 1.5"
    );
    assert_eq!(
        found("x[1] + x[2] == 1 within 0.5"),
        "-inf [(0, 1.0), (1, 1.0)] 1.5; -inf [(0, -1.0), (1, -1.0)] -0.5"
    );
    for other in
        ["x[1] * x[2] + x[3] <= 1", "x[1] + y <= 1", "(x[1] + x[2])^2 <= 1", "x[1] <= 0 or x[2] <= 0"]
    {
        assert_eq!(found(other), "", "{other}");
    }
}

#[test]
fn random_children_end_feasible_and_each_counts_as_one_pass() {
    for requirements in [
        "require sum((i + 3 * j) * x[i, j] for i in 1..6 for j in 1..6) <= 60;",
        "require sum(x[i, j] for i in 1..6 for j in 1..6) == 24; require sum(i * x[i, j] for i in 1..6 for j in 1..6) <= 70;",
        "require a: sum(x[i, j] for j in 1..6) == 1 for i in 1..6; require b: sum(x[i, j] for i in 1..6) == 1 for j in 1..6;",
        "require sum(j * x[i, j] for j in 1..6) >= 18 for i in 1..6;",
    ] {
        let problem =
            file(&format!("int x[6, 6] in 0..1; minimize f = x[1, 1]; minimize h = x[1, 2]; {requirements}"));
        let mut rig = Rig::of("repair capacity", problem.shape(), &[[0.0; 36]]);
        rig.dimensions.capacities = Some(problem.formulas.capacities.clone());
        let stage = rig.stage();
        let brood = rig.change(&*stage, points(200, 36, |_| {}));
        let (x, mut g) = (rig.designs(&brood).concat(), vec![0.0; 200 * problem.shape().constraints.len()]);
        problem.evaluate(Batch { shape: problem.shape(), x: &x, f: &mut [0.0; 400], g: &mut g }).unwrap();
        assert!(g.iter().all(|&g| g <= 0.0), "{requirements}");
        assert_eq!(stage.constraint_passes(), 200);
        assert_eq!(rig.change(&*stage, brood.x.clone()).x, brood.x, "a feasible child stays");
    }
}

#[test]
fn the_slopes_of_a_linear_objective_become_exact_and_only_they_are_trusted() {
    let mut slopes = Slopes::new(&crate::stages::Dimensions::NOMINAL);
    let x: Matrix = points(3000, 30, |_| {});
    let linear = |x: &[f64]| {
        x.iter().zip(0..).map(|(&x, weight)| f64::from(x >= 0.5) * f64::from(weight)).sum::<f64>()
    };
    let learn = |slopes: &mut Slopes, second: fn(f64) -> f64| {
        for (parent, child) in x.rows().zip(x.rows().skip(1)) {
            let [before, after] = [parent, child].map(|x| [linear(x), second(linear(x))]);
            slopes.learn(&[true; 30], [parent, child], [&before, &after]);
        }
    };
    learn(&mut slopes, |first| 7.0 - first);
    assert!(
        (0..30).all(|bit| (slopes.of(bit)[0] - bit as f64).abs() < 1e-6
            && (slopes.of(bit)[1] + bit as f64).abs() < 1e-6)
    );
    assert!(slopes.trust() > 0.999);
    learn(&mut slopes, |first| first % 2.0);
    assert!(slopes.trust() < 0.0);
}
