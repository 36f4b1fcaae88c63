//! The stages on permutations, against their definitions.

use std::collections::{BTreeMap, BTreeSet};

use crate::numeric::domain::Shape;
use crate::stages::testing::Rig;
use crate::testing::assert_share;

const CHILDREN: usize = 6000;

type Order = Vec<u8>;

/// The children of a stage whose targets are the first of `members` and, for a twin, the second.
fn children(stage: &str, members: &[&[u8]]) -> Vec<Order> {
    let rows: Vec<Vec<f64>> =
        members.iter().map(|order| order.iter().map(|&item| item.into()).collect()).collect();
    let mut rig = Rig::of(stage, &Shape::new().permutation("p", rows[0].len()), &rows);
    let brood = rig.mutants(CHILDREN * members.len());
    rig.designs(&brood)
        .iter()
        .step_by(members.len())
        .map(|x| x.iter().map(|&item| item as u8).collect())
        .collect()
}

/// `plain` makes a child from two different places, of which all pairs are as likely.
#[track_caller]
fn assert_law(children: &[Order], plain: impl Fn(usize, usize) -> Order) {
    let (items, mut law) = (children[0].len(), BTreeMap::new());
    for (a, b) in (0..items).flat_map(|a| (0..items).map(move |b| (a, b))).filter(|(a, b)| a != b) {
        *law.entry(plain(a, b)).or_insert(0.0) += 1.0 / (items * (items - 1)) as f64;
    }
    assert!(children.iter().all(|child| law.contains_key(child)));
    for (order, chance) in law {
        assert_share(children.iter().filter(|&child| *child == order).count(), children.len(), chance);
    }
}

fn edges(order: &[u8]) -> BTreeSet<[u8; 2]> {
    order.iter().zip(order.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)]).collect()
}

const FIRST: &[u8] = &[3, 1, 4, 5, 2, 7, 6];
const SECOND: &[u8] = &[2, 6, 5, 4, 7, 1, 3];

#[test]
fn each_mutation_makes_its_move_between_any_two_places() {
    let changed = |change: fn(&mut Order, usize, usize)| {
        move |a, b| {
            let mut order = FIRST.to_vec();
            change(&mut order, a, b);
            order
        }
    };
    assert_law(&children("mutate swap", &[FIRST]), changed(|order, a, b| order.swap(a, b)));
    assert_law(
        &children("mutate inversion", &[FIRST]),
        changed(|order, a, b| order[a.min(b)..=a.max(b)].reverse()),
    );
    let insert = |order: &mut Order, a, b| {
        let item = order.remove(a);
        order.insert(b, item);
    };
    assert_law(&children("mutate insert", &[FIRST]), changed(insert));
    assert_share(
        children("mutate swap rate=0.3", &[FIRST]).iter().filter(|&it| it != FIRST).count(),
        CHILDREN,
        0.3,
    );
}

#[test]
fn a_move_that_follows_a_mate_gains_one_of_its_places_or_edges() {
    let shared = |order: &[u8]| order.iter().zip(SECOND).filter(|(a, b)| a == b).count();
    assert!(
        children("mutate swap follow=1", &[FIRST, SECOND]).iter().all(|child| shared(child) > shared(FIRST))
    );
    for stage in ["mutate insert follow=1", "mutate inversion follow=1"] {
        let lacking = &edges(SECOND) - &edges(FIRST);
        assert!(children(stage, &[FIRST, SECOND]).iter().all(|child| !edges(child).is_disjoint(&lacking)));
    }
}

#[test]
fn order_crossover_fills_round_the_stretch_in_the_second_parents_order() {
    for wraps in [false, true] {
        let stage = format!("crossover order rate=1 from={}", if wraps { "cut" } else { "start" });
        assert_law(&children(&stage, &[FIRST, SECOND]), |a, b| {
            let (kept, mut child) = (a.min(b)..=a.max(b), FIRST.to_vec());
            let places = (0..7).map(|step| if wraps { (a.max(b) + 1 + step) % 7 } else { step });
            let items =
                places.clone().map(|place| SECOND[place]).filter(|it| !FIRST[kept.clone()].contains(it));
            places
                .filter(|place| !kept.contains(place))
                .zip(items)
                .for_each(|(place, item)| child[place] = item);
            child
        });
    }
}

#[test]
fn pmx_is_the_second_parent_with_the_stretch_swapped_into_place() {
    assert_law(&children("crossover pmx rate=1", &[FIRST, SECOND]), |a, b| {
        let mut child = SECOND.to_vec();
        for (place, wanted) in (a.min(b)..).zip(&FIRST[a.min(b)..=a.max(b)]) {
            let from = child.iter().position(|item| item == wanted).unwrap();
            child.swap(from, place);
        }
        child
    });
}

#[test]
fn edge_crossover_takes_a_common_edge_first_and_else_the_neighbour_with_the_fewest_ways_on() {
    let (common, known) = (&edges(FIRST) & &edges(SECOND), &edges(FIRST) | &edges(SECOND));
    let children: BTreeSet<Order> = children("crossover edge rate=1", &[FIRST, SECOND]).into_iter().collect();
    assert!(children.len() > 1);
    for (child, next) in children.iter().flat_map(|child| (1..7).map(move |next| (child, next))) {
        let linked = |by: &BTreeSet<[u8; 2]>, from: u8| -> Order {
            child[next..].iter().copied().filter(|&to| by.contains(&[from.min(to), from.max(to)])).collect()
        };
        let (shared, any) = (linked(&common, child[next - 1]), linked(&known, child[next - 1]));
        let fewest = any.iter().map(|&item| linked(&known, item).len()).min();
        let is_best = any.contains(&child[next]) && Some(linked(&known, child[next]).len()) == fewest;
        assert!(
            if shared.is_empty() { is_best || any.is_empty() } else { shared.contains(&child[next]) },
            "{child:?}"
        );
    }
}

#[test]
fn the_edge_histogram_follows_an_item_as_often_as_the_members_do() {
    // With share=1 one item stays, and the next has the weight 1 as a neighbour and else 0; the bias adds 0.5.
    let order: &[u8] = &[1, 2, 3, 4];
    let children = children("eda edges share=1 bias=0.75", &[order]);
    // The first step goes to a neighbour with chance 3 / 3.5, and the second onwards with 1.5 / 2.
    let whole = children.iter().filter(|child| edges(child) == edges(order)).count();
    assert_share(whole, CHILDREN, 3.0 / 3.5 * 0.75);
    assert!(
        self::children("eda edges share=1 bias=0", &[FIRST]).iter().all(|child| edges(child) == edges(FIRST))
    );
    let kept = |child: &Order| child.iter().zip(FIRST).filter(|(a, b)| a == b).count();
    assert_eq!(self::children("eda edges share=0.45 bias=1000", &[FIRST]).iter().map(kept).min(), Some(4));
}
