//! Values that are drawn once for each child, and the learning of them from success.
//!
//! One remembered mean that moves slowly is JADE's rule (Zhang and Sanderson 2009). Many, each
//! replaced in its turn, are SHADE's (Tanabe and Fukunaga 2013).

use std::sync::Arc;

use crate::formula::Sheet;
use crate::numeric::random::Stream;
use crate::stages::{Compiled, Input, Lesson, Memory, Outcome, Parent, ParentView, Stored, stored_fields};
use crate::text::error::{Error, Result};

/// What one `learnt` knows.
#[derive(Clone, Default)]
struct Record {
    means: Vec<f64>,
    /// The mean to renew next.
    turn: usize,
    /// Over the successes since the last renewal. With points in flight, a generation may end without one.
    sums: Option<Sums>,
}

stored_fields!(Record { "means" => means, "turn" => turn, "sums" => sums });

/// Above and below the line of the Lehmer mean.
#[derive(Clone, Default)]
struct Sums {
    above: f64,
    below: f64,
}

stored_fields!(Sums { "above" => above, "below" => below });

/// A child's learnt values are kept in the last of its stage's columns of state, until it is judged.
pub(super) struct ChildValues {
    compiled: Arc<Compiled>,
    records: Vec<Record>,
}

impl ChildValues {
    pub(super) fn new(compiled: &Arc<Compiled>) -> Self {
        let record = |it: &Lesson| Record { means: vec![it.start; it.memory], ..Record::default() };
        Self { compiled: compiled.clone(), records: compiled.lessons.iter().map(record).collect() }
    }

    pub(super) fn state_width(&self) -> usize {
        self.records.len()
    }

    /// Runs the child's program for `count` children, whose rows of state are `state`.
    #[inline]
    pub(super) fn draw(
        &self,
        view: &ParentView,
        rng: &mut Stream,
        (count, state): (usize, &mut [f64]),
        sheet: &mut Sheet,
        rank: impl Fn(usize, Parent) -> f64,
    ) {
        let kernel = &self.compiled.child;
        if kernel.program.results() == 0 {
            return;
        }
        kernel.lay_out(sheet, count, view.args.moving());
        for (place, &input) in kernel.inputs.iter().enumerate() {
            let column = sheet.input_mut(place);
            match input {
                Input::Draw(draw) => draw.fill(column, rng),
                Input::Remembered(lesson) => {
                    let means = &self.records[lesson].means;
                    column.fill_with(|| means[rng.below(means.len())]);
                }
                Input::Rank(parent) => {
                    column.iter_mut().enumerate().for_each(|(child, own)| *own = rank(child, parent));
                }
                _ => {}
            }
        }
        sheet.run(&kernel.program, count);
        for (column, lesson) in (view.own_state.1 - self.state_width()..).zip(&self.compiled.lessons) {
            let rows = state.chunks_exact_mut(view.member_state.cols());
            rows.zip(sheet.result(&kernel.program, lesson.result)).for_each(|(row, &own)| row[column] = own);
        }
    }

    /// A child succeeds if it is selected.
    pub(super) fn learn(&mut self, outcome: &Outcome) {
        let columns = outcome.own_state.end - self.state_width()..;
        for ((record, lesson), column) in self.records.iter_mut().zip(&self.compiled.lessons).zip(columns) {
            let successes = outcome.own_children().filter(|&child| outcome.verdict.kept[child]);
            successes.for_each(|child| record.note(lesson, outcome.child_state.row(child)[column]));
            if outcome.ends_generation {
                record.renew(lesson);
            }
        }
    }
}

impl Record {
    fn note(&mut self, lesson: &Lesson, value: f64) {
        let weight = if lesson.power == 1.0 { 1.0 } else { libm::pow(value.abs(), lesson.power - 1.0) };
        if (weight * value).is_finite() {
            let sums = self.sums.get_or_insert_default();
            (sums.above, sums.below) = (sums.above + weight * value, sums.below + weight);
        }
    }

    /// A generation without a success teaches nothing.
    fn renew(&mut self, lesson: &Lesson) {
        let Sums { above, below } = self.sums.take().unwrap_or_default();
        let renewed = (1.0 - lesson.rate) * self.means[self.turn] + lesson.rate * (above / below);
        if renewed.is_finite() {
            self.means[self.turn] = renewed;
            self.turn = (self.turn + 1) % self.means.len();
        }
    }
}

impl Memory for ChildValues {
    fn save(&self) -> Stored {
        Stored::fields([("learnt", self.records.save())])
    }

    fn restore(&mut self, saved: &Stored) -> Result<()> {
        let records: Vec<Record> = saved.get("learnt")?;
        let sizes = records.iter().map(|it| if it.turn < it.means.len() { it.means.len() } else { 0 });
        if !sizes.eq(self.compiled.lessons.iter().map(|lesson| lesson.memory)) {
            return Err(Error::new("its learnt values are not those of the pipeline"));
        }
        self.records = records;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn means_are_renewed_in_turn_by_the_papers_rules() {
        let after = |lesson: Lesson, generations: &[&[f64]]| {
            let mut record = Record { means: vec![lesson.start; lesson.memory], ..Record::default() };
            for successes in generations {
                successes.iter().for_each(|&value| record.note(&lesson, value));
                record.renew(&lesson);
            }
            record.means
        };
        let jade = Lesson { result: 0, start: 0.5, memory: 1, rate: 0.25, power: 1.0 };
        assert_eq!(after(jade, &[&[1.0, 2.0, f64::NAN], &[]]), [0.75]);
        // The Lehmer mean of 1 and 3 is (1 + 9) / (1 + 3).
        let shade = Lesson { memory: 3, rate: 1.0, power: 2.0, ..jade };
        assert_eq!(after(shade, &[&[1.0, 3.0], &[], &[4.0]]), [2.5, 4.0, 0.5]);
        assert_eq!(after(shade, &[&[1.0], &[2.0], &[4.0], &[8.0]]), [8.0, 2.0, 4.0]);
    }
}
