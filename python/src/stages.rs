//! Python functions as stages.

use std::panic::resume_unwind;
use std::sync::{Arc, Weak};

use moeadsl::{Brood, Catalogue, Rivals, Stage};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{matrix, values};
use crate::fault::{Fault, raised};

/// A parameter's name, least value, greatest value and default.
type Param = (String, f64, f64, f64);
/// A family, a name, the parameters and the function.
pub type Written = (String, String, Vec<Param>, Py<PyAny>);

/// A catalogue never frees its stages, so they refer to this weakly, and it goes with the work.
pub struct Stages {
    written: Vec<Written>,
    fault: Arc<Fault>,
}

struct Handle(Weak<Stages>, usize);

impl Stages {
    pub fn register(written: Vec<Written>, fault: &Arc<Fault>) -> PyResult<(Arc<Self>, Catalogue)> {
        let (stages, mut catalogue) =
            (Arc::new(Self { written, fault: fault.clone() }), Catalogue::default());
        for (place, (family, name, params, _)) in stages.written.iter().enumerate() {
            let handle = Handle(Arc::downgrade(&stages), place);
            let stage = match family.as_str() {
                "crossover" => {
                    Stage::batch_crossover(name, move |brood, children| handle.vary(brood, children))
                }
                "mutate" => Stage::batch_mutate(name, move |brood, children| handle.vary(brood, children)),
                _ => Stage::select(name, move |rivals, fitness| handle.rate(rivals, fitness)),
            };
            let stage = params.iter().fold(stage, |stage, (name, low, high, default)| {
                stage.param(name, *low..=*high, *default, "function's argument of that name")
            });
            catalogue.register(stage).map_err(raised)?;
        }
        Ok((stages, catalogue))
    }
}

impl Handle {
    fn vary(&self, brood: &mut Brood, children: &mut [f64]) {
        let (mates, seed) = (brood.mates(), brood.seed());
        let made = self.call(children.len(), |py, function, params| {
            let width = |first: Option<&[f64]>| first.map_or(1, <[f64]>::len);
            let (n, m) = (width(brood.members().next()), width(brood.objectives().next()));
            function.call1((
                params.iter().map(|param| brood.param(&param.0)).collect::<Vec<_>>(),
                matrix(py, n, children.chunks_exact(n))?,
                matrix(py, n, mates.chunks_exact(n))?,
                matrix(py, n, brood.members())?,
                matrix(py, m, brood.objectives())?,
                PyArray1::from_slice(py, brood.violations()),
                seed,
            ))
        });
        children.copy_from_slice(&made);
    }

    fn rate(&self, rivals: &Rivals, fitness: &mut [f64]) {
        let rated = self.call(fitness.len(), |py, function, params| {
            function.call1((
                params.iter().map(|param| rivals.param(&param.0)).collect::<Vec<_>>(),
                matrix(py, rivals.objectives().next().map_or(1, <[f64]>::len), rivals.objectives())?,
                rivals.places(),
            ))
        });
        fitness.copy_from_slice(&rated);
    }

    /// A stage cannot fail, and a generation that it spoilt must reach no checkpoint: so an exception unwinds the run.
    fn call(
        &self,
        count: usize,
        code: impl for<'py> FnOnce(Python<'py>, &Bound<'py, PyAny>, &[Param]) -> PyResult<Bound<'py, PyAny>>,
    ) -> Vec<f64> {
        let stages = self.0.upgrade().expect("the work outlives its runs");
        let (.., params, function) = &stages.written[self.1];
        stages.fault.call(|py| values(&code(py, function.bind(py), params)?, count)).unwrap_or_else(|error| {
            stages.fault.cancel.cancel();
            resume_unwind(Box::new(error.to_string()))
        })
    }
}
