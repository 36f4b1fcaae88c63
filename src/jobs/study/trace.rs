//! A few looks at a run as it goes, for the report's curves.

use serde::{Deserialize, Serialize};

use super::settings::matrix;
use crate::analysis::metrics::{Metric, Scorer};
use crate::engine::Engine;
use crate::numeric::matrix::Matrix;
use crate::output::report::{Branch, Curve, History};

/// Looks at a run, after the one at its initial population.
pub(super) const LOOKS: usize = 20;
/// The whole reference front would cost a short run a third of its time.
const GAUGE_POINTS: usize = 100;

/// Columns with an entry per look. The field names are a stored format.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Trace {
    evaluations: Vec<u64>,
    /// By the [`Gauge`], if there was one while the run went on.
    distances: Vec<f64>,
    /// Otherwise the minimised objectives, to be measured later: by tracked metrics, or against the union.
    fronts: Vec<Vec<f64>>,
    /// Each branch's name, and the children that it had made and had kept so far.
    branches: Vec<(String, Vec<u64>, Vec<u64>)>,
}

/// Measures IGD against a few points of a reference front.
pub(super) struct Gauge(Scorer<'static>);

impl Gauge {
    pub(super) fn of(scorer: &Scorer, normalise: bool) -> Option<Self> {
        let front = scorer.reference()?;
        let count = front.len().min(GAUGE_POINTS);
        let rows = (0..count).map(|place| front.row(place * (front.len() - 1) / (count - 1).max(1)));
        let few = Matrix::from_rows(front.cols(), rows);
        Some(Self(Scorer::with_reference(few, String::new()).normalised(normalise)))
    }

    fn distance(&self, set: &Matrix) -> f64 {
        self.0.score(Metric::Igd, set).map_or(f64::NAN, |score| score.value)
    }
}

impl Trace {
    /// Of a run that is known only by its front.
    pub(super) fn of_end(front: Vec<f64>) -> Self {
        Self { fronts: vec![front], ..Self::default() }
    }

    /// Whether it kept no fronts for other metrics to measure.
    pub(super) fn is_gauged(&self) -> bool {
        !self.distances.is_empty()
    }

    pub(super) fn look(&mut self, engine: &mut Engine, gauge: Option<&Gauge>) {
        if self.evaluations.is_empty() {
            self.branches =
                engine.branches().iter().map(|it| (it.name.clone(), Vec::new(), Vec::new())).collect();
        }
        self.evaluations.push(engine.evaluations());
        for ((_, made, kept), total) in self.branches.iter_mut().zip(engine.totals()) {
            made.push(total.made);
            kept.push(total.kept);
        }
        let front = engine.front();
        match gauge {
            Some(gauge) => self.distances.push(gauge.distance(&front.scored())),
            None => self.fronts.push(front.scored().values().to_vec()),
        }
    }

    /// The usual curve.
    pub(super) fn gauged(&self, gauge: Option<&Gauge>, objectives: usize) -> Curve {
        let late = self.fronts.iter().filter_map(|front| Some(gauge?.distance(&matrix(objectives, front))));
        let values = self.distances.iter().copied().chain(late).collect();
        Curve { name: format!("igd ({GAUGE_POINTS} front points)"), values }
    }

    /// A metric as the tables have it.
    pub(super) fn tracked(
        &self,
        scorer: &Scorer,
        metric: Metric,
        objectives: usize,
        is_estimated: bool,
    ) -> Curve {
        let value = |front: &Vec<f64>| {
            scorer.score(metric, &matrix(objectives, front)).map_or(f64::NAN, |it| it.value)
        };
        let mark = if is_estimated && matches!(metric, Metric::Hv | Metric::HvDifference) {
            " (estimate)"
        } else {
            ""
        };
        Curve { name: format!("{metric}{mark}"), values: self.fronts.iter().map(value).collect() }
    }

    pub(super) fn history(self, curves: Vec<Curve>) -> History {
        let since_last = |totals: &[u64]| -> Vec<f64> {
            let before = totals.first().into_iter().chain(totals);
            totals.iter().zip(before).map(|(now, before)| now.saturating_sub(*before) as f64).collect()
        };
        let branches = self.branches.into_iter();
        History {
            evaluations: self.evaluations.iter().map(|&count| count as f64).collect(),
            children: since_last(&self.evaluations),
            curves,
            branches: branches
                .map(|(name, made, kept)| Branch { name, made: since_last(&made), kept: since_last(&kept) })
                .collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tracked_metric_is_measured_at_each_look() {
        let scorer = Scorer::with_reference(matrix(2, &[0.0, 4.0, 3.0, 0.0]), String::new());
        let trace = Trace { fronts: vec![vec![], vec![3.0, 4.0], vec![0.0, 4.0]], ..Trace::default() };
        // gd and igd are 3 and 3.5, and then 0 and 2.5.
        assert_eq!(trace.tracked(&scorer, Metric::Lambda, 2, false).values, [f64::INFINITY, 3.25, 1.25]);
    }
}
