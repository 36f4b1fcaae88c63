//! `--set KEY=VALUE`: changes a parameter, a variant or a `let` without touching the text.

use super::Resolver;
use crate::pipeline::{Node, Pipeline, Signals, Variant};
use crate::stages::{DEFAULT_INIT, DEFAULT_REPAIR, FORMULA, Family};
use crate::text::error::{Error, Result};
use crate::text::source::Span;
use crate::text::suggest::{nearest, quoted_list};
use crate::text::syntax::{Expr, Form, parse_program};

#[derive(Clone)]
pub(crate) struct Override {
    pub(crate) key: Span,
    pub(crate) value: Span,
}

impl Override {
    pub(crate) fn parse(text: &Span) -> Result<Self> {
        match text.text().split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
            Some((key, value)) if !key.is_empty() && !value.is_empty() => {
                Ok(Self { key: text.locate(key), value: text.locate(value) })
            }
            _ => Err(Error::new("expected `KEY=VALUE`").at(text).help("as in `de.CR=0.9` or `select=spea2`")),
        }
    }

    pub(super) fn expression(&self) -> Result<Expr> {
        let program = parse_program(&self.value)?;
        match (program.bindings.first(), program.imports.first()) {
            (Some((name, _)), _) => Err(Error::new("a value holds no `let`").at(name)),
            (_, Some((file, _))) => Err(Error::new("a value holds no `use`").at(file)),
            _ => Ok(program.body),
        }
    }
}

/// A stage as keys name it: by its family, its variant, or its number within the family.
struct Address<'a> {
    node: &'a Node,
    number: usize,
    /// The shortest key that names it alone, such as `de`, `de.rand1` or `de.2`.
    key: String,
}

impl Address<'_> {
    fn answers_to(&self, words: &[&str]) -> bool {
        let descriptor = self.node.descriptor;
        let is_own = |word: &&str| {
            [descriptor.family.name(), descriptor.name].contains(word) || word.parse() == Ok(self.number)
        };
        words.iter().all(is_own)
    }
}

fn address_book(pipeline: &Pipeline) -> Vec<Address<'_>> {
    let mut distinct: Vec<&Node> = Vec::new();
    for node in pipeline.nodes() {
        if !distinct.iter().any(|seen| seen.is_same_stage(node)) {
            distinct.push(node);
        }
    }
    let address = |(place, &node): (usize, &&'_ Node)| {
        let kin = |nodes: &[&Node]| nodes.iter().filter(|other| other.family() == node.family()).count();
        let twins = distinct.iter().filter(|other| std::ptr::eq(other.descriptor, node.descriptor)).count();
        let (family, number) = (node.family().name(), kin(&distinct[..=place]));
        let key = match (kin(&distinct), twins) {
            (1, _) => family.to_owned(),
            (_, 1) => format!("{family}.{}", node.descriptor.name),
            _ => format!("{family}.{number}"),
        };
        (number, key)
    };
    let keys: Vec<_> = distinct.iter().enumerate().map(address).collect();
    distinct.into_iter().zip(keys).map(|(node, (number, key))| Address { node, number, key }).collect()
}

/// Each distinct stage with the shortest key that names it.
pub(crate) fn addresses(pipeline: &Pipeline) -> Vec<(String, &Node)> {
    address_book(pipeline).into_iter().map(|address| (address.key, address.node)).collect()
}

/// Whether `key` names any stage or parameter of the pipeline.
pub(crate) fn has_key(pipeline: &Pipeline, key: &str) -> bool {
    let words: Vec<&str> = key.split('.').collect();
    let pipeline = with_implicit_stage(pipeline.clone(), words[0], &Span::new("", key));
    !matches(&address_book(&pipeline), &words).0.is_empty()
}

/// The stages that `words` name, and the parameter if they name one.
fn matches<'a, 'w>(book: &'a [Address], words: &[&'w str]) -> (Vec<&'a Address<'a>>, Option<&'w str>) {
    let (&last, stage) = words.split_last().expect("a split gives a word");
    let found: Vec<&Address> =
        book.iter().filter(|it| it.answers_to(stage) && it.node.argument(last).is_some()).collect();
    if found.is_empty() && Family::named(words[0]).is_some() {
        return (book.iter().filter(|address| address.answers_to(words)).collect(), None);
    }
    (found, Some(last))
}

