//! The variants of a pipeline, each with one change.

mod sums;

use std::collections::HashSet;

use super::design::Design;
use super::settings::Purpose;
use crate::pipeline::{Detail, Formula, Node, Override, Pipeline, Signal, Signals, addresses};
use crate::recipe::{Plan, Recipe};
use crate::stages::{Descriptor, Family, Kind, Now};
use crate::text::error::{Error, Result};
use crate::text::source::Span;
use crate::text::spell::{printable, short};
use crate::text::suggest::did_you_mean;

/// One that ranks and crowds, one that thins by density, and one that decomposes.
pub(crate) const USUAL_SELECTORS: [&str; 3] = ["nsga2", "spea2", "moead"];

/// A longer term is cut short in a variant's name.
const TERM_LETTERS: usize = 60;

struct Variant {
    name: String,
    pipeline: Pipeline,
    /// Whether it only asks if a stage is optional, so that a refusal is no news.
    is_tentative: bool,
}

impl Design {
    /// Adds the variants of the first recipe. Those that a problem refuses are left out, and `note` hears why.
    pub(crate) fn ablated(mut self, selectors: &[String], note: &mut impl FnMut(&str)) -> Result<Self> {
        self.settle(note)?;
        let original =
            self.recipes.first().cloned().ok_or_else(|| Error::new("there is no recipe to ablate"))?;
        let selector = |name: &String| {
            original.catalogue.find(Family::Select, name).ok_or_else(|| {
                let names = original.catalogue.variants(Family::Select).map(|descriptor| descriptor.name);
                Error::new(format!("unknown selector `{name}`")).help(did_you_mean(name, names))
            })
        };
        let selectors: Vec<_> = selectors.iter().map(selector).collect::<Result<_>>()?;
        let alone = Self {
            recipes: vec![original.clone()],
            variations: Vec::new(),
            imports: Vec::new(),
            baseline: None,
            ..self.clone()
        };
        let plans: Vec<Plan> = alone.check(note)?.plans.into_iter().flatten().collect();
        let mut seen = HashSet::from([plans.iter().map(Plan::pipeline).collect::<Vec<_>>()]);
        let (base, mut recipes) = (original.settled()?.0, Vec::new());
        for Variant { name, pipeline, is_tentative } in
            variants(&original.resolve_for(&plans)?, &plans[0], &selectors)
        {
            let pipeline = Span::new(&name, pipeline.line(Detail::Given));
            let check =
                |plan: &Plan| plan.recipe.clone().with_pipeline(pipeline.clone()).check_on(&plan.problem);
            match plans.iter().map(|plan| Ok(check(plan)?.pipeline())).collect::<Result<Vec<_>>>() {
                Ok(texts) if seen.insert(texts.clone()) => {
                    let about = format!("A variant of {}", original.name);
                    recipes.push(Recipe { name, about, ..base.clone().with_pipeline(pipeline) });
                }
                Err(error) if !is_tentative => note(&format!("left out {error}")),
                _ => {}
            }
        }
        if recipes.is_empty() {
            let help = "name other selectors with `--selector`, or use `moeadsl study --vary`";
            return Err(Error::new(format!("`{}` has no variant that can run", original.name)).help(help));
        }
        // The sizes among the changes must still win over the flags.
        let sizes = original
            .changes
            .iter()
            .filter(|change| Override::parse(change).is_ok_and(|it| original.is_own_field(it.key.text())));
        recipes.iter_mut().for_each(|recipe| recipe.changes = sizes.clone().cloned().collect());
        self.recipes.splice(1..1, recipes);
        Ok(Self { name: format!("{} ablation", original.name), purpose: Purpose::Ablation, ..self })
    }
}

