//! A population on which tests run one stage at a time, without the engine.

use crate::numeric::domain::{Shape, Space};
use crate::numeric::matrix::Matrix;
use crate::numeric::random::{Key, Stream};
use crate::stages::{
    Args, Block, Build, Clusters, Descriptor, Dimensions, Given, Kind, Mate, Members, Now, Origin, OwnTarget,
    ParentView, Pool, Scratch, Vary,
};

/// As many children as the engine hands a stage at once.
const BLOCK: usize = 64;

/// What a [`ParentView`] borrows. A test overwrites the fields that it cares about.
pub(crate) struct Bench {
    pub(crate) dimensions: Dimensions,
    pub(crate) now: Now,
    pub(crate) space: Space,
    pub(crate) population: Matrix,
    pub(crate) pool: Pool,
    pub(crate) member_state: Matrix,
    pub(crate) archive: Members,
    pub(crate) others: Members,
    pub(crate) history: Members,
    pub(crate) pending: Matrix,
    pub(crate) clusters: Clusters,
    pub(crate) mating: Box<dyn Mate>,
    mating_args: Args,
    everyone: Vec<u32>,
}

/// What a stage made: one row, and one origin, per child.
pub(crate) struct Brood {
    pub(crate) x: Matrix,
    pub(crate) origins: Vec<Origin>,
    pub(crate) member_state: Matrix,
}

impl Brood {
    pub(crate) fn column(&self, variable: usize) -> impl Iterator<Item = f64> + Clone {
        self.x.rows().map(move |child| child[variable])
    }
}

pub(crate) fn stream() -> Stream {
    Key::new(2026).stream()
}

impl Bench {
    /// One cluster of feasible members with these variables, all equally good in two objectives.
    pub(crate) fn new<Row: AsRef<[f64]>>(rows: impl IntoIterator<Item = Row>) -> Self {
        let rows: Vec<Row> = rows.into_iter().collect();
        let (size, variables) = (rows.len(), rows[0].as_ref().len());
        let mut clusters = Clusters::default();
        clusters.clear(size);
        clusters.push(0..size as u32);
        Self {
            dimensions: Dimensions { variables, population: size, budget: 25_000, ..Dimensions::NOMINAL },
            now: Now { generation: 1, progress: 0.0 },
            space: Space::new(&Shape::numbered(vec![(0.0, 1.0); variables], 2, 0)),
            population: Matrix::from_rows(variables, rows),
            pool: Pool {
                f: Matrix::zeros(size, 2),
                violation: vec![0.0; size],
                fitness: vec![0.0; size],
                ..Pool::default()
            },
            member_state: Matrix::zeros(size, 0),
            archive: Members::new(variables, 2, 0),
            others: Members::new(variables, 2, 0),
            history: Members::new(variables, 2, 0),
            pending: Matrix::new(variables),
            clusters,
            mating: Box::new(OwnTarget),
            mating_args: Args::default(),
            everyone: (0..size as u32).collect(),
        }
    }

    /// The stage's defaults, overridden by `given`: `"eta=5 within=cluster eps=0.1,0.2"`.
    ///
    /// Of formulas it knows `N` and `1/n`; a test must give a number in place of any other.
    pub(crate) fn args(&self, stage: &Descriptor, given: &str) -> Args {
        let given: Vec<_> = given.split_whitespace().map(|pair| pair.split_once('=').unwrap()).collect();
        assert!(given.iter().all(|(key, _)| stage.all_params().any(|param| param.name == *key)), "{given:?}");
        let number = |text: &str| match text {
            "N" => self.dimensions.population as f64,
            "m" => self.dimensions.objectives as f64,
            "1/n" => 1.0 / self.dimensions.variables as f64,
            _ => text.parse().unwrap_or_else(|_| panic!("`{text}` is no number")),
        };
        let values = stage.all_params().map(|param| {
            let text = given.iter().find(|(key, _)| *key == param.name).map_or(param.default, |pair| pair.1);
            let value = match param.words.iter().find(|word| **word == text) {
                Some(word) => Given::Word(word),
                None if param.kind == Kind::List => Given::List(text.split(',').map(number).collect()),
                None => Given::Number(number(text)),
            };
            (param.name, value)
        });
        Args(values.collect())
    }

    pub(crate) fn view<'a>(&'a self, args: &'a Args) -> ParentView<'a> {
        ParentView {
            args,
            dimensions: &self.dimensions,
            now: self.now,
            space: &self.space,
            population: &self.population,
            pool: &self.pool,
            member_state: &self.member_state,
            own_state: (0, self.member_state.cols()),
            everyone: &self.everyone,
            archive: &self.archive,
            others: &self.others,
            history: &self.history,
            pending: &self.pending,
            clusters: &self.clusters,
            mating: &*self.mating,
            mating_args: &self.mating_args,
        }
    }

    /// Draws mates by a `parents` stage from now on, prepared on the population as it stands.
    pub(crate) fn mate_by(&mut self, stage: &Descriptor, given: &str) {
        let Build::Mate(build) = stage.build else { panic!("`{}` draws no mates", stage.name) };
        self.mating_args = self.args(stage, given);
        let mut mating = build(&self.mating_args, &self.dimensions);
        mating.prepare(&self.view(&self.mating_args), &mut stream());
        self.mating = mating;
    }

    /// Builds and prepares a stage, with zeros for its state unless the test has set it.
    pub(crate) fn prepared(&mut self, stage: &Descriptor, args: &Args) -> Box<dyn Vary> {
        let Build::Vary(build) = stage.build else { panic!("`{}` makes no children", stage.name) };
        let mut stage = build(args, &self.dimensions);
        if self.member_state.cols() != stage.state_width() {
            self.member_state.reset(self.population.len(), stage.state_width());
        }
        stage.prepare(&self.view(args), &mut stream());
        stage
    }

    /// `count` children of a stage. Each starts as a copy of its target, and the members take turns.
    pub(crate) fn breed(&mut self, stage: &Descriptor, given: &str, count: usize) -> Brood {
        let targets = (0..count).map(|child| self.population.row(child % self.population.len()));
        self.change(stage, given, Matrix::from_rows(self.population.cols(), targets))
    }

    /// What a stage makes of these children.
    pub(crate) fn change(&mut self, stage: &Descriptor, given: &str, children: Matrix) -> Brood {
        let args = self.args(stage, given);
        let stage = self.prepared(stage, &args);
        self.vary(&*stage, &args, children, &mut stream())
    }

    pub(crate) fn vary(&self, stage: &dyn Vary, args: &Args, mut x: Matrix, rng: &mut Stream) -> Brood {
        let (count, variables, width) = (x.len(), x.cols(), self.member_state.cols());
        let mut origins = vec![Origin::default(); count];
        let mut member_state = Matrix::new(width);
        for (origin, &target) in origins.iter_mut().zip(self.everyone.iter().cycle()) {
            (origin.target, origin.base) = (target, target);
            self.clusters.place(origin, rng);
            member_state.push(self.member_state.row(target as usize));
        }
        let scratch = &mut Scratch::default();
        let step = if stage.takes_whole_batch() { count } else { BLOCK };
        for start in (0..count).step_by(step) {
            let end = count.min(start + step);
            let mut block = Block {
                x: &mut x.values_mut()[start * variables..end * variables],
                origins: &mut origins[start..end],
                member_state: &mut member_state.values_mut()[start * width..end * width],
                scratch,
            };
            stage.vary(&self.view(args), rng, &mut block);
        }
        Brood { x, origins, member_state }
    }
}
