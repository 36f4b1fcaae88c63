//! One variable: its kind, its values, and where they lie on its side of the cube.

use std::sync::Arc;

/// How far from whole a count of steps may be, through rounding alone.
const STEP_SLACK: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    /// The least and the greatest number that a point holds for it.
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) kind: Kind,
    pub(crate) when: Option<When>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Real,
    Integer,
    Bool,
    /// A real, searched by its logarithm.
    Log,
    LogInteger,
    Steps(Steps),
    /// One of these, which rise.
    Numbers(Arc<[f64]>),
    /// A point holds the word's index.
    Words(Arc<[String]>),
    /// The item, from 1, at this position, from 0, of a permutation. Its other places are the neighbours.
    Place {
        position: usize,
        items: usize,
    },
}

/// Tells from the variables before one whether it is active. Those that are inactive are NaN.
pub(crate) type When = OfPoint<bool>;

/// A function of a point. Copies are equal, and no others.
#[derive(Clone)]
pub(crate) struct OfPoint<Value>(pub(crate) Arc<Function<Value>>);

type Function<Value> = dyn Fn(&[f64]) -> Value + Send + Sync;

impl<Value> OfPoint<Value> {
    pub(crate) fn new(function: impl Fn(&[f64]) -> Value + Send + Sync + 'static) -> Self {
        Self(Arc::new(function))
    }
}

impl<Value> PartialEq for OfPoint<Value> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<Value> std::fmt::Debug for OfPoint<Value> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("OfPoint")
    }
}

/// Evenly spaced values. They are counted in decimal units, so that three steps of 0.1 make 0.3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Steps {
    pub(crate) step: f64,
    /// How many units make 1.
    scale: f64,
    first: f64,
    stride: f64,
}

impl Steps {
    fn new(lower: f64, step: f64) -> Self {
        let scales = std::iter::successors(Some(1.0), |scale| Some(scale * 10.0)).take(23);
        let mut scaled = scales.map(|scale: f64| Self {
            step,
            scale,
            first: (lower * scale).round(),
            stride: (step * scale).round(),
        });
        let exact = scaled.find(|it| it.first / it.scale == lower && it.stride / it.scale == step);
        exact.unwrap_or(Self { step, scale: 1.0, first: lower, stride: step })
    }

    pub(crate) fn after(&self, steps: f64) -> f64 {
        (self.first + steps * self.stride) / self.scale + 0.0
    }
}

impl Variable {
    pub(crate) fn new(name: impl Into<String>, lower: f64, upper: f64, kind: Kind) -> Self {
        Self { name: name.into(), lower, upper, kind, when: None }
    }

    pub(crate) fn stepped(name: impl Into<String>, lower: f64, upper: f64, step: f64) -> Self {
        Self::new(name, lower, upper, Kind::Steps(Steps::new(lower, step)))
    }

    pub(crate) fn of_words(name: impl Into<String>, words: Arc<[String]>) -> Self {
        Self::new(name, 0.0, words.len().saturating_sub(1) as f64, Kind::Words(words))
    }

    pub(crate) fn of_numbers(name: impl Into<String>, numbers: impl IntoIterator<Item = f64>) -> Self {
        let mut numbers: Vec<f64> = numbers.into_iter().map(|number| number + 0.0).collect();
        numbers.sort_by(f64::total_cmp);
        let [lower, upper] = [numbers.first(), numbers.last()].map(|end| end.copied().unwrap_or(0.0));
        Self::new(name, lower, upper, Kind::Numbers(numbers.into()))
    }

    /// The variables of a permutation, `name[1]` and on.
    pub(crate) fn places(name: &str, items: usize) -> impl Iterator<Item = Self> {
        (0..items.max(1)).map(move |position| {
            Self::new(format!("{name}[{}]", position + 1), 1.0, items as f64, Kind::Place { position, items })
        })
    }

