//! Makes each child by searching the models for the point that promises most.

use std::sync::{Mutex, PoisonError};

use super::hunt::Hunt;
use super::modeller::{
    BY_ANGLE, BY_CHEBYSHEV, BY_VOLUME, DOUBT, EXPLORE, MARGIN, Modeller, NEEDS, PENALTY, POINTS, Rules,
    VOLUME_NEEDS, aim,
};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Stream;
use crate::stages::{Block, Build, Descriptor, Family, Memory, Param, ParentView, Vary};

pub(super) static EHVI: Descriptor = Descriptor {
    family: Family::Infill,
    name: "ehvi",
    help: "Maximises the logarithm of the expected improvement of the hypervolume, times the chance of being feasible",
    source: "Emmerich, Giannakoglou and Naujoks (2006), IEEE Transactions on Evolutionary Computation 10(4); the logarithm after Ament et al. (2023), NeurIPS",
    example: "mix(infill(ehvi, points=30, starts=1), de(rand1), ratio=0.05) |> select(nsga2)",
    params: &[MARGIN, EXPLORE, DOUBT, BOLD, POINTS, STARTS, CANDIDATES],
    needs: VOLUME_NEEDS,
    build: Build::Vary(|_, _| Infill::boxed(BY_VOLUME)),
};
pub(super) static CHEBYSHEV: Descriptor = Descriptor {
    family: Family::Infill,
    name: "chebyshev",
    help: "Maximises the expected improvement of an augmented Chebyshev value, under new random weights for each child",
    source: "Knowles (2006), IEEE Transactions on Evolutionary Computation 10(1)",
    example: "mix(infill(chebyshev, points=30, starts=1), de(rand1), ratio=0.05) |> select(nsga2)",
    params: &[EXPLORE, DOUBT, BOLD, POINTS, STARTS, CANDIDATES],
    needs: NEEDS,
    build: Build::Vary(|_, _| Infill::boxed(BY_CHEBYSHEV)),
};
pub(super) static APD: Descriptor = Descriptor {
    family: Family::Infill,
    name: "apd",
    help: "Maximises the expected improvement of the angle-penalised distance, along a new random direction for each child",
    source: "Chugh, Jin, Miettinen, Hakanen and Sindhya (2018), IEEE Transactions on Evolutionary Computation 22(1)",
    example: "mix(infill(apd, points=30, starts=1), de(rand1), ratio=0.05) |> select(rvea)",
    params: &[PENALTY, EXPLORE, DOUBT, BOLD, POINTS, STARTS, CANDIDATES],
    needs: NEEDS,
    build: Build::Vary(|_, _| Infill::boxed(BY_ANGLE)),
};
const BOLD: Param = Param::real(
    "bold",
    0.0..=1.0,
    "0.15",
    "chance that a child has five times the `doubt`, which tests models that are sure and wrong",
)
.usually(0.0..=0.3)
.shared();
const STARTS: Param = Param::whole("starts", 1..=100, "6", "number of searches of the models for each child")
    .usually(1.0..=8.0);
const CANDIDATES: Param = Param::whole(
    "candidates",
    1..=1000,
    "64",
    "number of random points that each search tries, before it follows the gradient from the best",
)
.usually(10.0..=100.0);

const BOLDNESS: f64 = 5.0;
/// So many children are sought in the models of one neighbourhood.
const LITTER: usize = 8;
/// A child keeps away from so many of those before it in its batch.
const REMEMBERED: usize = 256;

struct Infill {
    rules: Rules,
    /// Batches come one after another, so the lock is never contended.
    modeller: Mutex<Modeller>,
}

impl Infill {
    fn boxed(rules: Rules) -> Box<dyn Vary> {
        Box::new(Self { rules, modeller: Mutex::default() })
    }
}

impl Vary for Infill {
    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        if view.history.is_empty() {
            return rng.fill_unit(block.x);
        }
        let mut modeller = self.modeller.lock().unwrap_or_else(PoisonError::into_inner);
        let (args, sides, count) = (view.args, view.variables(), block.origins.len());
        for first in (0..count).step_by(LITTER) {
            let record = modeller.record(view);
            let focus = record.focus(view.history, rng);
            let (centre, end) = (Matrix::from_rows(sides, [record.x.row(focus)]), count.min(first + LITTER));
            let mut outlook = modeller.outlook(view, &centre, end - 1);
            block.x[..first * sides]
                .rchunks(sides)
                .take(REMEMBERED)
                .for_each(|sibling| outlook.assume(sibling));
            for child in first..end {
                let mut aim = aim(self.rules, args, rng);
                aim.doubt *= if rng.chance(args.real(&BOLD)) { BOLDNESS } else { 1.0 };
                outlook.aim(aim, Some(focus), rng);
                let x = Hunt::new(&mut outlook, focus).run(args.whole(&STARTS), args.whole(&CANDIDATES), rng);
                if child + 1 < end {
                    outlook.assume(&x);
                }
                block.x[child * sides..][..sides].copy_from_slice(&x);
            }
        }
    }

    fn takes_whole_batch(&self) -> bool {
        true
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        Some(self.modeller.get_mut().unwrap_or_else(PoisonError::into_inner))
    }
}
