//! The variables of one branch of `kinds`, which its stages see as if the problem had no others.

use std::ops::Range;

use crate::numeric::matrix::Matrix;
use crate::stages::{Dimensions, Group, Members};

#[derive(Clone)]
pub(super) struct Section {
    /// Where its sides are among all.
    runs: Vec<Range<usize>>,
    pub(super) dimensions: Dimensions,
    /// Copies with only its sides. The archive and the others are empty, unless a stage mates with them.
    pub(super) population: Matrix,
    pub(super) archive: Members,
    pub(super) others: Members,
    pub(super) children: Members,
}

impl Section {
    pub(super) fn new(whole: &Dimensions, group: Group, named: &[Group]) -> Self {
        let (sides, dimensions) = whole.of_group(group, named);
        let nobody = dimensions.nobody();
        Self {
            runs: sides.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect(),
            population: nobody.x.clone(),
            archive: nobody.clone(),
            others: nobody.clone(),
            children: nobody,
            dimensions,
        }
    }

    pub(super) fn copy_parents(&mut self, population: &Matrix, strangers: Option<[&Members; 2]>) {
        take(&self.runs, population, 0..population.len(), &mut self.population);
        for (whole, own) in strangers.into_iter().flatten().zip([&mut self.archive, &mut self.others]) {
            take_members(&self.runs, whole, own);
        }
    }

    pub(super) fn copy_children(&mut self, children: &Members) {
        take_members(&self.runs, children, &mut self.children);
    }

    /// Gives `own` as many rows as `whole`, and its sides of some of them.
    pub(super) fn take(&self, whole: &Matrix, rows: Range<usize>, own: &mut Matrix) {
        own.reset(0, self.dimensions.variables);
        take(&self.runs, whole, rows, own);
    }

    pub(super) fn put_back(&self, own: &Matrix, rows: Range<usize>, whole: &mut Matrix) {
        for row in rows {
            let (mut values, whole) = (own.row(row), whole.row_mut(row));
            for run in &self.runs {
                whole[run.clone()].copy_from_slice(&values[..run.len()]);
                values = &values[run.len()..];
            }
        }
    }
}

fn take(runs: &[Range<usize>], whole: &Matrix, rows: Range<usize>, own: &mut Matrix) {
    own.resize(whole.len());
    for row in rows {
        let (whole, own, mut start) = (whole.row(row), own.row_mut(row), 0);
        for run in runs {
            own[start..][..run.len()].copy_from_slice(&whole[run.clone()]);
            start += run.len();
        }
    }
}

fn take_members(runs: &[Range<usize>], whole: &Members, own: &mut Members) {
    own.resize(whole.len());
    take(runs, &whole.x, 0..whole.len(), &mut own.x);
    own.f.values_mut().copy_from_slice(whole.f.values());
    own.g.values_mut().copy_from_slice(whole.g.values());
    own.violation.copy_from_slice(&whole.violation);
}
