//! GDE3's selection: a duel between each child and its parent, then NSGA-II's among those left.

use super::nsga2::Nsga2;
use super::truncate::FeasibleFirst;
use super::{Contest, Pool};
use crate::numeric::pareto::Dominance;
use crate::numeric::random::Stream;
use crate::stages::scale::OUTLIERS;
use crate::stages::{Build, Descriptor, Family, Select};

pub(super) static GDE3: Descriptor = Descriptor {
    family: Family::Select,
    name: "gde3",
    help: "Sets each child against the parent that it takes after, drops a dominated one, and prunes the rest by front and crowding",
    source: "Kukkonen and Lampinen (2005), IEEE Congress on Evolutionary Computation",
    example: "de(rand1, CR=0.1) |> select(gde3)",
    params: &[OUTLIERS.by_default("keep")],
    needs: &[],
    build: Build::Select(|_, _| {
        Box::new(Gde3 { pruning: FeasibleFirst::new(Nsga2::new(true)), lost: Vec::new() })
    }),
};

struct Gde3 {
    pruning: FeasibleFirst<Nsga2>,
    lost: Vec<bool>,
}

impl Select for Gde3 {
    fn select(&mut self, contest: &mut Contest, rng: &mut Stream) {
        let pool: &Pool = contest.pool;
        self.lost.clear();
        self.lost.resize(pool.len(), false);
        // A parent loses only to a child that stays, so enough are always left.
        for (child, origin) in (contest.size..).zip(contest.origins) {
            let standing = pool.compare(child, origin.base as usize);
            self.lost[origin.base as usize] |= matches!(standing, Dominance::Better | Dominance::Equal);
            self.lost[child] = standing == Dominance::Worse;
        }
        self.pruning.select_without(&self.lost, contest, rng);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::matrix::Matrix;
    use crate::stages::select::testing::Trial;

    #[test]
    fn a_child_that_its_parent_dominates_is_lost_however_good() {
        let points = Matrix::from_rows(2, [[0.0, 0.0], [9.0, 9.0], [1.0, 1.0], [8.0, 10.0]]);
        assert!(!Trial::new(&GDE3, "", &points, 2).select().contains(&2));
    }

    #[test]
    fn a_child_displaces_an_equal_parent_and_joins_an_incomparable_one() {
        let points = Matrix::from_rows(2, [[0.0, 5.0], [1.0, 1.0], [7.0, 7.0], [0.0, 5.0], [2.0, 0.0]]);
        assert_eq!(Trial::new(&GDE3, "", &points, 3).sorted_survivors(), [1, 3, 4]);
    }
}
