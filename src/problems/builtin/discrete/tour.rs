//! A round trip whose cities lie on a different map for each objective.

use super::{Argument, Descriptor, Preset, Problem, SEED, Shape, Sizes, finite, stream};

pub(super) const TOUR: Descriptor = Descriptor {
    name: "tour",
    help: "A round trip through cities that lie at random in a square of side 1,000, anew for each objective, with rounded distances; the front is known up to 10 cities",
    source: "Jaszkiewicz (2002), European Journal of Operational Research 137(1)",
    arguments: &[Argument::variables(3, Preset::fixed(40)), Argument::objectives(2), SEED],
    build,
};

/// Up to here, looking a distance up is quicker than working it out.
const MOST_TABLED_CITIES: usize = 200;

fn distance(map: &[[f64; 2]], from: usize, to: usize) -> f64 {
    let [across, up] = [0, 1].map(|axis| map[from][axis] - map[to][axis]);
    f64::from(((across * across + up * up).sqrt() + 0.5) as u32)
}

fn build(sizes: Sizes) -> Box<dyn Problem> {
    let (mut rng, cities) = (stream(sizes), sizes.n);
    let mut map = || {
        let map: Vec<[f64; 2]> = (0..cities).map(|_| [(); 2].map(|()| rng.below(1000) as f64)).collect();
        let pairs = if cities <= MOST_TABLED_CITIES { cities * cities } else { 0 };
        let table: Vec<f64> = (0..pairs).map(|pair| distance(&map, pair / cities, pair % cities)).collect();
        (map, table)
    };
    let maps: Vec<_> = (0..sizes.m).map(|_| map()).collect();
    let values = move |x: &[f64], f: &mut [f64], _: &mut [f64]| {
        for (length, (map, table)) in f.iter_mut().zip(&maps) {
            let mut from = x[cities - 1] as u32 as usize - 1;
            *length = 0.0;
            for to in x.iter().map(|&city| city as u32 as usize - 1) {
                *length += table.get(from * cities + to).copied().unwrap_or_else(|| distance(map, from, to));
                from = to;
            }
        }
    };
    let everything = (cities <= 10).then(|| values.clone()).map(|values| {
        move || {
            let (mut all, mut f) = (Vec::new(), vec![0.0; sizes.m]);
            each_order(&mut Vec::from_iter((1..=cities).map(|city| city as f64)), 1, &mut |x| {
                // Either way round is the same trip.
                if x[1] < x[cities - 1] {
                    values(x, &mut f, &mut []);
                    all.extend(&f);
                }
            });
            all
        }
    });
    let shape = (1..=sizes.m)
        .fold(Shape::new().permutation("city", cities), |shape, i| shape.minimize(format!("f{i}")));
    finite(shape, values, everything)
}

/// Visits every order that leaves the first `fixed` items where they are.
pub(super) fn each_order(items: &mut [f64], fixed: usize, visit: &mut impl FnMut(&[f64])) {
    if fixed == items.len() {
        return visit(items);
    }
    for next in fixed..items.len() {
        items.swap(fixed, next);
        each_order(items, fixed + 1, visit);
        items.swap(fixed, next);
    }
}
