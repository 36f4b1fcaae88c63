//! Descents by the exact derivatives of a problem file, whose trials take the place of some children.
//!
//! Invariant: objectives and their derivatives are worked out only at points that the run has evaluated.

mod descent;
mod terrain;

use std::sync::{Arc, Mutex, PoisonError};

use descent::Descent;
use terrain::{Terrain, Work};

use crate::numeric::random::Stream;
use crate::problems::file::Formulas;
use crate::stages::{
    Block, Build, Descriptor, Family, Kinds, Memory, Need, Origin, Outcome, Param, ParentView, Vary,
    stored_fields,
};

pub(super) static GRADIENT: Descriptor = Descriptor {
    family: Family::Mutate,
    name: "gradient",
    help: "Descends from a child, once it is evaluated, by quasi-Newton steps that keep to the constraints and give up no objective; each step takes a later child's place. It moves only real variables, and leaves all children alone unless the problem is a file without a simulator, of at most 300 variables",
    source: "Powell (1978), Numerical Analysis, Lecture Notes in Mathematics 630; Fliege and Svaiter (2000), Mathematical Methods of Operations Research 51",
    example: "de(rand1) |> mutate(gradient, share=0.1) |> select(nsga2)",
    params: &[SHARE, ENDS, STEPS, PRECISION],
    needs: &[Need::WholeChild, Need::Kinds(Kinds::ALL)],
    build: Build::Vary(|_, dimensions| {
        let is_usable =
            |it: &Arc<Formulas>| it.differentiable() > 0 && dimensions.variables <= MOST_VARIABLES;
        let (state, work) = Default::default();
        Box::new(Gradient { formulas: dimensions.formulas.clone().filter(is_usable), state, work })
    }),
};
const SHARE: Param = Param::real(
    "share",
    0.0..=1.0,
    "0.1",
    "chance that a child starts a descent or gives way to a step of one",
)
.usually(0.02..=0.5)
.shared();
const ENDS: Param = Param::real(
    "ends",
    0.0..=1.0,
    "0.1",
    "chance that a descent starts from the member that is best in one objective instead, and lowers that alone",
)
.usually(0.0..=0.5)
.shared();
const STEPS: Param =
    Param::whole("steps", 1..=1_000_000, "if m == 1 then 100 + 30*n else 20 + n", "most trials in a descent")
        .usually(5.0..=200.0);
const PRECISION: Param = Param::real(
    "precision",
    0.0..=1.0,
    "if m == 1 then 1e-12 else 1e-6",
    "least gain that is worth a trial, as a part of the members' spread or of a lone objective's value",
)
.usually(1e-9..=1e-3)
.shared();

/// A step takes time in proportion to their cube.
const MOST_VARIABLES: usize = 300;
const MOST_DESCENTS: usize = 32;
/// The weight of the other objectives at an end, which keeps it from being only weakly optimal, or a pole.
const OTHERS_AT_AN_END: f64 = 1e-3;
/// A trial that has not come back after this many generations never will.
const PATIENCE: u64 = 3;

struct Gradient {
    formulas: Option<Arc<Formulas>>,
    /// Batches come one after another, so the locks are never contended.
    state: Mutex<State>,
    work: Mutex<Work>,
}

#[derive(Default)]
struct State {
    /// The oldest first.
    lanes: Vec<Lane>,
    passes: u64,
}

stored_fields!(State { "lanes" => lanes, "passes" => passes });

/// A descent, and what ties it to the run.
#[derive(Default)]
struct Lane {
    descent: Descent,
    /// What marks its trials, from 1.
    tag: usize,
    /// The member that its trials are set against.
    base: usize,
    /// The generation in which its last trial set out, and that trial as it was evaluated, once it is.
    sent: u64,
    returned: Vec<f64>,
}

stored_fields!(Lane { "descent" => descent, "tag" => tag, "base" => base, "sent" => sent, "returned" => returned });

