//! A run's result.

use super::Engine;
use super::archive::Archiver;
use super::common::Common;
use super::gain::Gain;
use super::population::Population;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::lexicographic;
use crate::stages::{Leaders, Members};

/// How many points are listed when none is feasible.
const LEAST_VIOLATING: usize = 10;

/// The distinct, non-dominated, feasible points, in the order of their objectives. If none is
/// feasible, the least violating, in the order of their violations. A failed evaluation is never here.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Front {
    /// Its `x` is in the user's variables; its `f` is minimised.
    pub(crate) members: Members,
    /// If the values are the means of repeats: the standard errors of each point's objectives and constraints,
    /// and last the number of repeats.
    pub(crate) errors: Option<Matrix>,
}

impl Front {
    /// True also if it is empty.
    pub(crate) fn is_feasible(&self) -> bool {
        self.members.violation.iter().all(|&violation| violation == 0.0)
    }

    /// The minimised objectives for indicators to score: none if nothing is feasible.
    pub(crate) fn scored(&self) -> std::borrow::Cow<'_, Matrix> {
        let nothing = || std::borrow::Cow::Owned(Matrix::new(self.members.f.cols()));
        if self.is_feasible() { std::borrow::Cow::Borrowed(&self.members.f) } else { nothing() }
    }
}

impl Engine {
    /// The result so far.
    pub(crate) fn front(&mut self) -> Front {
        if let Some((mut means, errors)) = self.confirmed() {
            means.x = self.decoded(&means.x);
            let rows = in_order(&means, candidates(&means, &mut self.leaders));
            let errors = Matrix::from_rows(errors.cols(), rows.iter().map(|&row| errors.row(row as usize)));
            return Front { members: means.chosen(&rows), errors: Some(errors) };
        }
        let unseated = self.unseated();
        let source = joined(self.common.holdings(&self.populations).chain(&unseated), &mut self.joined);
        let mut rows = candidates(source, &mut self.leaders);
        let subset = self.common.subset.as_mut().filter(|_| source.violation.contains(&0.0));
        let is_subset = subset.is_some();
        if let Some(subset) = subset {
            let f = |row: u32| source.f.row(row as usize);
            let copies: Vec<&[u32]> = rows.chunk_by(|&a, &b| f(a) == f(b)).collect();
            let points = Matrix::from_rows(source.f.cols(), copies.iter().map(|copies| f(copies[0])));
            subset.placement.refresh(&self.populations[0].search);
            let chosen = subset.role.choose(&subset.placement.args, &points);
            rows = chosen.into_iter().flat_map(|place| copies[place as usize]).copied().collect();
        }
        let mut members = self.populations[0].search.dimensions.nobody();
        rows.sort_unstable();
        let (mut rows, mut first) = (rows.into_iter().map(|row| row as usize).peekable(), 0);
        for part in self.common.holdings(&self.populations).chain(&unseated) {
            while let Some(row) = rows.next_if(|row| row - first < part.len()) {
                members.push(part, row - first);
            }
            first += part.len();
        }
        let units = std::mem::replace(&mut members.x, Matrix::new(self.shape.variables.len()));
        self.exact.decode(&self.space, &units, &mut members.x);
        drop(units);
        let mut rows = in_order(&members, (0..members.len() as u32).collect());
        rows.dedup_by(|a, b| is_subset && members.f.row(*a as usize) == members.f.row(*b as usize));
        Front { members: members.chosen(&rows), errors: None }
    }

    /// Whether [`front`](Self::front) has to choose among more points than a population holds.
    pub(crate) fn is_front_costly(&mut self) -> bool {
        self.common.subset.is_some() && self.front_size() > self.members()
    }

    /// How far the front has advanced lately. It is measured anew a few dozen times in a run, so asking is cheap.
    pub(crate) fn gain(&mut self) -> Option<Gain> {
        self.trail.as_mut()?.gain()
    }

    /// Call it when a generation has ended.
    pub(super) fn leave_trail(&mut self) {
        let trail = self.trail.get_or_insert_default();
        if trail.is_due(self.now.generation) {
            let source = joined(self.common.holdings(&self.populations), &mut self.joined);
            let feasible = (0..source.len() as u32).filter(|&row| source.violation[row as usize] == 0.0);
            let rows = self.leaders.of(&source.f, &source.violation, feasible);
            trail.sample(self.now.generation, self.evaluations, &source.f, rows);
            self.longest_stall.inspect(|_| trail.mark_improvement());
        }
    }

