//! Random changes to a pipeline. They ignore types: the checker sorts out those that make sense.

use super::interval::Interval;
use super::{changed, cost, one_of, parts};
use crate::numeric::random::Stream;
use crate::pipeline::{Argument, Formula, Node, Pipeline, SCHEDULES, Signals, Value};
use crate::stages::{Catalogue, Descriptor, Dimensions, Family, Kind, Kinds, control};
use crate::text::source::Span;

#[derive(Clone, Copy)]
pub(super) enum Edit {
    /// Moves one parameter.
    Nudge,
    /// Takes another variant, or another kind of maker.
    Swap,
    Insert(Family),
    Remove,
    /// Adds a way to make children: a new one, or one of the donor's.
    Branch,
    /// Takes a stage from the donor.
    Borrow,
    Steady,
}

impl Edit {
    pub(super) fn draw(rng: &mut Stream) -> Self {
        match rng.below(20) {
            0..7 => Self::Nudge,
            7..10 => Self::Swap,
            10..13 => {
                let is_extra = |it: &Family| {
                    !it.is_maker()
                        && !it.is_surrogate()
                        && !it.is_combinator()
                        && !matches!(it, Family::Select | Family::Vary | Family::Receive)
                };
                Self::Insert(
                    by_weight(Family::ALL.into_iter().filter(is_extra), |it| *it, rng)
                        .expect("there are some"),
                )
            }
            13..16 => Self::Remove,
            16..18 => Self::Branch,
            18 => Self::Borrow,
            _ => Self::Steady,
        }
    }
}

pub(super) struct Editor<'a> {
    pub(super) catalogue: &'a Catalogue,
    pub(super) dimensions: &'a Dimensions,
    pub(super) is_constrained: bool,
    /// Of the variables of all the problems.
    pub(super) kinds: Kinds,
    /// A typical step of a parameter, as a part of its usual range.
    pub(super) width: f64,
    pub(super) rng: &'a mut Stream,
}

impl Editor<'_> {
    pub(super) fn apply(&mut self, edit: Edit, pipeline: &Pipeline, donor: &Pipeline) -> Option<Pipeline> {
        let stage = self.stage_of(pipeline)?;
        let instead = |nodes: Vec<Node>| changed(pipeline, stage, |_| nodes.clone());
        Some(match edit {
            Edit::Nudge => instead(vec![self.nudged(stage.clone())?]),
            Edit::Swap if stage.family().is_maker() && self.rng.chance(0.4) => instead(vec![self.maker()?]),
            Edit::Swap if stage.family().has_variants() => {
                let mut other = stage.clone();
                other.swap(self.stage(stage.family())?.descriptor);
                instead(vec![other])
            }
            Edit::Swap => return None,
            Edit::Insert(family) if stage.family() == family => return None,
            Edit::Insert(family) => {
                let mut both = vec![stage.clone(), self.stage(family)?];
                self.rng.shuffle(&mut both);
                instead(both)
            }
            Edit::Remove => one_of(&parts::stages(pipeline), self.rng)?.1.removed_from(pipeline),
            Edit::Branch => {
                let lent = self.rng.chance(0.3).then(|| self.branch_of(donor)).flatten();
                with_branch(pipeline, lent.or_else(|| self.branch())?)?
            }
            Edit::Borrow => {
                let is_kin = |node: &&Node| {
                    node.family() == stage.family() || (node.family().is_maker() && stage.family().is_maker())
                };
                let kin: Vec<&Node> = donor.nodes().into_iter().filter(is_kin).collect();
                instead(vec![(*one_of(&kin, self.rng)?).clone()])
            }
            Edit::Steady => {
                let is_inside =
                    |node: &Node| !node.family().is_global() && node.family() != Family::Partition;
                let first = pipeline.0.iter().position(is_inside)?;
                let last = pipeline.0.iter().rposition(is_inside)?;
                let mut steady = self.stage(Family::Steady)?;
                steady.branches = vec![Pipeline(pipeline.0[first..=last].to_vec())];
                let nodes = [&pipeline.0[..first], &[steady], &pipeline.0[last + 1..]].concat();
                cost::hastened(Pipeline(nodes), self.dimensions)
            }
        })
    }

    /// A whole generation, at random.
    pub(super) fn generation(&mut self) -> Option<Pipeline> {
        let mut pipeline = self.branch()?;
        pipeline.0.push(self.stage(Family::Select)?);
        Some(pipeline)
    }

    /// Stages that take the population to children.
    fn branch(&mut self) -> Option<Pipeline> {
        let maker = self.maker()?;
        let before = if maker.family() == Family::Eda { Family::Partition } else { Family::Parents };
        let [before, after] =
            [before, Family::Mutate].map(|it| self.rng.chance(0.5).then(|| self.stage(it)).flatten());
        Some(Pipeline([before, Some(maker), after].into_iter().flatten().collect()))
    }

    fn branch_of(&mut self, donor: &Pipeline) -> Option<Pipeline> {
        match donor.find(Family::Mix) {
            Some(mix) => one_of(&mix.branches, self.rng).cloned(),
            None => Some(Pipeline(donor.nodes().into_iter().filter(|node| breeds(node)).cloned().collect())),
        }
    }

    fn stage_of<'p>(&mut self, pipeline: &'p Pipeline) -> Option<&'p Node> {
        by_weight(pipeline.nodes().into_iter(), |node| node.family(), self.rng)
    }

    fn maker(&mut self) -> Option<Node> {
        let makers: Vec<Family> = self
            .catalogue
            .all()
            .filter(|it| self.suits(it))
            .map(|it| it.family)
            .filter(|it| it.is_maker() && !it.is_surrogate())
            .collect();
        let family = *one_of(&makers, self.rng)?;
        self.stage(family)
    }

    fn suits(&self, descriptor: &Descriptor) -> bool {
        descriptor.kinds().meets(self.kinds)
    }

    /// Any variant, with its first parameters drawn afresh or left at their defaults.
    fn stage(&mut self, family: Family) -> Option<Node> {
        let variants: Vec<_> =
            self.catalogue.variants(family).filter(|it| !it.needs_formula() && self.suits(it)).collect();
        let mut node = Node::new(one_of(&variants, self.rng)?, somewhere());
        for argument in node.arguments.iter_mut().take(node.descriptor.params.len().min(2)) {
            if let Some(interval) =
                numbers(argument).filter(|_| !family.has_variants() || self.rng.chance(0.5))
            {
                give(argument, Value::Formula(Formula::Number(interval.draw(self.rng))));
            }
        }
        Some(node)
    }

    fn nudged(&mut self, mut node: Node) -> Option<Node> {
        // A family's shared parameters concern constraints, and a descriptor lists its main ones first.
        let count = if self.is_constrained { node.arguments.len() } else { node.descriptor.params.len() };
        let argument = node.arguments.get_mut(self.rng.below(count).min(self.rng.below(count)))?;
        let words = argument.param.words;
        let value = match numbers(argument) {
            Some(interval) if words.is_empty() || self.rng.chance(0.6) => {
                Value::Formula(self.moved(argument, interval))
            }
            _ => Value::Word(one_of(words, self.rng)?),
        };
        give(argument, value);
        Some(node)
    }

    /// A real may also become a schedule, and a schedule has one of its ends moved.
    fn moved(&mut self, argument: &Argument, interval: Interval) -> Formula {
        let Value::Formula(formula) = &argument.value else {
            return Formula::Number(interval.draw(self.rng));
        };
        let may_schedule = argument.param.kind == Kind::Real && self.rng.chance(0.1);
        let end = self.rng.below(2);
        let mut near = |formula: &Formula| {
            Formula::Number(interval.near(
                formula.value(&Signals::first(self.dimensions)),
                self.width,
                self.rng,
            ))
        };
        match (formula, SCHEDULES.iter().find(|schedule| schedule.name == "linear")) {
            (Formula::Schedule(schedule, ends), _) => {
                let mut ends = ends.clone();
                ends[end] = near(&ends[end]);
                Formula::Schedule(schedule, ends)
            }
            (_, Some(linear)) if may_schedule => {
                Formula::Schedule(linear, vec![near(formula), near(formula)])
            }
            _ => near(formula),
        }
    }
}

