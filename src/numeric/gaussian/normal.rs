//! The lower tail of the normal distribution, without underflow.

use crate::numeric::simd::{exp, polynomial};

/// The density at zero.
const PEAK: f64 = 0.398_942_280_401_432_7;
/// Least-squares fits in `2t - 1`, for `t = 4 / (4 + x)`, of `M(x) / t` and of `(1 - x M(x)) / t^2`, where
/// `M` is Mills' ratio. Both are right to 2e-7 of their value for every `x` from 0 up.
const MILLS: [f64; 11] = [
    0.473_304_757_326,
    0.380_942_621_973,
    0.242_602_844_327,
    0.116_887_680_79,
    0.037_844_128_393_8,
    0.004_709_808_295_38,
    -0.002_169_565_733_94,
    -0.000_982_961_826_579,
    7.066_264_649_61e-5,
    9.993_781_529_88e-5,
    4.254_338_758_32e-6,
];
const LOSS: [f64; 11] = [
    0.213_561_836_418,
    0.311_772_448_339,
    0.269_617_948_824,
    0.154_737_343_06,
    0.053_195_815_198_2,
    0.003_783_821_079_79,
    -0.005_538_833_606_35,
    -0.001_780_081_846_32,
    0.000_424_358_600_369,
    0.000_236_553_524_742,
    -1.105_140_182_11e-5,
];

/// The mean of `max(limit - Z, 0)` for a standard normal `Z`. Below -10 it falls only as the square of
/// the limit, so that a product of many stays above zero and still tells which is nearer.
#[inline(always)]
pub(crate) fn expected_gain(limit: f64) -> f64 {
    let (t, half_square) = (4.0 / (4.0 + limit.abs()), 0.5 * limit * limit);
    let density = PEAK * exp(if half_square < 50.0 { -half_square } else { -50.0 });
    (if limit > 0.0 { limit } else { 0.0 }) + density * t * t * polynomial(2.0 * t - 1.0, LOSS)
}

/// The logarithm of the chance that a standard normal is below `limit`, and its derivative.
pub(crate) fn log_chance(limit: f64) -> (f64, f64) {
    let (t, half_square) = (4.0 / (4.0 + limit.abs()), 0.5 * limit * limit);
    let mills = t * polynomial(2.0 * t - 1.0, MILLS);
    if limit < 0.0 {
        return (libm::log(PEAK * mills) - half_square, 1.0 / mills);
    }
    let density = PEAK * exp(-half_square.min(300.0));
    (libm::log1p(-density * mills), density / (1.0 - density * mills))
}
