//! One point, from its making until a population takes it in.

use crate::numeric::matrix::Matrix;
use crate::stages::{Members, Memory, Origin, Stored, stored_fields};
use crate::text::error::Result;

#[derive(Clone, Default)]
pub(super) struct Flight {
    /// Its number among the points that were handed out, from 1. A reused point has 0.
    pub(super) id: u64,
    /// In the user's variables.
    pub(super) point: Vec<f64>,
    /// One member, which has its values once it has landed.
    pub(super) member: Members,
    /// `None` for a point that no maker made.
    pub(super) birth: Option<Birth>,
    /// Whether the stages have been shown its values.
    pub(super) is_shown: bool,
}

stored_fields!(Flight {
    "id" => id,
    "point" => point,
    "member" => member,
    "birth" => birth,
    "is_shown" => is_shown,
});

/// What a population must be given back with its child.
#[derive(Clone, Default)]
pub(super) struct Birth {
    pub(super) population: usize,
    pub(super) origin: Origin,
    pub(super) state: Vec<f64>,
    /// A trial belongs to its own round of local search, so none outlives a generation.
    pub(super) is_trial: bool,
}

impl Flight {
    /// `nobody` gives the widths. The point is yet to be decoded.
    pub(super) fn at(unit: &[f64], birth: Option<Birth>, nobody: &Members) -> Self {
        let mut member = Members::new(nobody.x.cols(), nobody.f.cols(), nobody.g.cols());
        member.resize(1);
        member.x = Matrix::from_rows(unit.len(), [unit]);
        Self { member, birth, ..Self::default() }
    }

    pub(super) fn unit(&self) -> &[f64] {
        self.member.x.row(0)
    }

    pub(super) fn is_trial(&self) -> bool {
        self.birth.as_ref().is_some_and(|birth| birth.is_trial)
    }

    /// The population that takes it in as a child.
    pub(super) fn home(&self) -> usize {
        self.birth.as_ref().map_or(0, |birth| birth.population)
    }
}

impl Memory for Birth {
    fn save(&self) -> Stored {
        let Origin { target, base, cluster, local, branches, .. } = self.origin;
        Stored::fields([
            ("population", self.population.save()),
            ("target", target.save()),
            ("base", base.save()),
            ("cluster", cluster.save()),
            ("local", local.save()),
            ("branches", branches.save()),
            ("state", self.state.save()),
        ])
    }

    fn restore(&mut self, saved: &Stored) -> Result<()> {
        (self.population, self.state) = (saved.get("population")?, saved.get("state")?);
        self.origin = Origin {
            base: saved.get("base")?,
            cluster: saved.get("cluster")?,
            local: saved.get("local")?,
            branches: saved.get("branches")?,
            ..Origin::of(saved.get("target")?)
        };
        Ok(())
    }
}
