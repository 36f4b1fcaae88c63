//! Monotone maps that straighten a variable or an output before it is modelled.

/// Below this strength a bend is its first two terms, since the closed forms cancel.
const SLIGHT: f64 = 1e-5;

/// Maps [0, 1] onto itself as a shifted logarithm does, and goes on straight beyond. Strength 0 changes
/// nothing; strength `w` makes the slope at 0 `e^w` times that at 1.
#[derive(Clone, Copy)]
pub(super) struct Bend {
    strength: f64,
    ratio: f64,
}

impl Bend {
    pub(super) fn new(strength: f64) -> Self {
        Self { strength, ratio: libm::exp(strength) }
    }

    fn is_slight(self) -> bool {
        self.strength.abs() < SLIGHT
    }

    fn argument(self, u: f64) -> f64 {
        (1.0 - u) + self.ratio * u
    }

    pub(super) fn at(self, u: f64) -> f64 {
        match u.clamp(0.0, 1.0) {
            end if end != u => end + (u - end) * self.slope(end),
            _ if self.is_slight() => u + 0.5 * self.strength * u * (1.0 - u),
            _ => libm::log(self.argument(u)) / self.strength,
        }
    }

    fn inverse(self, bent: f64) -> f64 {
        match bent.clamp(0.0, 1.0) {
            end if end != bent => end + (bent - end) / self.slope(end),
            _ if self.is_slight() => bent - 0.5 * self.strength * bent * (1.0 - bent),
            _ => libm::expm1(self.strength * bent) / (self.ratio - 1.0),
        }
    }

    pub(super) fn slope(self, u: f64) -> f64 {
        if self.is_slight() {
            return 1.0 + self.strength * (0.5 - u);
        }
        (self.ratio - 1.0) / (self.strength * self.argument(u))
    }

    /// How `bent`, which is `self.at(u)`, grows with the strength.
    pub(super) fn drift(self, u: f64, bent: f64) -> f64 {
        if self.is_slight() {
            return 0.5 * u * (1.0 - u);
        }
        (self.ratio * u / self.argument(u) - bent) / self.strength
    }

    /// How the logarithm of the slope grows with the strength.
    pub(super) fn drift_of_slope(self, u: f64) -> f64 {
        if self.is_slight() {
            return 0.5 - u;
        }
        self.ratio / (self.ratio - 1.0) - 1.0 / self.strength - self.ratio * u / self.argument(u)
    }
}

/// Between an output's own scale and its model's, on which the values seen span [0, 1].
#[derive(Clone, Copy)]
pub(crate) struct Warp {
    pub(super) least: f64,
    pub(super) range: f64,
    pub(super) bend: Bend,
}

impl Warp {
    #[cfg(test)]
    pub(crate) fn of_unit_range(strength: f64) -> Self {
        Self { least: 0.0, range: 1.0, bend: Bend::new(strength) }
    }

    pub(crate) fn modelled(&self, value: f64) -> f64 {
        self.bend.at(((value - self.least) / self.range).clamp(-1e30, 1e30))
    }

    pub(crate) fn own(&self, modelled: f64) -> f64 {
        self.least + self.range * self.bend.inverse(modelled)
    }
}