/// Draws an item, the more often the more its family tends to matter.
fn by_weight<T: Clone>(
    items: impl Iterator<Item = T>,
    family: impl Fn(&T) -> Family,
    rng: &mut Stream,
) -> Option<T> {
    let weight = |family: Family| match family {
        _ if family.is_maker() => 6,
        Family::Select | Family::Parents | Family::Partition | Family::Mutate => 4,
        Family::Mix | Family::Steady | Family::Offspring | Family::Repair => 2,
        _ => 1,
    };
    let urn: Vec<T> = items.flat_map(|item| vec![item.clone(); weight(family(&item))]).collect();
    one_of(&urn, rng).cloned()
}

/// The numbers that the tuner may give it.
fn numbers(argument: &Argument) -> Option<Interval> {
    Interval::usual(argument.param).filter(|_| matches!(argument.param.kind, Kind::Real | Kind::Whole))
}

fn give(argument: &mut Argument, value: Value) {
    (argument.value, argument.span) = (value, Some(somewhere()));
}

/// A place that is no other.
fn somewhere() -> Span {
    Span::new("pipeline", "")
}

fn breeds(node: &Node) -> bool {
    node.family().breeds() || matches!(node.family(), Family::Parents | Family::Partition)
}

/// `pipeline` with `branch` in its `mix`, or in a new one round its maker and that stage's companions.
fn with_branch(pipeline: &Pipeline, branch: Pipeline) -> Option<Pipeline> {
    let mix = |mut branches: Vec<Pipeline>| {
        branches.push(branch.clone());
        let descriptor = Catalogue::default().variants(Family::Mix).next()?;
        let mut mix = Node { branches, ..Node::new(descriptor, somewhere()) };
        mix.set(control::RATIO.name, Value::Word("adaptive"), &somewhere());
        Some(mix)
    };
    if let Some(old) = pipeline.find(Family::Mix) {
        let new = mix(old.branches.clone())?;
        return Some(changed(pipeline, old, |_| vec![new.clone()]));
    }
    if let Some(steady) = pipeline.find(Family::Steady) {
        let branches = vec![with_branch(steady.branches.first()?, branch.clone())?];
        return Some(changed(pipeline, steady, |node| vec![Node { branches: branches.clone(), ..node }]));
    }
    let first = pipeline.0.iter().position(breeds)?;
    let last = pipeline.0.iter().rposition(breeds)?;
    let mix = mix(vec![Pipeline(pipeline.0[first..=last].to_vec())])?;
    Some(Pipeline([&pipeline.0[..first], &[mix], &pipeline.0[last + 1..]].concat()))
}
