//! A constraint that is a weighted sum of bits: a capacity, a count or a demand.

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Capacity {
    /// Each variable, which has two values, and what its greater value adds. No weight is zero.
    pub(crate) weights: Vec<(usize, f64)>,
    /// The limits of the sum, of which one may be infinite.
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Capacity {
    /// How far `load` is beyond the limits.
    #[inline]
    pub(crate) fn excess(&self, load: f64) -> f64 {
        let (over, under) = (load - self.most, self.least - load);
        let beyond = if over > under { over } else { under };
        if beyond > 0.0 { beyond } else { 0.0 }
    }
}
