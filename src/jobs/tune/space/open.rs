//! The space in which every parameter is open, and perhaps the structure too.

use super::cost;
use super::edits::{Edit, Editor};
use crate::jobs::tune::testbed::{Candidate, Testbed};
use crate::numeric::random::Stream;
use crate::pipeline::{Detail, Node, Pipeline, Signals};
use crate::recipe::{BUILT_IN, Recipe};
use crate::stages::{Catalogue, Dimensions, Family};

/// An edit lands at random, so it gets this many tries at a place where the checker accepts it.
const TRIES: usize = 12;
/// More stages than this are no longer readable.
const MOST_STAGES: usize = 30;

pub(in crate::jobs::tune) struct Open {
    catalogue: Catalogue,
    /// One for each problem.
    settings: Vec<Dimensions>,
    pub(super) has_structure: bool,
}

impl Open {
    pub(super) fn new(catalogue: Catalogue, settings: Vec<Dimensions>, has_structure: bool) -> Self {
        Self { catalogue, settings, has_structure }
    }

    /// Without the switches that go the same way on every problem, if the structure is open.
    pub(super) fn folded(&self, pipeline: Pipeline) -> Pipeline {
        pipeline.rewrite(&mut |mut node| {
            if !self.has_structure || !node.is_fixed_switch() {
                return vec![node];
            }
            let branch = |dimensions| {
                usize::from(node.formulas().all(|it| it.value(&Signals::first(dimensions)) == 0.0))
            };
            let taken = branch(&self.settings[0]);
            let is_always = self.settings.iter().all(|dimensions| branch(dimensions) == taken);
            if is_always { node.branches.swap_remove(taken).0 } else { vec![node] }
        })
    }

    /// With the structure open, it must also be quick, readable and return no more points than the population.
    pub(super) fn admit(&self, testbed: &Testbed, pipeline: Pipeline) -> Option<Candidate> {
        let has = |family| pipeline.find(family).is_some();
        let is_fair = (has(Family::Subset) || !has(Family::Archive)) && pipeline.nodes().len() <= MOST_STAGES;
        if self.has_structure && !is_fair {
            return None;
        }
        let is_quick = |candidate: &Candidate| candidate.plans.iter().all(|(plan, _)| cost::is_quick(plan));
        testbed.admit(pipeline.into()).ok().filter(|candidate| !self.has_structure || is_quick(candidate))
    }

    /// The built-in recipes, each ending as `start` does.
    pub(super) fn known(&self, testbed: &Testbed, start: &Candidate) -> Vec<Candidate> {
        let adapted = |&(name, _): &(&str, _)| {
            let pipeline = self.folded(
                Recipe::built_in(name).ok()?.resolve_for(start.plans.iter().map(|(plan, _)| plan)).ok()?,
            );
            self.admit(testbed, cost::hastened(with_ending(pipeline, start), &self.settings[0]))
        };
        BUILT_IN.iter().filter(|_| self.has_structure).filter_map(adapted).collect()
    }

    pub(super) fn fresh(&self, testbed: &Testbed, start: &Candidate, rng: &mut Stream) -> Option<Candidate> {
        let base = match self.has_structure {
            true => self.admit(testbed, with_ending(self.editor(1.0, rng).generation()?, start))?,
            false => start.clone(),
        };
        let edits = 1 + rng.below(3);
        Some(
            (0..edits).fold(base, |own, _| {
                self.edited(testbed, &own, &start.draft.pipeline, 0.5, rng).unwrap_or(own)
            }),
        )
    }

    /// One edit or a few.
    pub(super) fn near(
        &self,
        testbed: &Testbed,
        parent: &Candidate,
        donor: &Pipeline,
        width: f64,
        rng: &mut Stream,
    ) -> Option<Candidate> {
        let mut child = self.edited(testbed, parent, donor, width, rng)?;
        while rng.chance(0.35) {
            child = self.edited(testbed, &child, donor, width, rng).unwrap_or(child);
        }
        Some(child)
    }

    fn edited(
        &self,
        testbed: &Testbed,
        parent: &Candidate,
        donor: &Pipeline,
        width: f64,
        rng: &mut Stream,
    ) -> Option<Candidate> {
        let edit = if self.has_structure { Edit::draw(rng) } else { Edit::Nudge };
        let identity = parent.identity();
        (0..TRIES).find_map(|_| {
            let mut pipeline = self.editor(width, rng).apply(edit, &parent.draft.pipeline, donor)?;
            if self.has_structure {
                // Reading it back gives each stage a place of its own, so a copy changes apart from its original.
                let recipe = Recipe::from_pipeline(&pipeline.line(Detail::Given));
                pipeline = Recipe { catalogue: self.catalogue.clone(), ..recipe }.resolve().ok()?;
            }
            self.admit(testbed, pipeline).filter(|child| child.identity() != identity)
        })
    }

    fn editor<'a>(&'a self, width: f64, rng: &'a mut Stream) -> Editor<'a> {
        let is_constrained = self.settings.iter().any(|dimensions| dimensions.constraints > 0);
        let kinds = self.settings.iter().map(Dimensions::kinds).collect();
        Editor {
            catalogue: &self.catalogue,
            dimensions: &self.settings[0],
            is_constrained,
            kinds,
            width,
            rng,
        }
    }
}

/// `pipeline` with the archive and the subset of `start`, in place of its own.
fn with_ending(mut pipeline: Pipeline, start: &Candidate) -> Pipeline {
    pipeline.0.retain(|node| !is_ending(node));
    pipeline.0.extend(start.draft.pipeline.0.iter().filter(|node| is_ending(node)).cloned());
    pipeline
}

fn is_ending(node: &Node) -> bool {
    match node.branches.first() {
        Some(branch) => branch.0.iter().all(is_ending),
        None => matches!(node.family(), Family::Archive | Family::Subset | Family::Restart),
    }
}
