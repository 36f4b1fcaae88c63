//! Carries errors, exceptions and panics between the engine and Python.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::{PyException, PyKeyboardInterrupt};
use pyo3::prelude::*;

pyo3::create_exception!(
    moeadsl,
    Error,
    PyException,
    "A mistake in the input, or the reason why work failed. Its text is the command line's diagnostic."
);

pyo3::create_exception!(
    moeadsl._native,
    Dropped,
    PyException,
    "A call that was not made, because the work stops."
);

pub fn raised(error: moeadsl::Error) -> PyErr {
    Error::new_err(error.report())
}

/// Asks work to stop and save, from any thread.
#[pyclass(frozen, from_py_object, module = "moeadsl._native")]
#[derive(Clone, Default)]
pub struct Cancel {
    pub token: moeadsl::Cancel,
    has_failed: Arc<AtomicBool>,
}

#[pymethods]
impl Cancel {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    pub fn cancel(&self) {
        self.token.cancel();
    }

    /// Whether the work was cancelled, or Python code has raised an exception in it.
    fn is_stopping(&self) -> bool {
        self.token.is_cancelled() || self.has_failed.load(Ordering::SeqCst)
    }
}

/// Keeps the first exception that Python code raises during some work, for the caller of that work.
pub struct Fault {
    first: Mutex<Option<PyErr>>,
    pub cancel: Cancel,
    /// A single run stops at any error of its problem's, and then removes a folder that holds nothing.
    stops_by_itself: bool,
}

impl Fault {
    pub fn new(cancel: Cancel, stops_by_itself: bool) -> Self {
        Self { first: Mutex::default(), cancel, stops_by_itself }
    }

    fn first(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.first.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs Python code for the engine, on any thread, unless some has failed already.
    pub fn call<T>(&self, code: impl FnOnce(Python) -> PyResult<T>) -> Result<T, moeadsl::Error> {
        let keep = |py: Python, error: PyErr| {
            if !self.stops_by_itself || error.is_instance_of::<PyKeyboardInterrupt>(py) {
                self.cancel.cancel();
            }
            // Dropping an exception can run Python code, which must not happen under the lock.
            let mut spare = Some(error).filter(|error| !error.is_instance_of::<Dropped>(py));
            let mut first = self.first();
            if first.is_none() {
                *first = spare.take();
            }
            self.cancel.has_failed.store(true, Ordering::SeqCst);
        };
        let is_sound = self.first().is_none();
        let attempt = || Python::try_attach(|py| code(py).map_err(|error| keep(py, error)).ok()).flatten();
        is_sound.then(attempt).flatten().ok_or_else(|| moeadsl::Error::new("Python code raised an exception"))
    }

    /// Does `work` without the GIL. A kept exception outranks what the engine made of it.
    pub fn outside<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> Result<T, moeadsl::Error> + Send,
    ) -> PyResult<T> {
        let result = py.detach(|| catch_unwind(AssertUnwindSafe(work)));
        let first = self.first().take();
        match (first, result) {
            (Some(exception), _) => Err(exception),
            (None, Ok(result)) => result.map_err(raised),
            (None, Err(panic)) => {
                let text =
                    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
                Err(Error::new_err(format!(
                    "moeadsl met a fault of its own: {}",
                    text.unwrap_or("no message")
                )))
            }
        }
    }
}
