use proptest::prelude::*;

use super::mutations::mutated;
use super::{Expr, Form, parse_program};
use crate::limits::NESTING;
use crate::testing::seeded;
use crate::text::error::Result;
use crate::text::source::Span;

/// The tree with every grouping spelt out.
fn show(expr: &Expr) -> String {
    let list = |items: &[Expr], between| items.iter().map(show).collect::<Vec<_>>().join(between);
    match &expr.form {
        Form::Number(number) => format!("{number:?}").trim_end_matches(".0").to_owned(),
        Form::Name(name) => name.text().to_owned(),
        Form::Word(word) => format!("{word:?}"),
        Form::Index(name, indices) => format!("{}[{}]", name.text(), list(indices, ", ")),
        Form::Call(name, arguments) => {
            let arguments = arguments.iter().map(|argument| match &argument.key {
                Some(key) => format!("{}={}", key.text(), show(&argument.value)),
                None => show(&argument.value),
            });
            format!("{}({})", name.text(), arguments.collect::<Vec<_>>().join(", "))
        }
        Form::Fold(name, body, loops) => {
            loops.iter().fold(format!("{}({}", name.text(), show(body)), |text, over| {
                format!("{text} for {} in {} .. {}", over.name.text(), show(&over.from), show(&over.to))
            }) + ")"
        }
        Form::Negate(operand) => format!("(-{})", show(operand)),
        Form::Not(operand) => format!("(not {})", show(operand)),
        Form::Chain(head, rest) => {
            rest.iter().fold(format!("({}", show(head)), |text, (operator, operand)| {
                format!("{text} {} {}", operator.symbol(), show(operand))
            }) + ")"
        }
        Form::If(branches, last) => {
            branches.iter().fold("(".to_owned(), |text, (test, value)| {
                format!("{text}if {} then {} else ", show(test), show(value))
            }) + &show(last)
                + ")"
        }
        Form::List(items) => format!("[{}]", list(items, ", ")),
        Form::Hole(None) => "?".to_owned(),
        Form::Hole(Some(ends)) => format!("?({} .. {})", show(&ends.0), show(&ends.1)),
        Form::Pipe(steps) => format!("({})", list(steps, " |> ")),
    }
}

fn shown(text: &str) -> Result<String> {
    parse_program(&Span::new("--pipeline", text)).map(|program| show(&program.body))
}

#[test]
fn operators_group_as_in_mathematics() {
    for (text, tree) in [
        ("-x^2", "(-(x ^ 2))"),
        ("2^-x*3", "((2 ^ (-x)) * 3)"),
        ("a^b**c", "(a ^ (b ^ c))"),
        ("(a^b)^c", "((a ^ b) ^ c)"),
        ("a-b+c*d/e%f", "(a - b + (c * d / e % f))"),
        ("a-(b-c)", "(a - (b - c))"),
        ("(a<b)<c", "((a < b) < c)"),
        ("+(a<b)<c", "((a < b) < c)"),
        ("not a<b<=c and d or notes", "(((not (a < b <= c)) and d) or notes)"),
        ("if a then 1. else if b then .5 else 1E+2", "(if a then 1 else if b then 0.5 else 100)"),
        ("sum(y[i-1, 2] for i in 1..n+1)", "sum(y[(i - 1), 2] for i in 1 .. (n + 1))"),
        (
            "mix(de: rand1 CR=0.1 F=1/n, a |> b, r=?(0..1),) # why\n|> s;",
            "(mix(de(rand1, CR=0.1, F=(1 / n)), (a |> b), r=?(0 .. 1)) |> s)",
        ),
    ] {
        assert_eq!(shown(text).unwrap(), tree, "{text}");
    }
}

#[test]
fn the_deepest_nesting_parses_and_one_more_is_refused() {
    let nest =
        |depth| format!("{}1{}", "a or b and not c < d + e * -f ^ -g ^ f(".repeat(depth), ")".repeat(depth));
    assert!(shown(&nest(NESTING)).is_ok());
    assert!(shown(&nest(NESTING + 1)).unwrap_err().to_string().contains("limit of 48"));
    for stack in ["-", "not ", "2^", "-not ", "not a*"] {
        assert!(shown(&(stack.repeat(10_000) + "1")).unwrap_err().to_string().contains("limit"), "{stack}");
    }
    assert!(shown(&("1+".repeat(20_000) + "1")).is_ok());
}

#[test]
fn slips_in_a_pipeline_are_named_and_placed() {
    let slips = [
        "",
        "de(rand1) select(nsga2)",
        "de(rand1) -> select(nsga2)",
        "de(rand1) | select(nsga2)",
        "de(rand1) |>",
        "de(rand1 F=0.5)",
        "de(rand1, F=)",
        "de(rand1, F=0,5",
        "de(rand1, F=−0.5]",
        "de(“rand1”)",
        "de(\"rand1\")",
        "let a = de(rand1) a |> select(nsga2)",
        "mix(eda: , de: rand1)",
        "de(F=1 + if a then 1 else 2)",
    ];
    insta::assert_snapshot!(slips.map(|text| shown(text).unwrap_err().report()).join("\n"));
}

const PIPELINES: &[&str] = &[
    "let ga = crossover(sbx, eta=?(2..30)) |> mutate(polynomial, rate=1/n);\nswitch(psi < 0.4 and not a, eda(pca), ga)",
    "mix(eda: pca, de: rand1 CR=-0.1^2 F=if a then b[1] else sum(i for i in 1..3), weights=[1, 2]) |> select",
];

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_pipeline_gives_a_report_or_a_tree_that_reads_back(text in mutated(PIPELINES)) {
        match shown(&text) {
            Ok(tree) => prop_assert_eq!(shown(&tree).unwrap(), tree),
            Err(error) => prop_assert!(error.report().contains("--pipeline")),
        }
    }
}
