use proptest::prelude::*;

use super::points::points;
use super::{Choice, Fronts, Gaps, Table, parse_ron};
use crate::numeric::domain::Shape;
use crate::testing::seeded;
use crate::text::error::Result;
use crate::text::source::Span;
use crate::text::syntax::mutations::mutated;

fn shape() -> Shape {
    Shape::new()
        .real("width", -2.0, 2.0)
        .integer("ribs", 0, 12)
        .minimize("mass")
        .maximize("life")
        .constraint("stress")
}

fn table(text: &str) -> Result<Table> {
    Table::parse(&Span::new("a.csv", text))
}

fn points_of(text: &str) -> Result<Vec<f64>> {
    Ok(points(table(text)?, &shape(), &[])?.into_values())
}

fn sets_of(text: &str, shape: Option<&Shape>) -> Result<Vec<Vec<f64>>> {
    let fronts = Fronts::of(table(text)?, shape, &Choice::default())?;
    Ok(fronts.sets.into_iter().map(|set| set.feasible().into_values()).collect())
}

const POINT_FILES: &[&str] = &[
    "width,ribs\n0.5,3\n-1.25,12\n",
    "0.5,3\n-1.25,12",
    "5.0E-1,3.0\n-1.25D+00,+12\n",
    "0.5 3\n  -1.25 \t 12  \n",
    "RIBS\t Width\n3\t0.5\n12\t-1.25\n",
    "width;ribs\n0,5;3\n-1,25;12\n",
    "0,5;3;\n;;\n-1,25;12;\n",
    "0,5 3\n-1,25 12\n",
    "sep=;\nwidth;ribs\n0.5;3\n-1.25;12\n",
    "\"width\",\"ribs\"\n\"0,5\",\"3\"\n\"-1,25\" , \"12\"\n",
    "Trial 4 of 9, by hand\nSeed,3\n\nwidth,ribs,,\n,,,\n0.5,3,,\n\n-1.25,12,,\n\n",
    "Trial 4 of 9\nribs width\n3 0.5\n12 -1.25\n",
    "Start points\n0.5 3\n-1.25 12\n",
    "Start points\n0.5,3\n-1.25,12\n",
    "# ribs width\n3 0.5\n12 -1.25\n",
    "# by hand\n0.5 3\n# more\n-1.25 12\n",
    ",0.5,3\n,-1.25,12\n",
    ",width,ribs\n0,0.5,3\n1,-1.25,12\n",
    "note,ribs,width,mass\n\"two\nlines, \"\"quoted\"\"\",3,0.5,NaN\n5\" pipe,12,-1.25\n",
    "ribs,width\n-,mm\n3,0.5\n12,-1.25\n",
    "width,note,ribs\nmm,text,\n0.5,,3\n-1.25,,12\n",
    "Geometry,Count\nwidth,ribs\n0.5,3\n-1.25,12\n",
    "```csv\nwidth,ribs\n0.5,3\n-1.25,12\n```\n",
    "width|ribs\n0.5|3\n-1.25|12\n",
    ",0,1\n0,0.5,3\n1,-1.25,12\n",
    "\"width\" \"ribs\"\n\"7\" 0.5 3\n\"2\" -1.25 12\n",
    "number,values_0,params_ribs,params_width,state\n0,1.5,3,0.5,COMPLETE\n1,,12,-1.25,FAIL\n",
    "0.5,3,100,200,0\n-1.25,12,300,400,0.5\n",
];

#[test]
fn every_way_of_saving_gives_the_same_points() {
    for text in POINT_FILES {
        assert_eq!(
            points_of(text).map_err(|error| error.to_string()),
            Ok(vec![0.5, 3.0, -1.25, 12.0]),
            "{text}"
        );
    }
}

#[test]
fn only_blank_separated_files_without_a_header_hold_several_sets() {
    let two = [vec![1.0, 2.0, 3.0, 4.0], vec![5.0, 6.0]];
    for text in
        ["1 2\n3 4\n\n\n5 6\n", "# run one\n1\t2\n3\t4\n# run two\n5\t6\n\n", "# f1 f2\n1 2\n3 4\n\n5 6"]
    {
        assert_eq!(sets_of(text, None).unwrap(), two, "{text}");
    }
    for text in ["1,2\n3,4\n\n5,6\n", "f1 f2\n1 2\n3 4\n\n5 6\n", "cost,time\n1,2\n3,4\n\n5,6\n"] {
        assert_eq!(sets_of(text, None).unwrap(), [two.concat()], "{text}");
    }
}