    /// Whether it takes the whole numbers between its bounds, and no others.
    pub(crate) fn is_whole(&self) -> bool {
        matches!(
            self.kind,
            Kind::Integer | Kind::Bool | Kind::LogInteger | Kind::Words(_) | Kind::Place { .. }
        )
    }

    /// How many values it takes, unless it is continuous.
    pub(crate) fn levels(&self) -> Option<u64> {
        match &self.kind {
            Kind::Real | Kind::Log => None,
            Kind::Numbers(numbers) => Some(numbers.len() as u64),
            Kind::Steps(steps) => Some(self.steps_to(self.upper, steps).round() as u64 + 1),
            _ => Some((self.upper - self.lower) as u64 + 1),
        }
    }

    fn steps_to(&self, value: f64, steps: &Steps) -> f64 {
        (value - self.lower) / steps.step
    }

    /// Whether whole steps lead from the lower bound to the upper.
    pub(crate) fn fits(&self, steps: &Steps) -> bool {
        let count = self.steps_to(self.upper, steps);
        let rounding = 4.0 * f64::EPSILON * self.lower.abs().max(self.upper.abs()) / steps.step;
        (count - count.round()).abs() <= STEP_SLACK + rounding && (count > 0.5 || count == 0.0)
    }

    /// The value of one of its [`levels`](Self::levels), counted from 0.
    pub(crate) fn value_of(&self, level: u64) -> f64 {
        match &self.kind {
            Kind::Numbers(numbers) => numbers[level as usize],
            Kind::Steps(steps) if Some(level + 1) != self.levels() => steps.after(level as f64),
            Kind::Steps(_) => self.upper,
            _ => self.lower + level as f64,
        }
    }

    /// The level whose value is nearest to `value`.
    pub(crate) fn level_of(&self, value: f64) -> u64 {
        let value = value.clamp(self.lower, self.upper);
        match &self.kind {
            Kind::Numbers(numbers) => {
                let above = numbers.partition_point(|&number| number < value);
                (above - usize::from(above > 0 && value - numbers[above - 1] < numbers[above] - value)) as u64
            }
            Kind::Steps(steps) => self.steps_to(value, steps).round() as u64,
            _ => (value - self.lower).round() as u64,
        }
    }

    /// The value that it can take and that is nearest to `value`.
    pub(crate) fn nearest(&self, value: f64) -> f64 {
        match self.levels() {
            Some(_) => self.value_of(self.level_of(value)),
            None => value.clamp(self.lower, self.upper),
        }
    }

    pub(crate) fn takes(&self, value: f64) -> bool {
        self.nearest(value) == value
    }

    /// What it holds while it is inactive.
    pub(crate) fn resting(&self) -> f64 {
        if let Kind::Place { position, .. } = self.kind { position as f64 + 1.0 } else { self.lower }
    }

    /// The word that `value` stands for, if this is a choice of words.
    pub(crate) fn word(&self, value: f64) -> Option<&str> {
        match &self.kind {
            Kind::Words(words) if self.takes(value) => words.get(value as usize).map(String::as_str),
            _ => None,
        }
    }
}

/// Writes NaN for each inactive variable of `point`, which may be cut short.
pub(super) fn blank_inactive(variables: &[Variable], point: &mut [f64]) {
    let mut last: Option<(&When, bool)> = None;
    for (at, variable) in variables.iter().enumerate().take(point.len()) {
        let Some(when) = &variable.when else { continue };
        let shared = last.filter(|(earlier, _)| *earlier == when).map(|(_, is_active)| is_active);
        let is_active = shared.unwrap_or_else(|| when.0(&point[..at]));
        last = Some((when, is_active));
        if !is_active {
            point[at] = f64::NAN;
        }
    }
}

pub(super) fn rest_inactive(variables: &[Variable], point: &mut [f64]) {
    blank_inactive(variables, point);
    for (value, variable) in point.iter_mut().zip(variables) {
        if value.is_nan() && variable.when.is_some() {
            *value = variable.resting();
        }
    }
}
