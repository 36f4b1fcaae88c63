//! The families of stages, and the types that flow between them.

use std::fmt;

use super::Param;

/// What a stage takes or gives, in the order in which a generation makes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Type {
    Population,
    Clusters,
    Offspring,
    /// Children, with those received from other populations.
    Candidates,
    Survivors,
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Init,
    Offspring,
    Parents,
    Partition,
    Eda,
    De,
    Crossover,
    Swarm,
    Infill,
    Mutate,
    Vary,
    Repair,
    Dedupe,
    Screen,
    Receive,
    Select,
    Improve,
    Archive,
    Restart,
    Subset,
    Mix,
    Switch,
    Kinds,
    Steady,
    Populations,
    Islands,
}

impl Family {
    pub(crate) const ALL: [Self; 26] = [
        Self::Init,
        Self::Offspring,
        Self::Parents,
        Self::Partition,
        Self::Eda,
        Self::De,
        Self::Crossover,
        Self::Swarm,
        Self::Infill,
        Self::Mutate,
        Self::Vary,
        Self::Repair,
        Self::Dedupe,
        Self::Screen,
        Self::Receive,
        Self::Select,
        Self::Improve,
        Self::Archive,
        Self::Restart,
        Self::Subset,
        Self::Mix,
        Self::Switch,
        Self::Kinds,
        Self::Steady,
        Self::Populations,
        Self::Islands,
    ];

    fn entry(self) -> (&'static str, &'static str) {
        match self {
            Self::Init => ("init", "Draws the initial population"),
            Self::Offspring => ("offspring", "Sets how many children a generation makes"),
            Self::Parents => ("parents", "Sets how later stages draw mates"),
            Self::Partition => ("partition", "Groups the population into clusters, once a generation"),
            Self::Eda => ("eda", "Fits a model to each cluster, once a generation, and samples it"),
            Self::De => ("de", "Makes children by differential evolution"),
            Self::Crossover => ("crossover", "Makes children by recombining parents"),
            Self::Swarm => ("swarm", "Moves particles, with the population as their leaders"),
            Self::Infill => ("infill", "Makes children by searching models of the problem"),
            Self::Screen => (
                "screen",
                "Has the stages before it make many children, and lets through those that models favour",
            ),
            Self::Mutate => {
                ("mutate", "Perturbs the children, or copies of the parents if there are none yet")
            }
            Self::Vary => ("vary", "Makes or changes children by a formula"),
            Self::Repair => ("repair", "Brings variables back inside their bounds"),
            Self::Dedupe => ("dedupe", "Changes children that repeat a member or each other"),
            Self::Receive => {
                ("receive", "Adds points of other populations to those that `select` chooses among")
            }
            Self::Improve => ("improve", "Searches locally from some members, once a generation"),
            Self::Select => ("select", "Evaluates the children, merges them with the parents and keeps some"),
            Self::Archive => ("archive", "Sees every evaluated point, and becomes the result"),
            Self::Restart => ("restart", "Rebuilds the population from the archive"),
            Self::Subset => ("subset", "Thins the final result"),
            Self::Mix => ("mix", "Shares the children among branches"),
            Self::Switch => ("switch", "Chooses between two branches"),
            Self::Kinds => ("kinds", "Gives each kind of variable its own stages"),
            Self::Steady => ("steady", "Places each child before making the next"),
            Self::Populations => ("populations", "Runs several pipelines side by side"),
            Self::Islands => ("islands", "Runs one pipeline on several populations"),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.entry().0
    }

    pub(crate) fn help(self) -> &'static str {
        self.entry().1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|family| family.name() == name)
    }

    /// Whether its arguments include pipelines.
    pub(crate) fn is_combinator(self) -> bool {
        matches!(self, Self::Mix | Self::Switch | Self::Kinds | Self::Steady | Self::Improve)
            || self.holds_populations()
    }

    pub(crate) fn holds_populations(self) -> bool {
        matches!(self, Self::Populations | Self::Islands)
    }

    /// What its branches take, if it takes `input`.
    pub(crate) fn branch_input(self, input: Type) -> Type {
        if self == Self::Improve { Type::Offspring } else { input }
    }

    pub(crate) fn has_variants(self) -> bool {
        !self.is_combinator() && !matches!(self, Self::Offspring | Self::Vary)
    }

    /// Whether it makes children from parents.
    pub(crate) fn is_maker(self) -> bool {
        matches!(self, Self::Eda | Self::De | Self::Crossover | Self::Swarm | Self::Infill)
    }

    /// Whether it models the problem, which takes thousands of times as long as other stages do.
    pub(crate) fn is_surrogate(self) -> bool {
        matches!(self, Self::Infill | Self::Screen)
    }

    /// Whether it makes children, or else changes them or copies of their parents.
    pub(crate) fn breeds(self) -> bool {
        self.is_maker() || matches!(self, Self::Mutate | Self::Vary)
    }

    /// Whether it concerns a whole run or population, and so stands at most once and in no branch.
    pub(crate) fn is_global(self) -> bool {
        matches!(
            self,
            Self::Init
                | Self::Offspring
                | Self::Archive
                | Self::Restart
                | Self::Subset
                | Self::Steady
                | Self::Improve
        )
    }

    /// What it gives for `input`, if it takes that. Any combinator but `improve` has its branches' type.
    pub(crate) fn output(self, input: Type) -> Option<Type> {
        use Type::{Candidates, Clusters, Offspring, Population, Survivors};
        match (self, input) {
            (Self::Init | Self::Offspring | Self::Parents, Population | Clusters) => Some(input),
            (Self::Partition, Population) => Some(Clusters),
            (_, Population | Clusters) if self.breeds() => Some(Offspring),
            (Self::Mutate | Self::Vary | Self::Repair | Self::Dedupe | Self::Screen, Offspring) => {
                Some(Offspring)
            }
            (Self::Receive, Population | Clusters | Offspring | Candidates) => Some(Candidates),
            (Self::Select, Offspring | Candidates) => Some(Survivors),
            (Self::Improve | Self::Archive | Self::Restart | Self::Subset, Survivors) => Some(Survivors),
            _ => None,
        }
    }

    /// The types that it takes, earliest first.
    pub(crate) fn inputs(self) -> Vec<Type> {
        let all = [Type::Population, Type::Clusters, Type::Offspring, Type::Candidates, Type::Survivors];
        all.into_iter().filter(|&input| self.output(input).is_some()).collect()
    }

    /// "Population or Clusters → Offspring". A combinator has none of its own.
    pub(crate) fn signature(self) -> Option<String> {
        let inputs = self.inputs();
        let (first, last) = (self.output(*inputs.first()?)?, self.output(*inputs.last()?)?);
        let output = if first == last { first.to_string() } else { "the same".to_owned() };
        Some(format!("{} → {output}", inputs.iter().map(Type::to_string).collect::<Vec<_>>().join(" or ")))
    }

    /// The parameters that every variant has after its own.
    pub(crate) fn shared_params(self) -> &'static [Param] {
        match self {
            Self::Select => super::Handling::PARAMS,
            _ => &[],
        }
    }
}
