//! Bits, choices, orders, conditions, words and tables.

use std::path::Path;

use proptest::prelude::*;

use super::{compiled, results};
use crate::numeric::domain::{Shape, Space};
use crate::numeric::random::Key;
use crate::problems::Problem;
use crate::problems::file::{ProblemFile, compile, load};
use crate::testing::seeded;
use crate::text::error::Result;
use crate::text::source::Span;
use crate::text::spell::push_shown;
use crate::text::syntax::mutations::mutated;

const PARTS: &str =
    "Part,Kind,Unit Price,Mass (kg)\nbolt,steel,2.5,1\n\"nut, hex\",brass,4,2\npin,steel,7,3\n";
const TABLES: [(&str, &str); 6] = [
    ("parts.csv", PARTS),
    ("roads.csv", ",bolt,pin\nbolt,0,5\npin,6,0\n"),
    ("gap.csv", "name,price\nbolt,\nnut,3\n"),
    ("text.csv", "name,price\nbolt,ask\nnut,3\n"),
    ("torn.csv", "7,1,2\n3,x,5\n4,4,4\n"),
    ("twice.csv", "Mass (kg),Mass (lb)\n1,2\n"),
];

fn folder_with(tables: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    tables.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn beside(tables: &[(&str, &str)], text: &str) -> Result<ProblemFile, String> {
    let folder = folder_with(tables);
    let prefix = format!("{}/", folder.path().display());
    compile(&Span::new("a.mop", text), folder.path()).map_err(|error| error.report().replace(&prefix, ""))
}

fn at(text: &str, x: &[f64]) -> Vec<f64> {
    results(&beside(&TABLES, text).unwrap_or_else(|report| panic!("{report}")), x).unwrap()
}

fn random_points(shape: &Shape, count: usize) -> Vec<f64> {
    let (space, mut rng) = (Space::new(shape), Key::new(1).stream());
    let mut points = vec![0.0; count * space.variables()];
    for point in points.chunks_mut(space.variables()) {
        space.decode(&(0..space.sides()).map(|_| rng.between(0.0, 1.0)).collect::<Vec<_>>(), point);
    }
    points
}

#[test]
fn a_file_declares_what_the_builder_does() {
    let problem = compiled(
        "bool on; permutation p[3]; choice k in [\"a\", \"b\"]; choice r in [22, 10]; var l in 1e-5 .. 1 log;
        int u in 1 .. 99 log; var w in 1 .. 6 step 0.5; int t in 0 .. 20 step 5; minimize f = on;",
    );
    let shape = Shape::new().boolean("on").permutation("p", 3).choice("k", ["a", "b"]);
    let shape = shape.choice_of_numbers("r", [10.0, 22.0]).log_real("l", 1e-5, 1.0).log_integer("u", 1, 99);
    let shape = shape.stepped("w", 1.0, 6.0, 0.5).stepped("t", 0.0, 20.0, 5.0).minimize("f");
    assert_eq!(problem.unwrap().shape(), &shape);
}

#[test]
fn the_new_words_are_names_wherever_they_were() {
    let text =
        "let data = 1; let step = 2; let when = 3; var show, choice, bool, permutation in data .. step;
        var log in 0 .. when; minimize f = sum(\ndata for i in 1..2) +\nshow * log(e) + log;";
    assert_eq!(at(text, &[2.0, 1.0, 1.0, 1.0, 3.0]), [7.0]);
    assert_eq!(at("let step = 1; var x in 0 .. step step step when step; minimize x;", &[1.0]), [1.0]);
}

#[test]
fn indexing_by_variables_agrees_with_plain_arithmetic_in_batches_of_any_size() {
    let problem = compiled(
        "permutation p[5]; int k in 0 .. 1; var x[5] in 0 .. 1;
        let d[i in 1..5, j in 1..5, m in 0..1] = 100 * i + 10 * j + m; let y[i in 1..5, j in 1..2] = j * x[i]^2;
        minimize tour = sum(d[p[i], p[i % 5 + 1], k] * i for i in 1..5);
        minimize nested = sum(sum(x[p[j]] for j in 1..i) for i in 1..5);
        minimize computed = y[p[1], 2] + y[p[2], k + 1] + p[p[3]]; minimize outside = d[p[1] + 1, 1, 0];",
    )
    .unwrap();
    for count in [1, 2, 37] {
        let points = random_points(problem.shape(), count);
        let plain = points.chunks(11).flat_map(|point| {
            let (p, k, x) = (&point[..5], point[5], |item: f64| point[5 + item as usize]);
            let tour = (0..5).map(|i| (100.0 * p[i] + 10.0 * p[(i + 1) % 5] + k) * (i + 1) as f64).sum();
            let nested = (1..=5).map(|i| p[..i].iter().map(|&item| x(item)).sum::<f64>()).sum();
            let computed = 2.0 * x(p[0]).powi(2) + (k + 1.0) * x(p[1]).powi(2) + p[p[2] as usize - 1];
            [tour, nested, computed, if p[0] == 5.0 { f64::NAN } else { 100.0 * p[0] + 110.0 }]
        });
        assert_eq!(
            format!("{:?}", results(&problem, &points).unwrap()),
            format!("{:?}", plain.collect::<Vec<_>>())
        );
    }
}

#[test]
fn a_recurrence_can_index_its_finished_rows_by_a_variable() {
    let text = "int m[3] in 1 .. 2;
        let load[t in 0..3, k in 1..2] = if t == 0 then 0 else if m[t] == k then load[t-1, m[t]] + t else load[t-1, k];
        minimize last[k in 1..2] = load[3, k];";
    assert_eq!(at(text, &[2.0, 1.0, 2.0]), [2.0, 4.0]);
}

#[test]
fn a_word_finds_its_row_by_name_and_an_element_by_its_place() {
    let text = "data t = \"parts.csv\"; data road = \"roads.csv\"; choice part in [\"pin\", \"bolt\"]; int row in 1 .. 3;
        let own = [10, 20]; minimize a = t.unit_price[part]; minimize b = own[part]; minimize c = road[part, \"bolt\"];
        minimize d = t.MASS[\"nut, hex\"] * len(t); minimize e = t.kind[row] == t.\"Kind\"[part];
        require part != \"bolt\"; require t.part[row] == part;";
    assert_eq!(at(text, &[0.0, 3.0]), [7.0, 10.0, 6.0, 6.0, 1.0, 0.0, 0.0]);
    assert_eq!(at(text, &[1.0, 2.0]), [2.5, 20.0, 0.0, 6.0, 0.0, 1.0, 1.0]);
}

#[test]
fn a_condition_on_an_inactive_variable_does_not_hold() {
    let problem = compiled(
        "bool svm; choice kernel in [\"poly\", \"linear\"] when svm; int degree in 2 .. 5 when kernel == \"poly\";
        var gamma in 1 .. 3 when kernel != \"linear\"; bool cached when svm; var memory in 1 .. 3 when not cached;
        int n in 1 .. 2; var w[i in 1..2] in 1 .. 3 when i <= n; minimize gamma;",
    )
    .unwrap();
    let decoded = |svm, kernel, n| {
        let mut point = [0.0; 9];
        Space::new(problem.shape()).decode(&[svm, kernel, 1.0, 1.0, 1.0, 1.0, n, 1.0, 1.0], &mut point);
        point
    };
    assert_eq!(decoded(1.0, 0.0, 1.0), [1.0, 0.0, 5.0, 3.0, 1.0, 1.0, 2.0, 3.0, 3.0]);
    assert_eq!(decoded(1.0, 1.0, 0.0), [1.0, 1.0, 2.0, 1.0, 1.0, 1.0, 1.0, 3.0, 1.0]);
    assert_eq!(decoded(0.0, 0.0, 0.0), [0.0, 0.0, 2.0, 1.0, 0.0, 3.0, 1.0, 3.0, 1.0]);
}

#[test]
fn shown_columns_hold_numbers_and_words_and_remember_replies() {
    let text = "data t = \"parts.csv\"; int k in 1 .. 3; simulate heat; minimize k; let twice = 2 * k;
        show twice, t.part[k], hot = if heat > 1 then \"=yes\" else \"no\", near[i in 1..2] = k + i;";
    let problem = beside(&TABLES, text).unwrap();
    let cells = || {
        let mut line = String::new();
        push_shown(&mut line, problem.shape(), &[2.0]);
        line
    };
    assert_eq!(
        problem.shape().shown_names().collect::<Vec<_>>(),
        ["twice", "t.part[k]", "hot", "near[1]", "near[2]"]
    );
    assert_eq!(cells(), ",4,\"nut, hex\",,3,4");
    problem.values_of(&[2.0], &[5.0]);
    assert_eq!(cells(), ",4,\"nut, hex\",'=yes,3,4");
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let text =
        "data t = \"t.csv\"; choice part in t.part; minimize p = t.price[part]; minimize m = sum(t.mass);";
    for table in [
        "part,price,mass\nbolt,2.5,1\nnone,4,2\n",
        "\u{FEFF}PART;Price (EUR);MASS\r\nbolt;2,5;1\r\nnone;4;2\r\n;;\r\n",
        "Price list\n\nmass\tnote\tpart\tprice\n1\t\tbolt\t2.5\n2\tnew, 2nd\tnone\t4\n",
        ",part,price,mass\n0,bolt,2.5,1\n1,none,4,2\n",
        "\"part\" \"price\" \"mass\"\n\"1\" \"bolt\" 2.5 1\n\"2\" \"none\" 4 2\n",
        "part,price,mass\n,EUR,kg\nbolt,2.5,1\n# gone,9,9\nnone,4,2",
        "part  price  mass\nbolt    2.5     1\nnone      4     2\n",
        "| part | price | mass |\n|---|--:|--:|\n| bolt | 2.5 | 1 |\n| none | 4 | 2 |\n",
    ] {
        let problem = beside(&[("t.csv", table)], text).unwrap_or_else(|report| panic!("{table}\n{report}"));
        assert_eq!(results(&problem, &[0.0, 1.0]).unwrap(), [2.5, 3.0, 4.0, 3.0], "{table}");
        assert_eq!(problem.shape().word(0, 1.0), Some("none"));
    }
}

#[test]
fn a_matrix_reads_the_same_whatever_labels_it_has() {
    let text =
        "data d = \"d.csv\"; int i in 1 .. len(d); minimize row[j in 1..3] = d[i, j]; minimize sum(d);";
    let rows = ["0,7,8", "4,0,9", "5,6,0"];
    for (header, labels) in [
        ("", [""; 3]),
        ("A,B,C\n", [""; 3]),
        ("0,1,2\n", [""; 3]),
        ("", ["A,", "B,", "C,"]),
        (",A,B,C\n", ["A,", "B,", "C,"]),
        ("from,A,B,C\n", ["A,", "B,", "C,"]),
        (",0,1,2\n", ["0,", "1,", "2,"]),
        (",1,2,3\n", ["1,", "2,", "3,"]),
        ("city,1,2,3\n", ["1,", "2,", "3,"]),
        ("city,1,2,3\n", ["A,", "B,", "C,"]),
        ("id,11,25,30\n", ["11,", "25,", "30,"]),
        ("city,c1,c2,c3\n", ["1,", "2,", "3,"]),
    ] {
        let table =
            labels.iter().zip(rows).fold(header.to_owned(), |text, (label, row)| text + label + row + "\n");
        for table in [table.replace(',', ";"), table.replace(',', "\t"), table] {
            let problem =
                beside(&[("d.csv", &table)], text).unwrap_or_else(|report| panic!("{table}\n{report}"));
            assert_eq!(results(&problem, &[2.0]).unwrap(), [4.0, 0.0, 9.0, 39.0], "{table}");
        }
    }
    let sum =
        |table| beside(&[("d.csv", table)], "data d = \"d.csv\"; bool b; minimize sum(d) + 10 * len(d);");
    for (table, expected) in [
        ("1,2,3\n4,5,6\n", 41.0),
        ("0,1,2\n1,0,1\n2,1,0\n", 38.0),
        ("w\n1\n2\n", 23.0),
        ("job,m1,m2\n1,4,5\n2,6,7\n", 42.0),
        ("m1,m2\n1,5\n2,7\n", 35.0),
        ("A,B,C\n0,1,2\n1,0,1\n2,1,0\n", 38.0),
        ("1 2 3", 36.0),
    ] {
        assert_eq!(results(&sum(table).unwrap(), &[0.0]).unwrap(), [expected], "{table}");
    }
    assert!(sum("0,1,2\n4,5,6\n").err().unwrap().contains("may number the columns"));
}

#[test]
fn each_mistake_about_kinds_is_named_and_placed() {
    let statements = [
        "choice z in [];",
        "choice z in [\"a\", \"\"];",
        "choice z in [\"a\", \"b\", \"a\"];",
        "choice z in [1, 2, 1.0];",
        "choice z in [\"a\", 2];",
        "choice z in [steel, brass];",
        "choice z in ['a'];",
        "choice z in 1 .. 3;",
        "choice z in [y, 2];",
        "choice z in t.kind;",
        "var z in 0 .. 1 log;",
        "var z in 1 .. 6 step 0.7;",
        "var z in 1 .. 6 step 0;",
        "int z in 1 .. 6 step 0.5;",
        "var z in 1 .. 8 log step 1;",
        "bool z in 0 .. 1;",
        "permutation z;",
        "bool a[2]; permutation z[2] when a;",
        "simulate s; bool z when s > 0;",
        "let z = 2 * k;",
        "let z = sum(t.kind);",
        "let z = k < \"rbf\";",
        "let z = k == \"ploy\";",
        "let z = k == poly;",
        "let z = k == 1;",
        "let z = if y > 0 then k else 0;",
        "let w = [1, 2, 3]; let z = w[k];",
        "let z = t.mass[k];",
        "let z = t.mass[\"steel\"];",
        "permutation p[4]; let z = t.mass[p[1]];",
        "let z = t.prise[1];",
        "let z = t.unit_prise[1];",
        "let z = y.price;",
        "let z = stock.price;",
        "data d = parts.csv;",
        "data d = \"part.csv\";",
        "data d = \"gap.csv\"; let z = d.price[2];",
        "data d = \"text.csv\"; let z = d.price[2] + 1; let w = sum(d.price);",
        "data d = \"torn.csv\"; let z = d[1, 1];",
        "data d = \"twice.csv\"; let z = d.mass[1];",
        "show 2 * y;",
        "show y;",
    ];
    let prelude =
        "data t = \"parts.csv\"; choice k in [\"rbf\", \"poly\"]; var y in 0 .. 1; minimize f = y;\n\n";
    let report = |statement| beside(&TABLES, &format!("{prelude}{statement}")).err().expect(statement);
    insta::assert_snapshot!(statements.map(report).join("\n").replace(" 2 │ \n", ""));
}

#[test]
fn a_permutation_by_hand_gets_a_rewrite_that_means_the_same() {
    let model = "minimize sum(i * j * j * x[i, j] for i in 1..4 for j in 1..4);";
    let rows = "require sum(x[i, j] for j in 1..4) == 1 for i in 1..4;";
    let columns = "require 1 == sum(x[i, j] for i in 1..4) for j in 1..4;";
    let advice = |text: &str| compiled(text).unwrap().advice;
    let given = advice(&format!("int x[4, 4] in 0 .. 1; {model} {rows} {columns}"));
    let rewritten = format!("{} {model}", given[0].split('`').nth(3).unwrap());
    assert_eq!(at(&rewritten, &[2.0, 1.0, 4.0, 3.0]), [4.0 + 2.0 + 48.0 + 36.0]);
    assert!(advice(&format!("bool x[4, 4]; {model} {rows}")).is_empty() && advice(&rewritten).is_empty());
    let apart = "minimize p[1]; require abs(p[i] - p[j]) >= 1 for i in 1..4 for j in 1..i-1;";
    assert!(advice(&format!("int p[4] in 1 .. 4; {apart}"))[0].contains("`permutation p[4];`"));
    assert!(advice(&format!("int p[4] in 1 .. 9; {apart}")).is_empty());
    assert_eq!(
        advice("var k[4] in 0 .. 1; minimize sum(i * (k[j] < k[i]) for i in 1..4 for j in 1..4);").len(),
        1
    );
}

#[test]
fn a_category_that_is_spelt_in_two_ways_is_pointed_out() {
    let text = "data t = \"t.csv\"; int i in 1 .. 2; minimize t.kind[i] == \"steel\";";
    let advice = |table| beside(&[("t.csv", table)], text).unwrap().advice;
    assert_eq!(
        advice("kind\nsteel\nSteel\n"),
        ["`t.kind[i]` can be \"Steel\" too, which does not equal \"steel\""]
    );
    assert!(advice("kind\nsteel\nbrass\n").is_empty());
}

#[test]
fn the_examples_agree_with_sums_by_hand() {
    let example = |name| load(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)).unwrap();
    let in_turn: Vec<f64> = (1..=10).map(f64::from).collect();
    // Each job changes the colour, and they are painted by 10, 17, 28, 36, 48, 57, 63, 73, 81 and 92.
    assert_eq!(results(&example("schedule.mop"), &in_turn).unwrap(), [92.0, 129.0]);
    let amplifier = results(&example("amplifier.mop"), &[1000.0, 10_000.0, 1.0, 0.0, 10.0, 5.0]).unwrap();
    assert!((amplifier[1] - 5.0 * (2.5 + 1.0 / 11.0)).abs() < 1e-12);
    let table = include_str!("../../../../examples/projects.csv").lines().skip(1);
    let cost: f64 = table.map(|line| line.split(',').nth(2).unwrap().parse::<f64>().unwrap()).sum();
    assert_eq!(results(&example("projects.mop"), &[1.0; 30]).unwrap()[2..], [cost - 1000.0, 18.0]);
}

const FILES: &[&str] = &[
    "data t = \"parts.csv\"; choice p in t.part; bool b[len(t.mass)] when p != \"pin\"; int k in 1 .. 3 log;\n\
     minimize t.mass[p] + sum(b); require t.kind[k] == \"steel\"; show t.\"Part\"[k], w = if b[1] then p else \"x\";",
    "data d = \"roads.csv\"; permutation o[2, 2], q[2]; var s[i in 1..2] in 0 .. i step 0.5 when q[1] == i;\n\
     choice r[i in 1..2] in [i, 5]; let y[i in 1..2] = s[i] * r[i]; minimize d[o[1, q[1]], q[2]] + y[q[1]]; show y;",
    "choice k[2] in [\"a\", \"b\"]; let w = [[\"a\"], [\"c\"]]; let is(u) = u == \"a\"; var l in 1e-3 .. 1 log when is(k[1]);\n\
     let v[i in 1..2] = if i == 1 then k[2] else v[1]; let c = [3, 4]; minimize c[v[2]] * l; require w[1, 1] != k[1];",
];

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_damaged_file_of_kinds_gives_a_report_or_valid_designs(text in mutated(FILES)) {
        thread_local!(static FOLDER: tempfile::TempDir = folder_with(&TABLES));
        match FOLDER.with(|folder| compile(&Span::new("a.mop", &text), folder.path())) {
            Err(error) => prop_assert!(error.report().contains("a.mop") || error.report().contains(".csv")),
            Ok(problem) => {
                let (shape, points) = (problem.shape(), random_points(problem.shape(), 5));
                let first = &points[..shape.variables.len()];
                prop_assert!(shape.validate().is_ok() && shape.holds(first));
                push_shown(&mut String::new(), shape, first);
                let (alone, block) = (results(&problem, first).unwrap(), results(&problem, &points).unwrap());
                prop_assert_eq!(format!("{:?}", alone[0]), format!("{:?}", block[0]));
            }
        }
    }
}

#[test]
fn the_fuzzed_files_are_sound_to_begin_with() {
    FILES.iter().for_each(|text| assert_eq!(beside(&TABLES, text).err(), None));
}
