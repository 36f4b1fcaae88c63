//! Evaluated points, and where a child came from.

use crate::numeric::matrix::Matrix;
use crate::stages::stored_fields;

/// A population, a batch of children or an archive: one row of each matrix per member.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Members {
    /// Scaled to [0, 1].
    pub(crate) x: Matrix,
    /// Minimised.
    pub(crate) f: Matrix,
    pub(crate) g: Matrix,
    /// The sum of the positive constraints; infinite, and only then, for a failed evaluation.
    pub(crate) violation: Vec<f64>,
}

stored_fields!(Members { "x" => x, "f" => f, "g" => g, "violation" => violation });

impl Members {
    pub(crate) fn new(variables: usize, objectives: usize, constraints: usize) -> Self {
        Self {
            x: Matrix::new(variables),
            f: Matrix::new(objectives),
            g: Matrix::new(constraints),
            violation: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.violation.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.violation.is_empty()
    }

    #[inline]
    pub(crate) fn resize(&mut self, len: usize) {
        if len != self.len() {
            self.x.resize(len);
            self.f.resize(len);
            self.g.resize(len);
            self.violation.resize(len, 0.0);
        }
    }

    /// Overwrites member `slot` with member `member` of `other`.
    #[inline]
    pub(crate) fn set(&mut self, slot: usize, other: &Self, member: usize) {
        self.x.row_mut(slot).copy_from_slice(other.x.row(member));
        self.f.row_mut(slot).copy_from_slice(other.f.row(member));
        if self.g.cols() > 0 {
            self.g.row_mut(slot).copy_from_slice(other.g.row(member));
        }
        self.violation[slot] = other.violation[member];
    }

    pub(crate) fn copy_within(&mut self, from: usize, slot: usize) {
        self.x.copy_row(from, slot);
        self.f.copy_row(from, slot);
        self.g.copy_row(from, slot);
        self.violation[slot] = self.violation[from];
    }

    pub(crate) fn push(&mut self, other: &Self, member: usize) {
        self.resize(self.len() + 1);
        self.set(self.len() - 1, other, member);
    }

    pub(crate) fn append(&mut self, other: &Self) {
        self.x.append(&other.x);
        self.f.append(&other.f);
        self.g.append(&other.g);
        self.violation.extend(&other.violation);
    }

    /// A copy of the chosen members, in the order given.
    pub(crate) fn chosen(&self, members: &[u32]) -> Self {
        let mut chosen = Self::new(self.x.cols(), self.f.cols(), self.g.cols());
        chosen.resize(members.len());
        members.iter().enumerate().for_each(|(slot, &member)| chosen.set(slot, self, member as usize));
        chosen
    }
}

/// Where a child comes from.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Origin {
    /// The member whose turn it is. In a generation of `N` children each member is a target once.
    pub(crate) target: u32,
    /// The parent that the child most takes after: a repair leans on it, and `gde3` sets the child
    /// against it. It is the target unless a maker says otherwise, and always a slot of the population.
    pub(crate) base: u32,
    pub(crate) cluster: u32,
    /// Whether its mates come from the target's neighbourhood, and so do the members it may replace.
    pub(crate) local: bool,
    /// For a trial of `improve`, the climb that it belongs to.
    pub(crate) climb: u16,
    /// For the start or a trial of a descent by gradients, that descent's tag; or else 0.
    pub(crate) descent: u8,
    /// Its first two parents, counted from 1, as far as it has any yet.
    pub(crate) parents: [u32; 2],
    /// Set once a branch of `kinds` has made its part of the child, so that the others take the same parents.
    pub(crate) is_begun: bool,
    /// A bit for each branch of a `mix` or `switch` that it went down.
    pub(crate) branches: u64,
}

impl Origin {
    #[inline]
    pub(crate) fn of(member: u32) -> Self {
        Self { target: member, base: member, ..Self::default() }
    }

    /// The parent in `seat` that an earlier branch of `kinds` took. The first is the base, if it drew none.
    #[inline]
    pub(crate) fn given_parent(&self, seat: usize) -> Option<usize> {
        let base = (seat == 0).then_some(self.base);
        self.is_begun.then(|| self.parents[seat].checked_sub(1).or(base)).flatten().map(|it| it as usize)
    }
}