fn variants(pipeline: &Pipeline, plan: &Plan, selectors: &[&'static Descriptor]) -> Vec<Variant> {
    let mut variants = Vec::new();
    for (key, node) in addresses(pipeline) {
        let mut add = |name: String, stages: Vec<Node>, is_tentative| {
            let mut change = |old: Node| if old.is_same_stage(node) { stages.clone() } else { vec![old] };
            variants.push(Variant { name, pipeline: pipeline.clone().rewrite(&mut change), is_tentative });
        };
        let title = if key == node.family().name() { node.descriptor.title() } else { key.clone() };
        match node.family() {
            Family::Mix | Family::Switch => {
                for (place, branch) in node.branches.iter().enumerate() {
                    let name = match branch.0[..] {
                        [] => format!("without {}", node.branches[0].title()),
                        _ => format!("only {}", branch.title()),
                    };
                    add(name, branch.0.clone(), false);
                    if node.branches.len() > 2 {
                        add(
                            format!("without the branch {}", branch.title()),
                            vec![node.clone().without_branch(place)],
                            false,
                        );
                    }
                }
            }
            Family::Populations => {
                for place in 1..node.branches.len() {
                    add(
                        format!("without population {}", place + 1),
                        node.clone().without_population(place),
                        false,
                    );
                }
            }
            Family::Steady | Family::Islands => {
                add(format!("without {title}"), node.clone().remains(), false)
            }
            Family::Select => {
                for &selector in selectors.iter().filter(|it| it.name != node.descriptor.name) {
                    let mut swapped = node.clone();
                    swapped.swap(selector);
                    add(format!("{key}={}", selector.name), vec![swapped], false);
                }
            }
            Family::Kinds => {}
            _ => add(format!("without {title}"), Vec::new(), true),
        }
        for (term, lesser) in sums::less_each_term(node) {
            let place = if key == node.family().name() { String::new() } else { format!(" in {key}") };
            add(format!("without {}{place}", printable(&term, TERM_LETTERS)), vec![lesser], false);
        }
        for (place, argument) in node.arguments.iter().enumerate() {
            if argument.param.kind == Kind::Condition
                || !argument.value.formulas().iter().any(Formula::is_scheduled)
            {
                continue;
            }
            // What follows the search has no known start or end, so the default stands in for it.
            if argument.value.formulas().iter().any(Formula::reads_state) {
                let mut plain = node.clone();
                plain.arguments[place] =
                    Node::new(node.descriptor, node.span.clone()).arguments.swap_remove(place);
                add(
                    format!("{key}.{}={} (its default)", argument.param.name, argument.param.default),
                    vec![plain],
                    true,
                );
                continue;
            }
            let last = plan.recipe.budget.expected(plan.dimensions.population).0;
            for (when, generation, progress) in [("start", 1, 0.0), ("end", last, 1.0)] {
                let signals =
                    Signals { now: Now { generation, progress }, ..Signals::first(&plan.dimensions) };
                let mut frozen = node.clone();
                let argument = &mut frozen.arguments[place];
                argument.value.formulas_mut().iter_mut().for_each(|formula| freeze(formula, &signals));
                argument.span.get_or_insert_with(|| node.span.clone());
                let name = match argument.is_compiled() {
                    true => format!("{key}.{} as at its {when}", argument.param.name),
                    false => format!("{key}.{}={} (its {when})", argument.param.name, argument.value),
                };
                add(name, vec![frozen], false);
            }
        }
    }
    let has_gap = |node: &&Node| node.branches.iter().any(|branch| branch.0.is_empty());
    variants.retain(|variant| !variant.pipeline.nodes().iter().any(has_gap));
    number_twins(&mut variants);
    variants
}

/// Holds the formula at its value of one moment. What depends on the problem stays a formula.
fn freeze(formula: &mut Formula, signals: &Signals) {
    formula.rewrite(&mut |part| match part {
        Formula::Signal(Signal::Generation | Signal::Progress) => {
            *part = Formula::Number(part.value(signals))
        }
        Formula::Schedule(_, arguments) if !arguments.iter().all(Formula::is_constant) => {
            // Every schedule starts at its first argument, and heads for its second.
            *part = arguments.swap_remove(usize::from(signals.now.progress > 0.0));
        }
        Formula::Schedule(..) => {
            let value = part.value(signals);
            *part = Formula::Number(short(value).parse().unwrap_or(value));
        }
        _ if part.is_constant() => *part = Formula::Number(part.value(signals)),
        _ => {}
    });
}

/// Two branches may start with the same variant.
fn number_twins(variants: &mut [Variant]) {
    let names: Vec<String> = variants.iter().map(|variant| variant.name.clone()).collect();
    for (place, variant) in variants.iter_mut().enumerate() {
        let count = |names: &[String]| names.iter().filter(|name| **name == variant.name).count();
        if count(&names) > 1 {
            variant.name = format!("{} #{}", variant.name, count(&names[..=place]));
        }
    }
}
