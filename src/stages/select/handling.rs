//! The handling of constraints and outliers, which every selector shares: it decides what the selector sees.

use super::Pool;
use crate::numeric::matrix::Matrix;
use crate::numeric::pareto::Bulk;
use crate::stages::scale::tames;
use crate::stages::{Args, Members, Now, Param, stored_fields};

const CONSTRAINTS: Param = Param::choice(
    "constraints",
    &["feasibility", "epsilon", "adaptive", "penalty", "ignore"],
    "rule for infeasible points: they lose to feasible ones and to less violating ones; or a violation counts as none below a level that shrinks to zero (`epsilon`) or that follows the population (`adaptive`); or it is added to every objective; or it is ignored",
);
const PENALTY: Param =
    Param::real("penalty", 0.0..=1e12, "1000", "weight of the violation under `constraints=penalty`")
        .usually(1.0..=1e4);
const TOLERANCE: Param = Param::real(
    "tolerance",
    0.0..=f64::INFINITY,
    "auto",
    "epsilon level: the violation up to which a point counts as feasible; `auto` is 0, or the level of `constraints=epsilon` or `adaptive`",
)
.or(&["auto"])
.usually(0.0..=0.1);

/// The epsilon level (Takahama and Sakai 2006) starts at this quantile of the first violations,
/// and falls as a square to reach zero at this part of the run.
const FIRST_LEVEL_QUANTILE: f64 = 0.2;
const LEVEL_ENDS: f64 = 0.6;
/// Objectives are held within this, so that selectors can square and sum them.
const LARGEST: f64 = 1e150;

#[derive(Default)]
pub(crate) struct Handling {
    first_level: Option<f64>,
    /// A violation up to this counts as none.
    level: f64,
    penalty: Option<f64>,
    /// Whether outliers are drawn in. `None` before the first generation, and for good in a run that
    /// began before they could be.
    tames: Option<bool>,
    /// Measured afresh in each generation.
    bulk: Bulk,
    feasible: Matrix,
}

stored_fields!(Handling { "first_level" => first_level, "level" => level, "penalty" => penalty, "tames" => tames });

impl Handling {
    pub(crate) const PARAMS: &[Param] = &[CONSTRAINTS, PENALTY, TOLERANCE];

    /// Sets the rule for the coming generation. True if the members must be [seated](Self::seat) again.
    pub(crate) fn update(&mut self, args: &Args, now: Now, population: &Members) -> bool {
        let (before, tamed) = ((self.level, self.penalty), self.tames == Some(true));
        if self.tames.is_some() || now.generation <= 1 {
            self.tames = Some(tames(args));
        }
        let violations = population.violation.iter().copied().filter(|violation| violation.is_finite());
        (self.level, self.penalty) = (0.0, None);
        match args.word(&CONSTRAINTS) {
            "feasibility" | "epsilon" | "adaptive" if args.number(&TOLERANCE).is_some() => {
                self.level = args.real(&TOLERANCE)
            }
            "epsilon" => {
                let first = self.first_level.get_or_insert_with(|| {
                    let mut sorted: Vec<f64> = violations.collect();
                    sorted.sort_by(f64::total_cmp);
                    sorted.get((FIRST_LEVEL_QUANTILE * sorted.len() as f64) as usize).copied().unwrap_or(0.0)
                });
                let left = (1.0 - now.progress / LEVEL_ENDS).max(0.0);
                self.level = *first * left * left;
            }
            // The mean violation times the feasible share (Asafuddoula, Ray and Sarker 2013).
            "adaptive" => {
                let size = population.len() as f64;
                let feasible = violations.clone().filter(|&violation| violation == 0.0).count() as f64;
                self.level = violations.map(|violation| violation / size).sum::<f64>() * (feasible / size);
            }
            "penalty" => self.penalty = Some(args.real(&PENALTY)),
            // A failed evaluation, whose violation is infinite, still loses.
            "ignore" => self.level = f64::MAX,
            _ => {}
        }
        before != (self.level, self.penalty) || tamed || self.tames == Some(true)
    }

    /// Fills the pool with the `groups`, one after another, on a scale that is measured from them.
    pub(crate) fn seat(&mut self, groups: &[&Members], pool: &mut Pool) {
        self.bulk.forget();
        let mut first = 0;
        for members in groups {
            self.enter(members, first, pool);
            first += members.len();
        }
        if self.tames == Some(true) {
            self.feasible.reset(0, pool.f.cols());
            pool.feasible(first).for_each(|point| self.feasible.push(point));
            self.bulk.fit(&self.feasible);
            self.bulk.tame(pool.f.values_mut());
        }
    }

    /// Adds `children` to a pool that holds `members`.
    #[inline]
    pub(crate) fn admit(&mut self, members: &Members, children: &Members, pool: &mut Pool) {
        self.enter(children, members.len(), pool);
        let is_surprise =
            |row: usize| pool.violation[row] == 0.0 && self.bulk.is_surprised_by(pool.f.row(row));
        if self.tames == Some(true) && (members.len()..pool.len()).any(is_surprise) {
            self.seat(&[members, children], pool);
        }
    }

    pub(crate) fn level(&self) -> f64 {
        self.level
    }

    /// Whether the pool's violations are the true ones.
    pub(crate) fn is_strict(&self) -> bool {
        self.level == 0.0 && self.penalty.is_none()
    }

    /// Writes `members` into the pool from row `first` on, and ends the pool there.
    #[inline]
    pub(crate) fn enter(&self, members: &Members, first: usize, pool: &mut Pool) {
        pool.resize(first + members.len());
        let objectives = members.f.cols();
        let seen = &mut pool.f.values_mut()[first * objectives..];
        seen.iter_mut().zip(members.f.values()).for_each(|(seen, f)| *seen = f.clamp(-LARGEST, LARGEST));
        let mut any_failed = false;
        for (row, &violation) in (first..).zip(&members.violation) {
            any_failed |= violation.is_infinite();
            pool.violation[row] = if violation <= self.level { 0.0 } else { violation };
            if let Some(weight) = self.penalty.filter(|_| violation.is_finite()) {
                pool.violation[row] = 0.0;
                pool.f.row_mut(row).iter_mut().for_each(|f| *f = (*f + weight * violation).min(LARGEST));
            }
        }
        self.bulk.tame(&mut pool.f.values_mut()[first * objectives..]);
        if any_failed {
            mask_failures(pool);
        }
    }
}

/// Gives failed evaluations the worst values of the others, so that they stretch no scale.
fn mask_failures(pool: &mut Pool) {
    for objective in 0..pool.f.cols() {
        let sound = pool.f.rows().zip(&pool.violation).filter(|(_, violation)| violation.is_finite());
        let worst = sound.map(|(f, _)| f[objective]).reduce(f64::max).unwrap_or(0.0);
        for (f, _) in pool.f.rows_mut().zip(&pool.violation).filter(|(_, violation)| violation.is_infinite())
        {
            f[objective] = worst;
        }
    }
}