    /// Ends the search once the front has not improved in so many evaluations.
    pub(crate) fn until_stall(self, longest_stall: Option<u64>) -> Self {
        Self { longest_stall, ..self }
    }

    pub(crate) fn has_stalled(&self) -> bool {
        self.longest_stall.zip(self.trail.as_ref()).is_some_and(|(longest, trail)| trail.stall() >= longest)
    }

    /// How many feasible members of the population, or of the archive, nothing there dominates.
    pub(crate) fn front_size(&mut self) -> usize {
        match (&self.common.archiver, self.common.results) {
            (Some(archiver), _) if archiver.is_whole() => self.common.archive.len(),
            (None, 1) => self.populations[0].front_size(&mut self.leaders),
            _ => feasible_leaders(
                joined(self.common.holdings(&self.populations), &mut self.joined),
                &mut self.leaders,
            ),
        }
    }
}

impl Common {
    fn holdings<'a>(&'a self, populations: &'a [Population]) -> impl Iterator<Item = &'a Members> + Clone {
        let members = populations[..self.results].iter().flat_map(Population::holdings);
        holdings(members, self.archiver.as_ref(), &self.archive)
    }
}

impl Population {
    fn holdings(&self) -> impl Iterator<Item = &Members> + Clone {
        let members = std::iter::once(&self.search.population);
        holdings(members, self.lowered.archive.as_ref(), &self.search.archive)
    }

    fn front_size(&self, leaders: &mut Leaders) -> usize {
        match self.verdict.front_size.filter(|_| self.handling.is_strict()) {
            _ if self.lowered.archive.as_ref().is_some_and(Archiver::is_whole) => self.search.archive.len(),
            Some(known) => known,
            None => feasible_leaders(&self.search.population, leaders),
        }
    }
}

/// What a result is taken from: the `archive`, and `members` too unless that can stand alone.
fn holdings<'a>(
    members: impl Iterator<Item = &'a Members> + Clone,
    archiver: Option<&Archiver>,
    archive: &'a Members,
) -> impl Iterator<Item = &'a Members> + Clone {
    let stands_alone =
        !archive.is_empty() && archiver.is_some_and(|it| it.is_whole() && !it.stage.role.is_sample());
    members.filter(move |_| !stands_alone).chain([archive]).filter(|members| !members.is_empty())
}

/// The objectives and violations of all the `parts`, in `room`.
fn joined<'a, 'b>(parts: impl Iterator<Item = &'a Members>, room: &'b mut Members) -> &'b Members {
    room.f.resize(0);
    room.violation.clear();
    for part in parts {
        room.f.append(&part.f);
        room.violation.extend(&part.violation);
    }
    room
}

fn feasible_leaders(members: &Members, leaders: &mut Leaders) -> usize {
    let everyone = 0..members.len() as u32;
    if members.violation.contains(&0.0) {
        leaders.of(&members.f, &members.violation, everyone).len()
    } else {
        0
    }
}

/// The non-dominated feasible members, or if none is feasible, all that did not fail.
fn candidates(members: &Members, leaders: &mut Leaders) -> Vec<u32> {
    let sound = (0..members.len() as u32).filter(|&row| members.violation[row as usize].is_finite());
    if members.violation.contains(&0.0) {
        leaders.of(&members.f, &members.violation, sound).to_vec()
    } else {
        sound.collect()
    }
}

/// `rows` sorted and without repeats, and only the first few if they are infeasible.
fn in_order(members: &Members, mut rows: Vec<u32>) -> Vec<u32> {
    let Members { x, f, violation, .. } = members;
    let order = |a: u32, b: u32| {
        let (a, b) = (a as usize, b as usize);
        violation[a]
            .total_cmp(&violation[b])
            .then_with(|| lexicographic(f.row(a), f.row(b)))
            .then_with(|| lexicographic(x.row(a), x.row(b)))
    };
    rows.sort_by(|&a, &b| order(a, b));
    rows.dedup_by(|a, b| order(*a, *b).is_eq());
    if !violation.contains(&0.0) {
        rows.truncate(LEAST_VIOLATING);
    }
    rows
}
