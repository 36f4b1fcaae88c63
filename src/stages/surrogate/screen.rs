//! Lets through, of several candidates for each child, the one that the models rate highest.

use super::modeller::{
    BY_MANY_CHEBYSHEVS, BY_VOLUME, DOUBT, EXPLORE, MARGIN, Modeller, NEEDS, POINTS, Rules, VOLUME_NEEDS, aim,
};
use super::record::snap;
use crate::numeric::matrix::Matrix;
use crate::numeric::random::Stream;
use crate::stages::{Build, Descriptor, Family, Memory, Param, ParentView, Screen};

pub(super) static EHVI: Descriptor = Descriptor {
    family: Family::Screen,
    name: "ehvi",
    help: "Keeps the candidate with the greatest expected improvement of the hypervolume, times its chance of being feasible",
    source: "Emmerich, Giannakoglou and Naujoks (2006), IEEE Transactions on Evolutionary Computation 10(4)",
    example: "de(rand1) |> screen(ehvi, factor=4, points=30) |> select(nsga2)",
    params: &[FACTOR, MARGIN, EXPLORE, DOUBT, POINTS],
    needs: VOLUME_NEEDS,
    build: Build::Screen(|_, _| Box::new(Sieve { rules: BY_VOLUME, modeller: Modeller::default() })),
};
pub(super) static CHEBYSHEV: Descriptor = Descriptor {
    family: Family::Screen,
    name: "chebyshev",
    help: "Keeps the candidate with the greatest expected improvement of an augmented Chebyshev value, summed over 16 random weights",
    source: "Knowles (2006), IEEE Transactions on Evolutionary Computation 10(1)",
    example: "de(rand1) |> screen(chebyshev, factor=4, points=30) |> select(nsga2)",
    params: &[FACTOR, EXPLORE, DOUBT, POINTS],
    needs: NEEDS,
    build: Build::Screen(|_, _| Box::new(Sieve { rules: BY_MANY_CHEBYSHEVS, modeller: Modeller::default() })),
};
pub(crate) const FACTOR: Param = Param::whole(
    "factor",
    1..=1000,
    "20",
    "number of candidates that the stages before it make for each child",
)
.usually(2.0..=50.0);

/// So many children are judged by one set of models, which is made round as many of their candidates.
const LITTER: usize = 32;

struct Sieve {
    rules: Rules,
    modeller: Modeller,
}

impl Screen for Sieve {
    fn choose(&mut self, view: &ParentView, rng: &mut Stream, candidates: &Matrix, chosen: &mut [usize]) {
        if view.history.is_empty() {
            return;
        }
        let (count, mut design) = (chosen.len(), Vec::new());
        let rounds = candidates.len() / count;
        for litter in chosen.chunks_mut(LITTER) {
            let sample = (0..LITTER).map(|_| litter[rng.below(litter.len())] + count * rng.below(rounds));
            let centres = Matrix::from_rows(candidates.cols(), sample.map(|row| candidates.row(row)));
            let mut outlook = self.modeller.outlook(view, &centres, litter.len());
            for child in litter {
                outlook.aim(aim(self.rules, view.args, rng), None, rng);
                let mut best = f64::NEG_INFINITY;
                for row in (*child..candidates.len()).step_by(count) {
                    let mut x = candidates.row(row).to_vec();
                    snap(view.space, &mut x, &mut design);
                    let score = outlook.score(&x, best);
                    if score > best {
                        (best, *child) = (score, row);
                    }
                }
                outlook.assume(candidates.row(*child));
            }
        }
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        Some(&mut self.modeller)
    }
}
