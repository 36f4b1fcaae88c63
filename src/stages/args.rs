//! The values that a stage runs with.

use std::sync::Arc;

use super::{Compiled, Group, Kinds, Members, Param, Subject};
use crate::numeric::domain::Space;
use crate::problems::Capacity;
use crate::problems::file::Formulas;

/// What is fixed for a run.
#[derive(Clone)]
pub(crate) struct Dimensions {
    /// The variables that can vary; fixed ones never reach a stage.
    pub(crate) variables: usize,
    pub(crate) objectives: usize,
    /// A bit for each objective that the user maximises, and that stages therefore see negated.
    pub(crate) maximised: u64,
    pub(crate) constraints: usize,
    /// The size that the recipe asks for. Only a restart makes the population larger.
    pub(crate) population: usize,
    /// The evaluations that the run is expected to make.
    pub(crate) budget: u64,
    /// Whether a simulator, a lab or a problem that says it is costly makes them.
    pub(crate) is_costly: bool,
    /// The equalities of which only the values can be seen.
    pub(crate) hidden_equalities: usize,
    /// What a problem file gives away.
    pub(crate) formulas: Option<Arc<Formulas>>,
    /// The constraints that are known to be sums of bits, if there are any.
    pub(crate) capacities: Option<Arc<[Capacity]>>,
    /// The kinds of the variables, where a problem is known.
    pub(crate) space: Option<Arc<Space>>,
}

impl Dimensions {
    /// Stands in where no problem is known.
    pub(crate) const NOMINAL: Self = Self {
        variables: 30,
        objectives: 2,
        maximised: 0,
        constraints: 0,
        population: 100,
        budget: 25_100,
        is_costly: false,
        hidden_equalities: 0,
        formulas: None,
        capacities: None,
        space: None,
    };

    pub(crate) fn kinds(&self) -> Kinds {
        self.space.as_deref().map_or(Kinds::ALL, Kinds::in_space)
    }

    /// How many of the variables are of these kinds.
    pub(crate) fn count(&self, kinds: Kinds) -> usize {
        self.space
            .iter()
            .flat_map(|space| space.kinds())
            .filter(|&&side| kinds.meets(Kinds::of(side)))
            .count()
    }

    /// The sides that a branch of `kinds` has, and what it is told of the run.
    pub(crate) fn of_group(&self, group: Group, named: &[Group]) -> (Vec<usize>, Self) {
        let Some(space) = &self.space else { return ((0..self.variables).collect(), self.clone()) };
        let sides = group.sides(space, named);
        let space = Some(space.of_sides(&sides).into());
        let own = Self { variables: sides.len(), space, formulas: None, capacities: None, ..self.clone() };
        (sides, own)
    }

    /// How many numbers a member holds, if stages keep `state_width` with it.
    pub(crate) fn member_cells(&self, state_width: usize) -> usize {
        self.variables + self.objectives + self.constraints + state_width
    }

    /// No members, with the widths that members have.
    pub(crate) fn nobody(&self) -> Members {
        Members::new(self.variables, self.objectives, self.constraints)
    }
}

/// How far the run has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Now {
    /// 1 for the first round of offspring; 0 while the initial population is judged.
    pub(crate) generation: u64,
    /// From 0 in the first generation to 1 in the last.
    pub(crate) progress: f64,
}

#[derive(Clone, Debug)]
pub(crate) enum Given {
    Number(f64),
    Word(&'static str),
    List(Vec<f64>),
    Compiled(Arc<Compiled>),
}

/// A value for each parameter of a stage, inside its range. The engine keeps schedules up to date,
/// so read a real from the view when it is needed rather than keep it from the build.
#[derive(Clone, Debug, Default)]
pub(crate) struct Args(pub(crate) Vec<(&'static str, Given)>);

impl Args {
    /// A stage with formulas to run has two further arguments: this, and then its programs.
    pub(crate) const MOVING: Param =
        Param::formula("", Subject::Child, "", "parts that follow the signals alone");

    pub(crate) fn compiled(&self) -> Option<&Arc<Compiled>> {
        if let Some((_, Given::Compiled(compiled))) = self.0.last() { Some(compiled) } else { None }
    }

    /// The present values of the parts of its formulas that follow the signals alone.
    #[inline]
    pub(crate) fn moving(&self) -> &[f64] {
        if let [.., (_, Given::List(values)), (_, Given::Compiled(_))] = &self.0[..] { values } else { &[] }
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<&Given> {
        self.0.iter().find(|(own, _)| *own == name).map(|(_, given)| given)
    }

    #[inline]
    fn given(&self, param: &Param) -> &Given {
        self.find(param.name).expect("a stage reads only its descriptor's parameters")
    }

    /// `None` if a word was given.
    #[inline]
    pub(crate) fn number(&self, param: &Param) -> Option<f64> {
        match self.given(param) {
            Given::Number(number) => Some(*number),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn real(&self, param: &Param) -> f64 {
        self.number(param).expect("the parameter takes only numbers")
    }

    #[inline]
    pub(crate) fn whole(&self, param: &Param) -> usize {
        self.real(param) as usize
    }

    /// Empty if a number or a list was given.
    #[inline]
    pub(crate) fn word(&self, param: &Param) -> &'static str {
        match self.given(param) {
            Given::Word(word) => word,
            _ => "",
        }
    }

    /// Empty if a word was given.
    pub(crate) fn list(&self, param: &Param) -> &[f64] {
        match self.given(param) {
            Given::List(values) => values,
            _ => &[],
        }
    }
}
