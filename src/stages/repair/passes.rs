//! The count of the points at which a repair has worked out the constraints alone.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::stages::{Memory, Stored};
use crate::text::error::Result;

#[derive(Default)]
pub(super) struct Passes(AtomicU64);

impl Passes {
    pub(super) fn add(&self, passes: u64) {
        self.0.fetch_add(passes, Ordering::Relaxed);
    }

    pub(super) fn count(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

impl Memory for Passes {
    fn save(&self) -> Stored {
        self.count().save()
    }

    fn restore(&mut self, saved: &Stored) -> Result<()> {
        self.0.get_mut().restore(saved)
    }
}
