//! `moeadsl._native`: the public Rust API, in the terms that the Python half of the package needs.
//!
//! Invariant: it only converts and calls. The engine works without the GIL, and no lock of ours is held while
//! waiting for it.

mod arrays;
mod commands;
mod fault;
mod jobs;
mod model;
mod session;
mod settings;
mod shape;
mod stages;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::commands::{
        ablate, check, explain, lend, main, pick, report, resume, run, run_errand, score, study, tune,
    };
    #[pymodule_export]
    use crate::fault::{Cancel, Dropped, Error};
    #[pymodule_export]
    use crate::session::Session;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
