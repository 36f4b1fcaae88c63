//! Every stage that a pipeline may name.

use super::{Descriptor, Family};

/// The stages that pipelines may name: the built-in ones, and any that were registered.
#[derive(Clone, Default)]
pub struct Catalogue {
    pub(super) registered: Vec<&'static Descriptor>,
}

static BUILT_IN: &[&[&Descriptor]] = &[
    super::init::VARIANTS,
    super::parents::VARIANTS,
    super::partition::VARIANTS,
    super::eda::VARIANTS,
    super::de::VARIANTS,
    super::crossover::VARIANTS,
    super::swarm::VARIANTS,
    super::surrogate::VARIANTS,
    super::mutate::VARIANTS,
    super::vary::VARIANTS,
    super::repair::VARIANTS,
    super::dedupe::VARIANTS,
    super::select::VARIANTS,
    super::archive::VARIANTS,
    super::restart::VARIANTS,
    super::subset::VARIANTS,
    super::control::VARIANTS,
    super::kinds::VARIANTS,
    super::improve::VARIANTS,
    super::populations::VARIANTS,
];

impl Catalogue {
    pub(crate) fn all(&self) -> impl Iterator<Item = &'static Descriptor> {
        BUILT_IN.iter().copied().flatten().chain(&self.registered).copied()
    }

    pub(crate) fn variants(&self, family: Family) -> impl Iterator<Item = &'static Descriptor> {
        self.all().filter(move |descriptor| descriptor.family == family)
    }

    /// A registered stage wins, so that a later release's new variant cannot displace a user's.
    pub(crate) fn find(&self, family: Family, name: &str) -> Option<&'static Descriptor> {
        self.variants(family).filter(|descriptor| descriptor.name == name).last()
    }
}
