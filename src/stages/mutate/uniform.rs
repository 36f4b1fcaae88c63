//! Uniform mutation.

use super::RATE;
use crate::numeric::random::Stream;
use crate::stages::{Block, Build, Descriptor, Family, Kinds, Need, ParentView, Vary};

pub(super) static UNIFORM: Descriptor = Descriptor {
    family: Family::Mutate,
    name: "uniform",
    help: "Draws a variable again, anywhere within its bounds",
    source: "Michalewicz (1992), Genetic Algorithms + Data Structures = Evolution Programs, Springer",
    example: "crossover(sbx) |> mutate(uniform, rate=1/n) |> select(nsga2)",
    params: &[RATE],
    needs: &[Need::Kinds(Kinds::ALL)],
    build: Build::Vary(|_, _| Box::new(Uniform)),
};

struct Uniform;

impl Vary for Uniform {
    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        let places = &mut block.scratch.places;
        places.clear();
        rng.choose_places(block.x.len(), view.real(&RATE), places);
        places.iter().for_each(|&place| block.x[place as usize] = rng.unit());
    }
}
