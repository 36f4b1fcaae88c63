//! SMPSO's flight: constricted, and with a limit on speed.

use super::particles::Particles;
use crate::numeric::random::Stream;
use crate::numeric::simd::vectorised;
use crate::stages::{Block, Build, Descriptor, Family, Leaders, Memory, Outcome, Param, ParentView, Vary};

pub(super) static SMPSO: Descriptor = Descriptor {
    family: Family::Swarm,
    name: "smpso",
    help: "Pulls each particle towards its own best place and a non-dominated member, at a limited speed",
    source: "Nebro, Durillo, García-Nieto, Coello Coello, Luna and Alba (2009), \
             IEEE Symposium on Computational Intelligence in Multi-Criteria Decision-Making",
    example: "parents(tournament) |> swarm(smpso) |> select(nsga2, prune=stepwise)",
    params: &[INERTIA, PULL, SPEED, BOUNCE],
    needs: &[],
    build: Build::Vary(|_, dimensions| {
        Box::new(Smpso { variables: dimensions.variables, ..Smpso::default() })
    }),
};
const INERTIA: Param =
    Param::real("inertia", 0.0..=1.0, "0.1", "part of its velocity that a particle keeps").usually(0.0..=0.5);
const PULL: Param =
    Param::real("pull", 0.0..=4.0, "2", "mean strength of each pull, which varies by a quarter either way")
        .usually(1.0..=2.5);
const SPEED: Param =
    Param::real("speed", 0.0..=1.0, "0.5", "longest step in a variable, as a part of its range")
        .usually(0.1..=1.0);
const BOUNCE: Param =
    Param::real("bounce", -1.0..=1.0, "-1", "factor on the velocity of a particle that stops at a bound");

#[derive(Default)]
struct Smpso {
    variables: usize,
    particles: Particles,
    finder: Leaders,
    leaders: Vec<u32>,
}

impl Vary for Smpso {
    fn prepare(&mut self, view: &ParentView, _: &mut Stream) {
        self.particles.fill(view);
        self.finder.among(view.pool, view.everyone).clone_into(&mut self.leaders);
    }

    fn vary(&self, view: &ParentView, rng: &mut Stream, block: &mut Block) {
        let [inertia, pull, speed, bounce] = [INERTIA, PULL, SPEED, BOUNCE].map(|param| view.real(&param));
        let Self { variables, particles, leaders, .. } = self;
        vectorised(
            #[inline(always)]
            || {
                let member_state = block.member_state.chunks_exact_mut(view.member_state.cols());
                let children = block.x.chunks_exact_mut(*variables).zip(member_state);
                for (origin, (child, member_state)) in block.origins.iter().zip(children) {
                    let particle = origin.target as usize;
                    let leader = view.x(view.first_parent(origin, leaders, rng));
                    let strengths = [pull * rng.between(0.75, 1.25), pull * rng.between(0.75, 1.25)];
                    let constriction = constriction(strengths[0] + strengths[1]);
                    let (to_best, to_leader) = (strengths[0] * rng.unit(), strengths[1] * rng.unit());

                    let velocity = &mut member_state[view.own_state.0..view.own_state.1];
                    let before =
                        particles.position.row(particle).iter().zip(particles.velocity.row(particle));
                    let guides = particles.best.row(particle).iter().zip(leader);
                    for ((x, velocity), ((from, drift), (best, leader))) in
                        child.iter_mut().zip(velocity).zip(before.zip(guides))
                    {
                        let free = inertia * drift + to_best * (best - from) + to_leader * (leader - from);
                        let step = (constriction * free).clamp(-speed, speed);
                        *x = (from + step).clamp(0.0, 1.0);
                        *velocity = if *x == from + step { step } else { bounce * step };
                    }
                }
            },
        );
    }

    /// A child carries its velocity to `learn`, because `vary` may not write to the particles.
    fn state_width(&self) -> usize {
        self.variables
    }

    fn learn(&mut self, outcome: &mut Outcome) {
        self.particles.advance(outcome);
    }

    fn memory(&mut self) -> Option<&mut dyn Memory> {
        Some(&mut self.particles)
    }
}

/// As the paper has it, without Clerc and Kennedy's absolute value: strong pulls turn a particle back.
#[inline(always)]
fn constriction(strength: f64) -> f64 {
    if strength > 4.0 { 2.0 / (2.0 - strength - (strength * strength - 4.0 * strength).sqrt()) } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::matrix::Matrix;
    use crate::stages::testing::{Bench, Brood, stream};
    use crate::stages::{Members, Verdict};
    use crate::testing::{assert_distribution, assert_share};

    /// A particle at 0.5, and a better member at `leader`.
    fn pair(leader: f64) -> Bench {
        let mut bench = Bench::new([[0.5], [leader]]);
        bench.pool.f.row_mut(1).fill(-1.0);
        bench
    }

    /// The first particle's flights, after it has flown to 0.9 at a velocity of 0.4 and scored `f` there.
    fn second_flights(given: &str, f: f64) -> Brood {
        let mut bench = pair(0.9);
        let args = bench.args(&SMPSO, given);
        let mut swarm = bench.prepared(&SMPSO, &args);
        let row = |values: &[f64]| Matrix::from_rows(values.len(), [values]);
        swarm.learn(&mut Outcome {
            objectives: &bench.pool.f,
            args: &args,
            now: bench.now,
            ends_generation: true,
            population: &bench.population,
            children: &Members { x: row(&[0.9]), f: row(&[f; 2]), g: row(&[]), violation: vec![0.0] },
            origins: &[Default::default()],
            verdict: &Verdict::default(),
            parent_state: &mut bench.member_state,
            child_state: &mut row(&[0.4]),
            own_state: 0..1,
            branches: 0,
        });
        bench.vary(&*swarm, &args, Matrix::zeros(200, 1), &mut stream())
    }

    #[test]
    fn a_particle_at_rest_steps_by_a_uniform_part_of_a_uniform_pull() {
        let brood = pair(0.6).breed(&SMPSO, "pull=1", 8000);
        let chance_below = |step: f64| {
            let sure = step.clamp(0.75, 1.25);
            2.0 * (sure - 0.75 + step * (1.25 / sure).ln())
        };
        assert_distribution(brood.column(0).step_by(2).map(|x| (x - 0.5) / 0.1), chance_below);
    }

    #[test]
    fn strong_pulls_are_constricted_and_no_step_passes_the_limit() {
        assert_eq!((constriction(4.0), constriction(4.5)), (1.0, -0.5));
        let brood = pair(1.0).breed(&SMPSO, "speed=0.25", 8000);
        assert_share(brood.column(0).step_by(2).filter(|&x| x < 0.5).count(), 4000, 0.5);
        assert_eq!(brood.column(0).step_by(2).map(|x| (x - 0.5).abs()).fold(0.0, f64::max), 0.25);
    }

    #[test]
    fn a_particle_keeps_its_velocity_and_bounces_off_a_bound() {
        let brood = second_flights("pull=1 inertia=0.5 bounce=-0.5", -1.0);
        assert_eq!((brood.x.row(0), brood.member_state.row(0)), (&[1.0][..], &[-0.1][..]));
    }

    #[test]
    fn only_a_dominated_child_leaves_the_best_place_behind() {
        assert!(second_flights("pull=1 inertia=0", 0.0).column(0).step_by(2).all(|x| x == 0.9));
        assert!(second_flights("pull=1 inertia=0", 1.0).column(0).step_by(2).all(|x| x < 0.9));
    }
}