#[test]
fn a_front_keeps_its_signs_and_loses_its_infeasible_rows() {
    let named = "width,ribs,life,mass,stress\n0,0,9,1,0\n0,0,8,2,0.1\n0,0,7,3,-4\n";
    assert_eq!(sets_of(named, Some(&shape())).unwrap(), [[1.0, 9.0, 3.0, 7.0]]);
    let numbered = "x1,F2,f1,g1\n0,9,1,0\n0,8,2,0.1\n";
    assert_eq!(sets_of(numbered, None).unwrap(), [[1.0, 9.0]]);
    assert_eq!(sets_of(numbered, Some(&shape())).unwrap(), [[1.0, 9.0]]);
    assert_eq!(sets_of("f1,f2,violation\n1,2,0.5\n", None).unwrap(), [[0.0; 0]]);
    assert_eq!(sets_of("x1,f1,f2\n-,kg,s\n0,1,2\n", None).unwrap(), [[1.0, 2.0]]);
    assert_eq!(sets_of("x1,f1,f2,g1\n-,kg,s\n0,1,2\n", None).unwrap(), [[1.0, 2.0]]);
    assert_eq!(sets_of("x1,f1,f2\n", None).unwrap(), [[0.0; 0]]);
}

#[test]
fn gaps_can_stand_for_failed_evaluations() {
    let table = table("id,cost,time\n1,,\n\n2,NaN,#N/A\n3,0.5,Infinity\n").unwrap();
    let columns = table.columns(["COST", "time"]).unwrap();
    let numbers = table.numbers(&columns, Gaps::ReadAsNan).unwrap();
    assert_eq!(format!("{:?}", numbers.values()), "[NaN, NaN, NaN, NaN, 0.5, NaN]");
    assert_eq!([0, 1, 2].map(|row| table.line(row)), [2, 4, 5]);
    assert!(table.numbers(&columns, Gaps::Refuse).is_err());
}

#[test]
fn names_that_differ_by_case_alone_stay_apart() {
    assert_eq!(table("D,d\n1,2\n").unwrap().columns(["d", "D"]).unwrap(), [1, 0]);
    assert_eq!(table("a,\"b,\"\"c\"\n1,2\n").unwrap().columns(["b,\"c"]).unwrap(), [1]);
    assert!(table("D,e\n1,2\n").unwrap().columns(["d", "D"]).is_err());
    assert!(table("D,e\n1,2\n").unwrap().columns(["D", "d"]).is_err());
}

#[test]
fn mistakes_in_tables_are_named_and_placed() {
    let bad_points = [
        "width,ribs\n2.5,3\n1,3.5\n",
        "widht,ribs\n1,3\n",
        "width,ribs,width\n1,3,1\n",
        "−0.5,3\n1,3\n",
        "O.5,3\n1,3\n1,4\n",
        "1,3\n1\n1,4\n",
        "width,ribs\n0,5,3\n",
        "width,ribs\n1,3\nmean,\n",
        "width\tribs\n1,250\t3\n",
        "width;ribs\n0,5;1.000\n",
        "design,width,ribs\nA,1,3\nB,1,4\nTotal,2,7\n",
        "1,2,3\n",
        "width,ribs\n",
        "\n# nothing\n",
    ];
    let bad_sets = ["cost\n1,5\n2,25\n", "x1,cost,time\n1,2,3\n", "f1,f3\n1,2\n", "only words\n"];
    let errors = bad_points.iter().map(|text| points_of(text).unwrap_err());
    let errors = errors.chain(bad_sets.iter().map(|text| sets_of(text, None).unwrap_err()));
    let errors = errors.chain(sets_of("f1,f2,f3\n1,2,3\n", Some(&Shape::numbered([(0.0, 1.0)], 2, 0))).err());
    insta::assert_snapshot!(errors.map(|error| error.report()).collect::<Vec<_>>().join("\n"));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn damaged_tables_give_valid_points_or_a_report(text in mutated(POINT_FILES)) {
        match points_of(&text) {
            Ok(values) => prop_assert!(values.chunks(2).all(|x| x[0].abs() <= 2.0 && x[1].fract() == 0.0)),
            Err(error) => prop_assert!(error.report().contains("a.csv")),
        }
        match sets_of(&text, None) {
            Ok(sets) => prop_assert!(sets.concat().iter().all(|value| value.is_finite())),
            Err(error) => prop_assert!(error.report().contains("a.csv")),
        }
    }

    #[test]
    fn damaged_ron_gives_a_value_or_a_report(text in mutated(&["{\"é\": [1, 2], // c\n \"b\\n\": [],}"])) {
        let source = Span::new("a.ron", text);
        if let Err(error) = parse_ron::<std::collections::BTreeMap<String, Vec<u8>>>(&source) {
            prop_assert!(error.report().contains("a.ron"));
        }
    }

    #[test]
    fn written_numbers_come_back_exactly(
        rows in prop::collection::vec([prop::num::f64::NORMAL; 3], 1..5),
        separator in prop::sample::select(vec![",", ";", "\t", " ", ", "]),
    ) {
        let mark = if separator == ";" { "," } else { "." };
        let line = |row: &[f64; 3]| row.map(|value| format!("{value:E}").replace('.', mark)).join(separator);
        let text = rows.iter().map(line).collect::<Vec<_>>().join("\n");
        prop_assert_eq!(sets_of(&text, None).unwrap(), [rows.concat()]);
    }
}
