//! Deceptive problems: within a block of bits, every single step leads away from the best.

use super::{Argument, Descriptor, Preset, Problem, SEED, Sizes, finite, maximised_bits, stream};
use crate::numeric::simd::sum;
use crate::problems::builtin::zdt;

pub(super) const ZDT5: Descriptor = Descriptor {
    name: "zdt5",
    help: "Bits, in ten deceptive blocks that hide a convex front",
    source: zdt::SOURCE,
    arguments: &[],
    build: |_| zdt5(),
};

pub(super) const TRAPS: Descriptor = Descriptor {
    name: "traps",
    help: "Traps against inverse traps, on blocks of bits that are scattered, or adjacent with `seed=0`",
    source: "Pelikan, Sastry and Goldberg (2005), Genetic and Evolutionary Computation Conference",
    arguments: &[
        Argument::variables(2, Preset::derived("8 k", |sizes| 8 * sizes.k))
            .must_be("a multiple of `k`", |sizes| sizes.n.is_multiple_of(sizes.k)),
        Argument::new("k", "the number of bits in a block", (2, 30), Preset::fixed(5)),
        SEED,
    ],
    build: traps,
};

fn zdt5() -> Box<dyn Problem> {
    let shape = maximised_bits(80, 0).minimize("f1").minimize("f2");
    let front = || (1..=31).map(f64::from).flat_map(|f1| [f1, 10.0 / f1]).collect();
    finite(
        shape,
        #[inline(always)]
        |x, f, _| {
            let blocks = x[30..].as_chunks::<5>().0.iter().map(|block| block.iter().sum::<f64>());
            let distance: f64 = blocks.map(|ones| ones + 2.0 - 6.0 * f64::from(ones == 5.0)).sum();
            f[0] = 1.0 + sum(&x[..30]);
            f[1] = distance / f[0];
        },
        Some(front),
    )
}

fn traps(sizes: Sizes) -> Box<dyn Problem> {
    let (mut bits, size, blocks) = (Vec::from_iter(0..sizes.n), sizes.k as f64, sizes.n / sizes.k);
    if sizes.seed > 0 {
        stream(sizes).shuffle(&mut bits);
    }
    let trap = move |ones: f64| if ones == size { size } else { size - 1.0 - ones };
    let values = move |x: &[f64], f: &mut [f64], _: &mut [f64]| {
        f.fill(0.0);
        for ones in bits.chunks_exact(sizes.k).map(|block| block.iter().map(|&bit| x[bit]).sum()) {
            f[0] += trap(ones);
            f[1] += trap(size - ones);
        }
    };
    // A block of ones gives k and k - 1, and one of zeros the reverse. Any other gives less of both.
    let front = move || {
        (0..=blocks).flat_map(|full| [sizes.n - blocks + full, sizes.n - full]).map(|it| it as f64).collect()
    };
    finite(maximised_bits(sizes.n, 2), values, Some(front))
}