impl Vary for Gradient {
    fn prepare(&mut self, view: &ParentView, _: &mut Stream) {
        let lanes = &mut self.state.get_mut().unwrap_or_else(PoisonError::into_inner).lanes;
        lanes.retain(|lane| !lane.returned.is_empty() || view.now.generation < lane.sent + PATIENCE);
    }

    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        let Some(formulas) = &self.formulas else { return };
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let mut work = self.work.lock().unwrap_or_else(PoisonError::into_inner);
        let (maximised, precision) = (view.dimensions.maximised, view.real(&PRECISION));
        let mut terrain =
            Terrain { formulas, space: view.space, maximised, precision, work: &mut work, passes: 0 };
        for (origin, child) in block.children() {
            if rng.chance(view.real(&SHARE)) {
                state.employ(origin, child, &mut terrain, view, rng);
            }
        }
        state.passes += terrain.passes;
    }

    fn takes_whole_batch(&self) -> bool {
        true
    }

    fn constraint_passes(&self) -> u64 {
        self.state.lock().unwrap_or_else(PoisonError::into_inner).passes
    }

    fn learn(&mut self, outcome: &mut Outcome) {
        let lanes = &mut self.state.get_mut().unwrap_or_else(PoisonError::into_inner).lanes;
        for child in outcome.own_children() {
            let tag = usize::from(outcome.origins[child].descent);
            if let Some(lane) = lanes.iter_mut().find(|lane| lane.tag == tag) {
                lane.returned = outcome.children.x.row(child).to_vec();
            }
        }
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        Some(self.state.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}

impl State {
    /// Makes `child` the next trial of the oldest descent that has one, or else the start of a new one.
    fn employ(
        &mut self,
        origin: &mut Origin,
        child: &mut [f64],
        terrain: &mut Terrain,
        view: &ParentView,
        rng: &mut Stream,
    ) {
        while let Some(place) = self.lanes.iter().position(|lane| !lane.returned.is_empty()) {
            if self.lanes[place].go_on(origin, child, terrain, view) {
                return;
            }
            self.lanes.remove(place);
        }
        let is_free = |tag: &usize| self.lanes.iter().all(|lane| lane.tag != *tag);
        let Some(tag) = (1..=MOST_DESCENTS).find(is_free) else { return };
        let (steps, sent, mut weights) = (view.args.whole(&STEPS), view.now.generation, weights(view));
        let end = rng.chance(view.real(&ENDS)).then(|| rng.below(weights.len()));
        let mut base = origin.base as usize;
        if let Some(end) = end {
            let rating = |member: usize| (view.pool.violation[member], view.pool.f.row(member)[end]);
            base = (0..view.size())
                .fold(0, |best, member| if rating(member) < rating(best) { member } else { best });
            (0..weights.len()).filter(|&it| it != end).for_each(|other| weights[other] *= OTHERS_AT_AN_END);
        }
        let keeps_all = end.is_none() && weights.len() > 1;
        let mut lane =
            Lane { descent: Descent::new(weights, keeps_all, steps), tag, base, sent, returned: Vec::new() };
        // A member has been evaluated already.
        if end.is_some() || child == view.x(base) {
            lane.returned = view.x(base).to_vec();
            if !lane.go_on(origin, child, terrain, view) {
                return;
            }
        }
        origin.descent = tag as u8;
        self.lanes.push(lane);
    }
}

impl Lane {
    /// False, with `child` as it was, if the descent is over.
    fn go_on(
        &mut self,
        origin: &mut Origin,
        child: &mut [f64],
        terrain: &mut Terrain,
        view: &ParentView,
    ) -> bool {
        let Some(trial) = self.descent.next_trial(std::mem::take(&mut self.returned), terrain) else {
            return false;
        };
        child.copy_from_slice(&trial);
        // Where the descent stands may have become a member, and is then the one to beat.
        let own = view.population.rows().position(|member| member == self.descent.place());
        (self.base, self.sent) = (own.unwrap_or(self.base), view.now.generation);
        view.descend(origin, self.base);
        origin.descent = self.tag as u8;
        true
    }
}

/// For each objective, one over the spread of the middle four fifths of the members, which no outlier stretches.
fn weights(view: &ParentView) -> Vec<f64> {
    let weight = |objective: usize| {
        let mut values: Vec<f64> = view.pool.f.rows().take(view.size()).map(|f| f[objective]).collect();
        values.sort_unstable_by(f64::total_cmp);
        let spread = |cut: usize| values[values.len() - 1 - cut] - values[cut];
        let spreads = [spread(values.len() / 10), spread(0)];
        1.0 / spreads.into_iter().find(|&spread| spread > 1e-100).unwrap_or(1.0)
    };
    if view.pool.f.cols() == 1 { vec![1.0] } else { (0..view.pool.f.cols()).map(weight).collect() }
}