pub(super) fn apply(
    mut pipeline: Pipeline,
    overrides: &[&Override],
    run: Option<&Signals>,
    resolver: &mut Resolver,
) -> Pipeline {
    // A swap drops parameters, so swaps go first whatever the order given.
    let (swaps, settings): (Vec<&Override>, _) =
        overrides.iter().partition(|change| Family::named(change.key.text()).is_some());
    for change in swaps.into_iter().chain(settings) {
        let words: Vec<&str> = change.key.text().split('.').collect();
        pipeline = with_implicit_stage(pipeline, words[0], &change.key);
        let target = find(&pipeline, &words, &change.key, run, resolver);
        let (Some((target, param)), Some(value)) =
            (resolver.mistakes.keep(target), resolver.mistakes.keep(change.expression()))
        else {
            continue;
        };
        let mut changed = vec![target.clone()];
        match (param, &value.form) {
            (Some(param), _) => resolver.take_value(&mut changed[0], param, &value),
            (None, form)
                if target.argument(FORMULA.name).is_some()
                    && !resolver.looks_like_stages(&value)
                    && !matches!(form, Form::Name(name) if resolver.names_stages(name)) =>
            {
                resolver.take_value(&mut changed[0], FORMULA.name, &value)
            }
            (None, Form::Name(name)) if !target.family().has_variants() || resolver.names_stages(name) => {
                changed = resolver.pipeline(&value).0
            }
            (None, Form::Name(_) | Form::Hole(_)) => {
                if let Some((descriptor, variant)) =
                    resolver.variant(target.family(), Some(&value), &[], &value.span)
                {
                    changed[0].swap(descriptor);
                    (changed[0].variant, changed[0].span) = (variant, value.span.clone());
                }
            }
            (None, _) => changed = resolver.pipeline(&value).0,
        }
        pipeline = pipeline
            .rewrite(&mut |node| if node.is_same_stage(&target) { changed.clone() } else { vec![node] });
    }
    pipeline
}

/// Writes out `init` or `repair` if a key names it and the pipeline leaves it to the default.
fn with_implicit_stage(mut pipeline: Pipeline, name: &str, span: &Span) -> Pipeline {
    match Family::named(name).filter(|&family| pipeline.find(family).is_none()) {
        Some(Family::Init) => pipeline.0.insert(0, Node::new(DEFAULT_INIT, span.clone())),
        Some(Family::Repair) => {
            let repair = Node::new(DEFAULT_REPAIR, span.clone());
            // Children are repaired before any are received, and a population may have none of its own.
            let (mut has_children, mut has_received) = (false, false);
            return pipeline.rewrite(&mut |node| {
                let is_due = match node.family() {
                    Family::Receive => has_children && !has_received,
                    Family::Select => !has_received,
                    _ => false,
                };
                has_children =
                    node.family().breeds() || has_children && !is_due && node.family() != Family::Improve;
                has_received = node.family() == Family::Receive || has_received && !node.family().breeds();
                if is_due { vec![repair.clone(), node] } else { vec![node] }
            });
        }
        _ => {}
    }
    pipeline
}

/// The one stage that `words` name, and the parameter if they name one. Of several, those that the `run` gets count.
fn find<'w>(
    pipeline: &Pipeline,
    words: &[&'w str],
    key: &Span,
    run: Option<&Signals>,
    resolver: &Resolver,
) -> Result<(Node, Option<&'w str>)> {
    let book = address_book(pipeline);
    let (mut found, param) = matches(&book, words);
    if let Some(running) = run.map(|signals| pipeline.clone().decided(signals)) {
        let runs = |it: &&Address| running.nodes().iter().any(|node| node.is_same_stage(it.node));
        if found.iter().any(runs) {
            found.retain(runs);
        }
    }
    match found[..] {
        [only] => Ok((only.node.clone(), param)),
        [] => Err(unmatched(&book, &words[..words.len() - 1], key, resolver)),
        _ => {
            let keys: Vec<String> = found
                .iter()
                .map(|it| param.map_or(it.key.clone(), |param| format!("{}.{param}", it.key)))
                .collect();
            let message = format!("`{}` matches {} stages", key.text(), found.len());
            Err(Error::new(message).at(key).help(format!("name one of {}", quoted_list(&keys))))
        }
    }
}

fn unmatched(book: &[Address], stage: &[&str], key: &Span, resolver: &Resolver) -> Error {
    let params = |address: &Address| -> Vec<String> {
        let arguments = address.node.arguments.iter().filter(|_| address.node.variant != Variant::Unknown);
        arguments.map(|argument| format!("{}.{}", address.key, argument.param.name)).collect()
    };
    let mut keys: Vec<String> =
        book.iter().filter(|it| !stage.is_empty() && it.answers_to(stage)).flat_map(params).collect();
    if keys.is_empty() {
        keys.extend(
            resolver.bound_names().map(str::to_owned).chain(book.iter().map(|address| address.key.clone())),
        );
        keys.extend(book.iter().flat_map(params));
    }
    let guess =
        nearest(key.text(), keys.iter().map(String::as_str)).map(|near| format!("did you mean `{near}`? "));
    let help = format!("{}the keys are {}", guess.unwrap_or_default(), quoted_list(&keys));
    Error::new(format!("`{}` matches nothing in the pipeline", key.text())).at(key).help(help)
}
