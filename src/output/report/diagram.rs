//! A pipeline as the boxes that a report draws.

use super::Diagram;
use crate::pipeline::{Detail, Formula, Node, Pipeline, Value};
use crate::stages::{FORMULA, Family, control, populations};

pub(crate) fn diagram(pipeline: &Pipeline) -> Diagram {
    chain(&pipeline.with_lets("").1)
}

fn chain(pipeline: &Pipeline) -> Diagram {
    Diagram::Chain(pipeline.0.iter().map(part).collect())
}

/// The formula that needs no key, the settings, and then what each name in those stands for.
fn details(node: &Node) -> Vec<String> {
    let mut details: Vec<String> =
        node.argument(FORMULA.name).iter().map(|it| it.value.to_string()).collect();
    details.extend(node.settings(Detail::Full));
    for formula in node.formulas() {
        formula.any(&mut |part| {
            if let Formula::Named(name, inner) = part {
                details.extend(Some(format!("{} = {inner}", name.text)).filter(|it| !details.contains(it)));
            }
            false
        });
    }
    details
}

fn with_settings(node: &Node) -> String {
    // A frame's title has room for two, and a descriptor lists its main parameters first.
    format!("{}({})", node.descriptor.title(), node.settings(Detail::Full)[..2].join(", "))
}

fn part(node: &Node) -> Diagram {
    let value = |name| node.argument(name).map(|argument| &argument.value);
    let text = |name| value(name).map(Value::to_string).unwrap_or_default();
    let framed = |title: String, labels: Vec<String>| {
        let labels = labels.into_iter().chain(std::iter::repeat(String::new()));
        Diagram::Branches { title, branches: labels.zip(node.branches.iter().map(chain)).collect() }
    };
    match node.family() {
        Family::Switch => {
            framed(format!("switch({})", text(control::CONDITION.name)), vec!["yes".into(), "no".into()])
        }
        Family::Mix => match (value(control::WEIGHTS.name), value(control::RATIO.name)) {
            (Some(Value::List(weights)), _) => {
                framed("mix".to_owned(), weights.iter().map(ToString::to_string).collect())
            }
            (_, Some(Value::Formula(ratio))) => {
                framed(format!("mix(ratio={ratio})"), vec!["ratio".into(), "rest".into()])
            }
            _ => framed(format!("mix(ratio={})", text(control::RATIO.name)), Vec::new()),
        },
        Family::Kinds => {
            framed("kinds".to_owned(), node.groups.iter().map(|it| it.key().to_owned()).collect())
        }
        Family::Populations | Family::Islands => {
            let labels = match (node.family(), text(populations::RESULT.name).as_str()) {
                (Family::Islands, _) => vec!["each".to_owned()],
                (_, "first") => vec!["result".to_owned()],
                _ => Vec::new(),
            };
            framed(with_settings(node), labels)
        }
        Family::Steady | Family::Improve => Diagram::Loop {
            title: with_settings(node),
            body: Box::new(Diagram::Chain(node.branches.iter().map(chain).collect())),
        },
        _ => Diagram::Stage { title: node.descriptor.title(), details: details(node) },
    }
}
