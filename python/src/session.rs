//! Ask and tell.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use moeadsl::Candidate;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::{Matrix, front, matrix, names, outcome, values};
use crate::jobs;
use crate::settings::Settings;
use crate::work::Work;

#[pyclass(frozen, module = "moeadsl._native")]
pub struct Session {
    work: Work,
    shape: moeadsl::Shape,
    /// Only ever locked without the GIL, which a stage under the lock may need.
    open: Mutex<Option<moeadsl::Session>>,
}

#[pymethods]
impl Session {
    /// Starts one or, if `given` has a `folder`, takes up the one that is there.
    #[new]
    fn new(py: Python, lent: Settings, given: Settings) -> PyResult<Self> {
        let (work, job, has_out) = (Work::new(&lent)?, jobs::run(&given)?, given.or_default("has_out")?);
        let folder = given.get::<PathBuf>("folder")?;
        let session = work.perform(py, |host| match folder {
            Some(folder) => host.open_session(folder),
            None if has_out => host.session(&job),
            None => Ok(host.check(&job)?.session()),
        })?;
        Ok(Self { work, shape: session.shape().clone(), open: Mutex::new(Some(session)) })
    }

    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        names(py, &self.shape)
    }

    fn ask<'py>(&self, py: Python<'py>, count: Option<usize>) -> PyResult<(Vec<u64>, Matrix<'py>)> {
        let asked = self.with(py, |session| match count {
            Some(count) => session.ask_more(count),
            None => Ok(session.ask()),
        });
        self.listed(py, &asked?)
    }

    fn pending<'py>(&self, py: Python<'py>) -> PyResult<(Vec<u64>, Matrix<'py>)> {
        self.listed(py, &self.with(py, |session| Ok(session.open()))?)
    }

    fn tell(
        &self,
        py: Python,
        ids: Vec<u64>,
        f: &Bound<PyAny>,
        g: &Bound<PyAny>,
        built: Option<&Bound<PyAny>>,
    ) -> PyResult<()> {
        let shape = &self.shape;
        let (n, m, k) =
            (shape.variable_names().len(), shape.objective_names().len(), shape.constraint_names().len());
        let (f, g) = (values(f, ids.len() * m)?, values(g, ids.len() * k)?);
        let built = built.map(|x| values(x, ids.len() * n)).transpose()?;
        self.with(py, |session| {
            ids.iter().enumerate().try_for_each(|(row, &id)| {
                let (f, g) = (&f[row * m..][..m], &g[row * k..][..k]);
                match &built {
                    Some(x) => session.tell_built(id, &x[row * n..][..n], f, g),
                    None => session.tell(id, f, g),
                }
            })
        })
    }

    fn extend(&self, py: Python, given: Settings) -> PyResult<()> {
        let budget = jobs::budget(&given)?;
        self.with(py, |session| budget.map_or(Ok(()), |budget| session.extend(budget)))
    }

    fn is_finished(&self, py: Python) -> PyResult<bool> {
        self.with(py, |session| Ok(session.is_finished()))
    }

    fn front<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        front(py, &self.with(py, |session| Ok(session.results()))?)
    }

    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        outcome(py, &self.with(py, moeadsl::Session::save)?)
    }

    fn close(&self, py: Python) {
        py.detach(|| drop(self.open.lock().unwrap_or_else(PoisonError::into_inner).take()));
    }
}

impl Session {
    fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut moeadsl::Session) -> Result<T, moeadsl::Error> + Send,
    ) -> PyResult<T> {
        self.work.perform(py, |_| {
            let broken = |_| moeadsl::Error::new("the session was broken off by an exception in a stage");
            let mut open = self.open.lock().map_err(broken)?;
            work(open.as_mut().ok_or_else(|| moeadsl::Error::new("the session is closed"))?)
        })
    }

    fn listed<'py>(&self, py: Python<'py>, candidates: &[Candidate]) -> PyResult<(Vec<u64>, Matrix<'py>)> {
        let rows = candidates.iter().map(|candidate| &candidate.variables[..]);
        Ok((
            candidates.iter().map(|it| it.id).collect(),
            matrix(py, self.shape.variable_names().len(), rows)?,
        ))
    }
}
