//! Mutations of variables that have a list of values.

use super::RATE;
use crate::numeric::random::Stream;
use crate::stages::{Block, Build, Descriptor, Family, Kinds, Need, Param, ParentView, Vary};

pub(super) static FLIP: Descriptor = Descriptor {
    family: Family::Mutate,
    name: "flip",
    help: "Turns a bit over",
    source: "Holland (1975), Adaptation in Natural and Artificial Systems, University of Michigan Press",
    example: "parents(tournament) |> crossover(uniform) |> mutate(flip) |> select(nsga2)",
    params: &[CHANCE],
    needs: &[Need::Kinds(Kinds::BITS)],
    build: Build::Vary(|_, _| Box::new(Reset)),
};

pub(super) static RESET: Descriptor = Descriptor {
    name: "reset",
    help: "Gives a variable another of its values, each as likely as the next",
    source: "Eiben and Smith (2003), Introduction to Evolutionary Computing, Springer",
    example: "parents(tournament) |> crossover(uniform) |> mutate(reset) |> select(nsga2)",
    needs: &[Need::Kinds(Kinds::LISTED)],
    ..FLIP
};
/// A lone variable that changed every time could never be inherited.
const CHANCE: Param = RATE.by_default("min(0.5, 1/n)");

struct Reset;

impl Vary for Reset {
    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        let (places, sides) = (&mut block.scratch.places, view.space.kinds());
        places.clear();
        rng.choose_places(block.x.len(), view.real(&CHANCE), places);
        for &place in &*places {
            let (x, side) = (&mut block.x[place as usize], sides[(place % sides.len() as u32) as usize]);
            let others = side.levels().unwrap_or(1) - 1;
            if others > 0 {
                let other = rng.below(others as usize) as u64;
                *x = side.unit(other + u64::from(other >= side.level(*x)));
            }
        }
    }
}
