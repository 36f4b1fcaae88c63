//! NK landscapes, one for each objective.

use super::{Argument, Descriptor, Preset, Problem, SEED, Sizes, finite, maximised_bits, stream};
use crate::numeric::random::Key;

pub(super) const NK: Descriptor = Descriptor {
    name: "nk",
    help: "NK landscapes: the mean of a random value for each bit, which depends on `k` others; the front is known up to 20 bits and three objectives",
    source: "Aguirre and Tanaka (2007), European Journal of Operational Research 181(3)",
    arguments: &[
        Argument::variables(2, Preset::fixed(16)).must_be("more than `k`", |sizes| sizes.n > sizes.k),
        Argument::new(
            "k",
            "the number of other bits that a bit's value depends on",
            (0, 20),
            Preset::fixed(2),
        ),
        Argument::objectives(2),
        SEED,
    ],
    build,
};

/// The value of one bit in one objective. Its table is never written out: the key gives each entry.
#[derive(Clone)]
struct Part {
    bits: Vec<u32>,
    key: Key,
}

fn build(sizes: Sizes) -> Box<dyn Problem> {
    let mut rng = stream(sizes);
    let mut part = |own: usize| {
        let mut bits = vec![(own % sizes.n) as u32];
        while bits.len() <= sizes.k {
            let other = rng.below(sizes.n) as u32;
            bits.extend((!bits.contains(&other)).then_some(other));
        }
        Part { bits, key: Key::new(rng.bits()) }
    };
    let parts: Vec<Part> = (0..sizes.m * sizes.n).map(&mut part).collect();
    let values = move |x: &[f64], f: &mut [f64], _: &mut [f64]| {
        let value = |part: &Part| {
            let entry =
                part.bits.iter().fold(0, |entry, &bit| entry << 1 | u64::from(x[bit as usize] != 0.0));
            part.key.with(entry).unit()
        };
        for (f, parts) in f.iter_mut().zip(parts.chunks_exact(x.len())) {
            *f = parts.iter().map(value).sum::<f64>() / x.len() as f64;
        }
    };
    let everything = (sizes.n <= 20 && sizes.m <= 3).then(|| values.clone()).map(|values| {
        move || {
            let (mut x, mut all) = (vec![0.0; sizes.n], vec![0.0; sizes.m << sizes.n]);
            for (number, f) in all.chunks_exact_mut(sizes.m).enumerate() {
                x.iter_mut().enumerate().for_each(|(bit, x)| *x = (number >> bit & 1) as f64);
                values(&x, f, &mut []);
            }
            all
        }
    });
    finite(maximised_bits(sizes.n, sizes.m), values, everything)
}
