//! The columns of `show`, which are worked out only for the points that are reported.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::expand::{Model, SIMULATED};
use crate::formula::{BatchProgram, Operand};
use crate::numeric::domain::{OfPoint, Shown};

/// The shown values of each point that has been simulated, since only another simulation could give them again.
pub(super) struct Replies {
    program: BatchProgram,
    kept: Mutex<Kept>,
}

type Kept = HashMap<Vec<u64>, Vec<f64>>;

/// Gives the model's shape its shown columns. `groups` has the size of each group of inputs.
pub(super) fn attach(model: &mut Model, groups: &[usize]) -> Option<Arc<Replies>> {
    let (columns, results): (Vec<_>, Vec<_>) = std::mem::take(&mut model.shown).into_iter().unzip();
    if results.is_empty() {
        return None;
    }
    let of_step = model.graph.dependents(|group, _| group == SIMULATED);
    let is_simulated = |result: &Operand| match *result {
        Operand::Step(step) => of_step[step],
        other => matches!(other, Operand::Input(SIMULATED, _)),
    };
    let waits: Vec<bool> = results.iter().map(is_simulated).collect();
    let program = BatchProgram::new(&model.graph, groups, &results);
    let replies = Arc::new(Replies { program, kept: Mutex::default() });
    let (own, no_reply, is_needed) =
        (replies.clone(), vec![f64::NAN; groups[SIMULATED]], waits.contains(&true));
    let values = OfPoint::new(move |point| {
        own.kept().get(&key(point)).cloned().unwrap_or_else(|| {
            let values = own.work_out(point, &no_reply).into_iter().zip(&waits);
            values.map(|(value, &waits)| if waits { f64::NAN } else { value }).collect()
        })
    });
    model.shape.shown = Some(Shown { columns, values });
    is_needed.then_some(replies)
}

impl Replies {
    fn work_out(&self, point: &[f64], reply: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.program.results()];
        self.program.run(&[point, reply].concat(), [&mut values]);
        values
    }

    pub(super) fn note(&self, point: &[f64], reply: &[f64]) {
        let values = self.work_out(point, reply);
        self.kept().insert(key(point), values);
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|value| (value + 0.0).to_bits()).collect()
}
