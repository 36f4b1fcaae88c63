//! The one record of a variant, which drives the checker, `list`, the reference and the tuner.

use super::{
    Archive, Args, Dimensions, Family, Kinds, Mate, Param, Partition, Restart, Sample, Screen, Select,
    Subset, Vary,
};
use crate::text::error::Result;

pub(crate) struct Descriptor {
    pub(crate) family: Family,
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    /// The citation.
    pub(crate) source: &'static str,
    /// A whole pipeline that runs on `zdt1`, or else on `knapsack` or on `tour`.
    pub(crate) example: &'static str,
    pub(crate) params: &'static [Param],
    pub(crate) needs: &'static [Need],
    pub(crate) build: Build,
}

/// What must hold for a stage to work. The checker refuses what cannot be met, and the engine
/// supplies the rest, so a stage validates nothing.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    /// At least this many members.
    Members(usize),
    /// From the first to the second number of objectives.
    Objectives(usize, usize),
    /// No variables but of these kinds. Without it, a stage that breeds takes those that have an order.
    Kinds(Kinds),
    /// All of a child's variables, and not just those of one kind.
    WholeChild,
    /// An `archive` in the pipeline.
    Archive,
    /// Other populations, if it takes anything from them with these arguments.
    Others(fn(&Args) -> bool),
    /// Its children may lie outside the bounds, so a repair must follow.
    Repair,
    /// It reads [`ParentView::fitness`](super::ParentView::fitness).
    Fitness,
    /// It reads [`ParentView::history`](super::ParentView::history) or the points in flight.
    History,
    /// The population keeps its size, even across a restart.
    FixedSize,
    /// Anything else: the rule in words, and its check. The error should say the way out.
    Rule(&'static str, fn(&Args, &Dimensions) -> Result<()>),
}

type Builder<Role> = fn(&Args, &Dimensions) -> Box<Role>;

/// Makes the stage, given the arguments as they are in the first generation.
#[derive(Clone, Copy)]
pub(crate) enum Build {
    Sample(Builder<dyn Sample>),
    Mate(Builder<dyn Mate>),
    Partition(Builder<dyn Partition>),
    Vary(Builder<dyn Vary>),
    /// A stage that a library user registered.
    Registered(&'static (dyn Fn() -> Box<dyn Vary> + Send + Sync)),
    Screen(Builder<dyn Screen>),
    Select(Builder<dyn Select>),
    RegisteredSelect(&'static (dyn Fn() -> Box<dyn Select> + Send + Sync)),
    Archive(Builder<dyn Archive>),
    Restart(Builder<dyn Restart>),
    Subset(Builder<dyn Subset>),
    /// The engine itself carries it out.
    Control,
}

impl Descriptor {
    /// Its own parameters, then its family's.
    pub(crate) fn all_params(&self) -> impl Iterator<Item = &'static Param> + Clone + use<> {
        self.params.iter().chain(self.family.shared_params())
    }

    /// `de(rand1)`, or `mix` for a family without variants.
    pub(crate) fn title(&self) -> String {
        if self.family.has_variants() {
            format!("{}({})", self.family.name(), self.name)
        } else {
            self.name.to_owned()
        }
    }

    pub(crate) fn has(&self, need: Need) -> bool {
        self.needs.iter().any(|own| std::mem::discriminant(own) == std::mem::discriminant(&need))
    }

    /// The kinds of variable that it handles.
    pub(crate) fn kinds(&self) -> Kinds {
        let stated = self
            .needs
            .iter()
            .find_map(|need| if let Need::Kinds(kinds) = *need { Some(kinds) } else { None });
        stated.unwrap_or(if self.family.breeds() { Kinds::ORDERED } else { Kinds::ALL })
    }

    /// Whether it is only a frame for the user's formula, so that a search has no use for it as it comes.
    pub(crate) fn needs_formula(&self) -> bool {
        self.params.iter().any(|param| param.subject.is_some() && param.words.is_empty())
    }

    /// What a user must know of its needs.
    pub(crate) fn requirements(&self) -> Vec<String> {
        let words = self.needs.iter().filter_map(|need| match *need {
            Need::Members(least) => Some(format!("a population of at least {least}")),
            Need::Objectives(least, most) => Some(objective_range(least, most)),
            Need::Archive => Some("an `archive`".to_owned()),
            Need::Rule(rule, _) => Some(rule.to_owned()),
            Need::Kinds(_) | Need::WholeChild => None,
            Need::Others(_) | Need::Repair | Need::Fitness | Need::History | Need::FixedSize => None,
        });
        words.collect()
    }
}

/// "exactly 2 objectives"
pub(crate) fn objective_range(least: usize, most: usize) -> String {
    if least == most {
        format!("exactly {least} objectives")
    } else if most >= crate::limits::OBJECTIVES {
        format!("at least {least} objectives")
    } else {
        format!("{least} to {most} objectives")
    }
}
