//! Carries one model or partition on a [`Bench`] from one generation to the next.

use std::ops::{Deref, DerefMut};

use super::bench::{Bench, Brood, stream};
use crate::numeric::domain::{Shape, Space};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::{Key, Stream};
use crate::stages::{Args, Build, Catalogue, Clusters, Descriptor, Family, Members, Outcome, Vary, Verdict};

pub(crate) struct Rig {
    bench: Bench,
    descriptor: &'static Descriptor,
    args: Args,
    rng: Stream,
}

impl Deref for Rig {
    type Target = Bench;

    fn deref(&self) -> &Bench {
        &self.bench
    }
}

impl DerefMut for Rig {
    fn deref_mut(&mut self) -> &mut Bench {
        &mut self.bench
    }
}

impl Rig {
    /// `stage` reads `eda pca extend=0`.
    pub(crate) fn new(stage: &str, population: Matrix) -> Self {
        let words: Vec<&str> = stage.split(' ').collect();
        let descriptor = Catalogue::default().find(Family::named(words[0]).unwrap(), words[1]).unwrap();
        let bench = Bench::new(population.rows());
        Self { args: bench.args(descriptor, &words[2..].join(" ")), bench, descriptor, rng: stream() }
    }

    /// The members are given in the user's variables.
    pub(crate) fn of(stage: &str, shape: &Shape, members: &[impl AsRef<[f64]>]) -> Self {
        let space = Space::new(shape);
        let mut population = Matrix::zeros(members.len(), space.sides());
        members.iter().zip(population.rows_mut()).for_each(|(x, unit)| space.encode(x.as_ref(), unit));
        let mut rig = Self::new(stage, population);
        (rig.dimensions.space, rig.space) = (Some(Space::new(shape).into()), space);
        rig
    }

    /// The children in the user's variables.
    pub(crate) fn designs(&self, brood: &Brood) -> Vec<Vec<f64>> {
        let mut points = Matrix::new(self.space.variables());
        self.space.decode_all(&brood.x, &mut points);
        points.rows().map(<[f64]>::to_vec).collect()
    }

    /// What a new stage makes of copies of the members, taken in turn.
    pub(crate) fn mutants(&mut self, count: usize) -> Brood {
        let copies = Matrix::from_rows(self.population.cols(), self.population.rows().cycle().take(count));
        let stage = self.stage();
        self.change(&*stage, copies)
    }

    pub(crate) fn change(&mut self, stage: &dyn Vary, children: Matrix) -> Brood {
        self.bench.vary(stage, &self.args, children, &mut self.rng)
    }

    /// Makes a cluster of the members from each of `edges` up to the next.
    pub(crate) fn group(&mut self, edges: &[u32]) {
        let Bench { clusters, population, .. } = &mut self.bench;
        clusters.clear(population.len());
        for pair in edges.windows(2) {
            let cluster = clusters.push(pair[0]..pair[1]);
            (pair[0]..pair[1]).for_each(|member| clusters.set_home(member as usize, cluster));
        }
    }

    /// Runs a new `partition` stage for some generations, and gives the last one's clusters.
    pub(crate) fn partition(&mut self, generations: usize) -> Clusters {
        let Build::Partition(build) = self.descriptor.build else { panic!("not a partition") };
        let (mut stage, mut clusters) = (build(&self.args, &self.dimensions), Clusters::default());
        for _ in 0..generations {
            clusters.clear(self.population.len());
            stage.partition(&self.bench.view(&self.args), &mut self.rng, &mut clusters);
        }
        clusters
    }

    pub(crate) fn stage(&mut self) -> Box<dyn Vary> {
        self.bench.prepared(self.descriptor, &self.args)
    }

    /// One generation's children from a new stage.
    pub(crate) fn sample(&mut self, count: usize) -> Brood {
        let mut stage = self.stage();
        self.breed(&mut *stage, count)
    }

    pub(crate) fn breed(&mut self, stage: &mut dyn Vary, count: usize) -> Brood {
        stage.prepare(&self.bench.view(&self.args), &mut self.rng);
        let stale =
            Matrix::from_values(self.dimensions.variables, vec![f64::NAN; count * self.dimensions.variables]);
        self.bench.vary(stage, &self.args, stale, &mut self.rng)
    }

    /// Tells `stage` which children were kept, and ends the generation. Nobody moves in.
    pub(crate) fn judge(&mut self, stage: &mut dyn Vary, brood: &mut Brood, kept: Vec<bool>) {
        let mut verdict = Verdict::default();
        verdict.kept = kept;
        stage.learn(&mut Outcome {
            args: &self.args,
            now: self.bench.now,
            ends_generation: true,
            population: &self.bench.population,
            objectives: &self.bench.pool.f,
            children: &Members { x: brood.x.clone(), ..Members::default() },
            origins: &brood.origins,
            verdict: &verdict,
            own_state: 0..self.bench.member_state.cols(),
            parent_state: &mut self.bench.member_state,
            child_state: &mut brood.member_state,
            branches: 0,
        });
    }
}

pub(crate) fn bits(count: usize) -> Shape {
    (0..count).fold(Shape::new(), |shape, bit| shape.boolean(format!("x{bit}")))
}

/// Uniform points of the unit cube, each then changed by `shape`.
pub(crate) fn points(size: usize, variables: usize, mut shape: impl FnMut(&mut [f64])) -> Matrix {
    let mut points = Matrix::zeros(size, variables);
    Key::new(99).stream().fill_unit(points.values_mut());
    points.rows_mut().for_each(&mut shape);
    points
}

/// The mean and the sample covariance, computed plainly.
pub(crate) fn moments(points: &Matrix) -> (nalgebra::RowDVector<f64>, nalgebra::DMatrix<f64>) {
    let mut centred = nalgebra::DMatrix::from_row_slice(points.len(), points.cols(), points.values());
    let mean = centred.row_mean();
    centred.row_iter_mut().for_each(|mut row| row -= &mean);
    (mean, centred.transpose() * &centred / (points.len() - 1) as f64)
}
