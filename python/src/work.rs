//! A host with all that Python lends it: problems, stages, an observer and an executor.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use moeadsl::{Event, Host};
use pyo3::prelude::*;

use crate::arrays::points;
use crate::fault::Fault;
use crate::model::Model;
use crate::settings::Settings;
use crate::stages::Stages;

/// The least time between two reports of progress, unless a callback wants them all.
const QUIET_MILLISECONDS: u64 = 50;

pub struct Work {
    host: Host,
    pub fault: Arc<Fault>,
    _stages: Arc<Stages>,
}

impl Work {
    pub fn new(lent: &Settings) -> PyResult<Self> {
        Self::build(lent, false)
    }

    pub fn of_one_run(lent: &Settings) -> PyResult<Self> {
        Self::build(lent, true)
    }

    fn build(lent: &Settings, is_one_run: bool) -> PyResult<Self> {
        let fault = Arc::new(Fault::new(lent.or_default("cancel")?, is_one_run));
        let (stages, catalogue) = Stages::register(lent.or_default("stages")?, &fault)?;
        let mut host = Host::new().cancelled_by(&fault.cancel.token).catalogue(&catalogue);
        for (name, model) in lent.or_default::<Vec<(String, Settings)>>("problems")? {
            host = host.problem(&name, Model::new(&model, &fault)?);
        }
        let wants_all = lent.or_default("has_callback")?;
        let host = lent
            .onto(host)
            .one("threads", Host::threads)?
            .text("command", Host::command)?
            .one("observer", |host, observer| host.observer(observe(observer, wants_all, fault.clone())))?
            .one("delegate", |host, send: Py<PyAny>| {
                let fault = fault.clone();
                host.delegate(move |problem, errand| {
                    fault.call(|py| send.call1(py, (problem, errand))?.extract(py))
                })
            })?
            .job;
        Ok(Self { host, fault, _stages: stages })
    }

    pub fn perform<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Host) -> Result<T, moeadsl::Error> + Send,
    ) -> PyResult<T> {
        self.fault.outside(py, || work(&self.host))
    }
}

fn observe(observer: Py<PyAny>, wants_all: bool, fault: Arc<Fault>) -> impl Fn(Event) + Send + Sync {
    let (began, due) = (Instant::now(), AtomicU64::new(QUIET_MILLISECONDS));
    let is_due = move || {
        let now = began.elapsed().as_millis() as u64;
        let put_off = |at| (now >= at).then_some(now + QUIET_MILLISECONDS);
        due.fetch_update(Ordering::Relaxed, Ordering::Relaxed, put_off).is_ok()
    };
    move |event| {
        let told = match event {
            Event::Generation(mut run) if wants_all || is_due() => {
                let (counts, results) =
                    ((run.generation(), run.evaluations()), wants_all.then(|| run.results()));
                fault.call(|py| {
                    let front = results.map(|results| points(py, &results)).transpose()?;
                    observer
                        .call_method1(py, "generation", (run.spent(), counts.0, counts.1, front))
                        .map(drop)
                })
            }
            Event::Results(run) if is_due() => {
                let counts = (run.spent(), run.generation(), run.evaluations());
                fault.call(|py| observer.call_method1(py, "generation", counts).map(drop))
            }
            Event::Runs { done, total } if wants_all || is_due() => {
                fault.call(|py| observer.call_method1(py, "runs", (done, total)).map(drop))
            }
            Event::Note(text) => fault.call(|py| observer.call_method1(py, "note", (text,)).map(drop)),
            Event::Warning(text) => fault.call(|py| observer.call_method1(py, "warning", (text,)).map(drop)),
            _ => Ok(()),
        };
        if told.is_err() {
            fault.cancel.cancel();
        }
    }
}
