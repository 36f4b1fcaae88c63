//! What a tuning may change, and how it draws candidates.
//!
//! Invariant: candidates come from the descriptors and pass the checker, so a new stage joins unasked.

mod cost;
mod edits;
mod holes;
mod interval;
mod open;
mod parts;

use super::testbed::{Candidate, Testbed};
use crate::numeric::random::Stream;
use crate::pipeline::{Node, Pipeline};
use crate::recipe::Recipe;
use crate::text::error::Result;
use holes::Holes;
use open::Open;
use parts::Part;

pub(super) enum Space {
    /// Only what the recipe marks.
    Holes(Holes),
    /// Every parameter, and perhaps the structure.
    Open(Open),
}

impl Space {
    /// Also gives the starting candidate. `any` tells each problem's setting.
    pub(super) fn new(
        recipe: &Recipe,
        is_structure_open: bool,
        testbed: &Testbed,
        any: &Candidate,
    ) -> Result<(Self, Candidate)> {
        let pipeline = recipe.resolve_for(any.plans.iter().map(|(plan, _)| plan))?;
        let settings: Vec<_> = any.plans.iter().map(|(plan, _)| plan.dimensions.clone()).collect();
        if let Some(holes) = Holes::find(&pipeline, &recipe.catalogue, &settings[0])? {
            let start = holes.start(testbed)?;
            return Ok((Self::Holes(holes), start));
        }
        // The recipe's own text first, so that a mistake is pointed out where it was written.
        testbed.plans(recipe)?;
        let open = Open::new(recipe.catalogue.clone(), settings, is_structure_open);
        let start = testbed.admit(open.folded(pipeline).into())?;
        Ok((Self::Open(open), start))
    }

    /// Candidates that are worth a try before any is drawn.
    pub(super) fn known(&self, testbed: &Testbed, start: &Candidate) -> Vec<Candidate> {
        match self {
            Self::Holes(_) => Vec::new(),
            Self::Open(open) => open.known(testbed, start),
        }
    }

    /// `None` if the draw does not pass the check.
    pub(super) fn fresh(&self, testbed: &Testbed, start: &Candidate, rng: &mut Stream) -> Option<Candidate> {
        match self {
            Self::Holes(holes) => testbed.admit(holes.fresh(rng)).ok(),
            Self::Open(open) => open.fresh(testbed, start, rng),
        }
    }

    /// A change to `parent`, which may borrow from `donor`. `width` is a typical step, as a part of a range.
    pub(super) fn near(
        &self,
        testbed: &Testbed,
        parent: &Candidate,
        donor: &Candidate,
        width: f64,
        rng: &mut Stream,
    ) -> Option<Candidate> {
        match self {
            Self::Holes(holes) => {
                testbed.admit(holes.near(&parent.draft.choices, &donor.draft.choices, width, rng)).ok()
            }
            Self::Open(open) => open.near(testbed, parent, &donor.draft.pipeline, width, rng),
        }
    }

    /// The most that [`Space::parts`] can give.
    pub(super) fn most_parts(&self, start: &Candidate) -> usize {
        match self {
            Self::Holes(_) => start.draft.choices.len() + start.draft.pipeline.nodes().len(),
            Self::Open(_) => usize::MAX,
        }
    }

    /// What `winner` might do without, each with the change in words, in the order in which to try them.
    pub(super) fn parts(
        &self,
        winner: &Candidate,
        start: &Candidate,
        keeps_structure: bool,
    ) -> Vec<(String, Part)> {
        let (winner, start) = (&winner.draft, &start.draft);
        let stages = if keeps_structure { Vec::new() } else { parts::stages(&winner.pipeline) };
        match self {
            // Filling the holes again brings every stage back, so they go first.
            Self::Holes(holes) => holes.parts(&winner.choices, &start.choices).chain(stages).collect(),
            Self::Open(open) => {
                let written = (!open.has_structure).then_some(&start.pipeline);
                stages.into_iter().chain(parts::settings(&winner.pipeline, written)).collect()
            }
        }
    }

    /// `None` if the part has gone already, or the rest cannot do without it.
    pub(super) fn without(&self, testbed: &Testbed, whole: &Candidate, part: &Part) -> Option<Candidate> {
        let plainer = match (self, part) {
            (Self::Holes(holes), &Part::Hole(place, choice)) => {
                let mut choices = whole.draft.choices.clone();
                choices[place] = choice;
                testbed.admit(holes.filled(choices)).ok()
            }
            (Self::Holes(_), _) => testbed.admit(part.removed_from(&whole.draft.pipeline).into()).ok(),
            (Self::Open(open), _) => open.admit(testbed, part.removed_from(&whole.draft.pipeline)),
        };
        plainer.filter(|plainer| plainer.line() != whole.line())
    }
}

/// `pipeline` with `change` made to `stage`, wherever a `let` has put it.
fn changed(pipeline: &Pipeline, stage: &Node, mut change: impl FnMut(Node) -> Vec<Node>) -> Pipeline {
    pipeline.clone().rewrite(&mut |node| if node.is_same_stage(stage) { change(node) } else { vec![node] })
}

fn one_of<'a, T>(items: &'a [T], rng: &mut Stream) -> Option<&'a T> {
    items.get(rng.below(items.len()))
}
