//! Survival by keys that the user writes as formulas.

mod measures;
mod ranking;

pub(in crate::stages) use ranking::Ranking;

use super::Contest;
use crate::numeric::random::Stream;
use crate::stages::scale::{OUTLIERS, SCALE};
use crate::stages::{Build, Descriptor, Family, Param, Select};

pub(super) static KEYS: Descriptor = Descriptor {
    family: Family::Select,
    name: "keys",
    help: "Keeps the members that are least by the first key, then by the second, and so on",
    source: "",
    example: "de(rand1, CR=0.1) |> select(keys, by=[front, -nearest(1), -nearest(2)], prune=stepwise)",
    params: &[BY, PRUNE, SCALE, OUTLIERS],
    needs: &[],
    build: Build::Select(|args, _| {
        let ranking = Ranking::new(args.compiled().expect("keys are formulas"), args.word(&SCALE) == "range");
        Box::new(Keys(if args.word(&PRUNE) == "stepwise" { ranking.stepwise() } else { ranking }))
    }),
};
const BY: Param = Param::keys(
    "by",
    "[front, -crowding]",
    "list of keys; feasible members come first, unless a key reads `violation`",
);
const PRUNE: Param = Param::choice(
    "prune",
    &["once", "stepwise"],
    "way to cut: by keys measured once, or measured again after each removal",
);

struct Keys(Ranking);

impl Select for Keys {
    fn select(&mut self, contest: &mut Contest, rng: &mut Stream) {
        let Self(ranking) = self;
        ranking.rank(contest.pool, (contest.size, contest.size), contest.args, contest.now, rng);
        contest.pool.fitness.copy_from_slice(ranking.fitness());
        (contest.verdict.rated, contest.verdict.front_size) = (true, ranking.front_size());
        contest.keep(ranking.order());
    }
}
