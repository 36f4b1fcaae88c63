//! Puts a repair wherever children could otherwise be mutated or evaluated outside the bounds.

use super::{Node, Pipeline, Variant};
use crate::stages::{DEFAULT_REPAIR, Family, Need};

pub(super) fn add_repairs(pipeline: &mut Pipeline) {
    guard(pipeline, false, None);
}

fn implicit_repair(named: Option<&Node>, beside: &Node) -> Node {
    let repair = named.cloned().unwrap_or_else(|| Node::new(DEFAULT_REPAIR, beside.span.clone()));
    Node { variant: Variant::Implicit, ..repair }
}

/// `strays` says whether the input may lie outside the bounds; the result says it of the output.
/// `later` is the repair that the pipeline names next after this part.
fn guard(pipeline: &mut Pipeline, mut strays: bool, later: Option<&Node>) -> bool {
    let mut rest = std::mem::take(&mut pipeline.0).into_iter();
    while let Some(mut node) = rest.next() {
        let named = rest.as_slice().iter().find(|node| node.family() == Family::Repair).or(later);
        match node.family() {
            Family::Mutate
            | Family::Vary
            | Family::Dedupe
            | Family::Screen
            | Family::Receive
            | Family::Select
                if strays =>
            {
                pipeline.0.push(implicit_repair(named, &node));
                strays = false;
            }
            Family::Repair => strays = false,
            Family::Improve => {
                let repair = implicit_repair(None, &node);
                for body in &mut node.branches {
                    if guard(body, false, None) {
                        body.0.push(repair.clone());
                    }
                }
            }
            family if family.is_combinator() => {
                strays =
                    node.branches.iter_mut().fold(false, |any, branch| guard(branch, strays, named) | any);
            }
            _ => {}
        }
        strays |= node.descriptor.has(Need::Repair);
        pipeline.0.push(node);
    }
    strays
}
