use super::*;

/// Written by `benches/problem_values.py`; `PROBLEM_VALUES` names a larger table to check instead.
fn oracle_table() -> String {
    let kept = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/problems/values.tsv");
    std::fs::read_to_string(std::env::var("PROBLEM_VALUES").unwrap_or(kept.to_owned())).unwrap()
}

#[test]
fn values_agree_with_other_tools() {
    let table = oracle_table();
    let (mut checked, mut faults) = (Vec::new(), Vec::new());
    for line in table.lines().skip(1) {
        let [spec, oracle, shares, values] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("expected four columns in {line}");
        };
        let problem = problem(spec);
        // Shares of each range, so that a wrong bound shows as a wrong value.
        let mut shares = shares.split(' ').map(|share| share.parse::<f64>().unwrap() / 1000.0);
        let (f, g) = evaluate(&*problem, &point(&*problem, || shares.next().unwrap()));
        assert_eq!(shares.count(), 0, "{spec} has too few variables");
        let expected: Vec<f64> = values.split(' ').map(|value| value.parse().unwrap()).collect();
        assert_eq!(f.len() + g.len(), expected.len(), "{spec}");
        for (ours, theirs) in f.iter().chain(&g).zip(expected) {
            let agrees = (ours - theirs).abs() <= 1e-10 * theirs.abs().max(1.0);
            faults.extend((!agrees).then(|| format!("{spec}: {ours}, {oracle}: {theirs}")));
        }
        checked.push(spec);
    }
    assert!(faults.is_empty(), "{faults:#?}");
    for entry in catalogue().iter().filter(|entry| entry.name != "re91") {
        assert!(checked.contains(&entry.name), "no oracle for {}", entry.name);
    }
}

#[test]
fn values_are_finite_inside_the_bounds_and_on_them() {
    let mut random = seeded();
    let largest = catalogue().into_iter().filter(|entry| least_objectives(entry).is_some());
    for spec in specs().into_iter().chain(largest.map(|entry| format!("{}(m=64)", entry.name))) {
        let problem = problem(&spec);
        problem.shape().validate().unwrap();
        let mut points = [0.0, 0.35, 0.5, 1.0].map(|share| point(&*problem, || share)).to_vec();
        for _ in 0..40 {
            points.push(random_point(&*problem, &mut random));
            points.push(point(&*problem, || f64::from(random.random::<bool>())));
        }
        for x in points {
            let (f, g) = evaluate(&*problem, &x);
            assert!(f.iter().chain(&g).all(|value| value.is_finite()), "{spec} at {x:?}: {f:?} {g:?}");
        }
    }
}

#[test]
fn the_optimum_of_wfg1_survives_rounding() {
    let problem = problem("wfg1(m=2, n=200)");
    let mut shares = [0.0, 0.0].into_iter();
    assert_eq!(evaluate(&*problem, &point(&*problem, || shares.next().unwrap_or(0.35))).0, [0.0, 4.0]);
}

#[test]
fn a_batch_gives_what_its_points_give_alone() {
    let mut random = seeded();
    for entry in catalogue() {
        let problem = problem(entry.name);
        let points: Vec<_> = (0..5).map(|_| random_point(&*problem, &mut random)).collect();
        let (mut f, mut g) = (vec![7.0; 5 * entry.objectives], vec![7.0; 5 * entry.constraints]);
        problem
            .evaluate(Batch { shape: problem.shape(), x: &points.concat(), f: &mut f, g: &mut g })
            .unwrap();
        let (each_f, each_g): (Vec<_>, Vec<_>) = points.iter().map(|x| evaluate(&*problem, x)).unzip();
        assert_eq!((f, g), (each_f.concat(), each_g.concat()), "{}", entry.name);
    }
}

/// The values are jMetalPy's, whose generator was given these draws.
#[test]
fn re91_agrees_at_given_draws_and_draws_anew_for_each_point() {
    let x = [0.7, 1.1, 0.9, 1.3, 2.0, 0.5, 1.05];
    let expected = "30.608505 0.4945574 82.76130445 0.6564911875 0.865095625 0.9429799583 0.9287828125 0.9510858586 0.9736537898";
    let ours = crate::problems::builtin::re::cab_responses(&x, [0.5, -1.0, 1.5, -0.25]);
    for (ours, theirs) in ours.iter().zip(expected.split(' ')) {
        assert!((ours - theirs.parse::<f64>().unwrap()).abs() < 1e-8, "{ours} {theirs}");
    }
    let (problem, near) = (problem("re91"), x.map(|x| x + 1e-12));
    assert!((evaluate(&*problem, &x).0[1] - evaluate(&*problem, &near).0[1]).abs() > 1e-6);
}
