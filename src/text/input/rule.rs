//! Where a constraint's column holds, in the conventions of several tools.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    /// Ours, pymoo's, PlatEMO's and Optuna's.
    AtMostZero,
    /// Optuna's `(0.5, -1.0)`, each of which must be at most zero.
    ListAtMostZero,
    /// It holds inside the `ends`, each moved out by `slack`, or else outside them.
    Range { is_inside: bool, ends: [f64; 2], slack: f64 },
}

impl Rule {
    /// By how much `value` misses; NaN if it is NaN.
    pub(super) fn violation(self, value: f64) -> f64 {
        match self {
            _ if value.is_nan() => value,
            Self::AtMostZero | Self::ListAtMostZero => value.max(0.0),
            Self::Range { is_inside, ends: [lower, upper], slack } => {
                let beyond = (lower - value).max(value - upper);
                if (beyond <= slack) == is_inside { 0.0 } else { beyond.abs().max(f64::MIN_POSITIVE) }
            }
        }
    }

    /// The sum of the violations in a list. An empty cell is a trial that gave none.
    pub(super) fn violation_in(text: &str) -> f64 {
        let items = text.trim_matches(['(', ')', '[', ']']).split(',').map(str::trim);
        // NumPy 2 prints a number as `np.float64(0.5)`.
        let number = |item: &str| item.rsplit('(').next()?.trim_end_matches(')').parse().ok();
        let values = items.filter(|item| !item.is_empty()).map(|item| number(item).unwrap_or(f64::NAN));
        if text.is_empty() {
            f64::NAN
        } else {
            values.map(|it| Self::AtMostZero.violation(it)).sum::<f64>() + 0.0
        }
    }
}
