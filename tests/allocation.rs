//! The steady loop allocates nothing, as a counting allocator shows.
#![allow(unsafe_code, reason = "an allocator can only be written as an unsafe trait's implementation")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::ControlFlow;

use moeadsl::Recipe;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// How many of generations 101 to 200 allocate.
fn allocating_generations(recipe: Recipe) -> usize {
    let (mut before, mut count) = (0, 0);
    let plan = recipe.population(36).generations(200).check().unwrap().threads(1);
    plan.run_with(|progress| {
        count += usize::from(progress.generation() > 100 && ALLOCATIONS.get() > before);
        before = ALLOCATIONS.get();
        ControlFlow::Continue(())
    })
    .unwrap();
    count
}

#[test]
fn the_main_recipes_allocate_nothing_once_they_are_warm() {
    for name in ["nsga2", "pde-peda", "moead-de"] {
        assert_eq!(allocating_generations(Recipe::load(name).unwrap()), 0, "{name}");
    }
}

/// Islands migrate ten times in these generations, and a buffer may grow at a few of them.
#[test]
fn exchanges_and_climbs_allocate_nothing_of_their_own() {
    for name in ["c-taea", "two-arch2", "islands", "memetic"] {
        assert!(allocating_generations(Recipe::load(name).unwrap()) < 6, "{name}");
    }
}

/// A front that is the largest yet may still make a buffer grow, once or twice.
#[test]
fn formulas_allocate_nothing_of_their_own() {
    for pipeline in [
        "use classic; de_pbest(F=linear(0.9, 0.4), CR=learnt_CR()) |> crowded",
        "de(rand1, F=learnt(0.5, high=1 + progress)) |> select(keys, by=[front, -shifted(1)], prune=stepwise)",
        "steady(parents(neighbourhood) |> vary(x + r1 - r2) |> select(moead, scalarisation=max(w * f)))",
    ] {
        assert!(allocating_generations(Recipe::from_pipeline(pipeline)) <= 2, "{pipeline}");
    }
}

/// The points that a renewal remembers may still outgrow their buffers a few times.
#[test]
fn signals_bandits_and_renewals_allocate_nothing_of_their_own() {
    for (pipeline, most) in [
        (
            "de(rand1, F=latch(stagnation > 3, diversity)) |> select(nsga2, tolerance=feasible * worst_violation)",
            2,
        ),
        ("steady(mix(de(rand1), eda(inverse), ratio=bandit, credit=improvement) |> select(moead))", 0),
        ("steady(parents(neighbourhood) |> de(current1, CR=0.2) |> select(moead, renew=0.05))", 8),
        ("de(rand1, CR=0.2) |> select(nsga3, renew=0.05)", 8),
    ] {
        assert!(allocating_generations(Recipe::from_pipeline(pipeline)) <= most, "{pipeline}");
    }
}

/// A buffer still grows when a front, a cluster or an archive is larger than ever before.
#[test]
fn no_recipe_allocates_in_every_generation() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/recipes")).unwrap();
    let files = folder.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    // These factorise a matrix for each batch, which costs far more than its room does.
    let factorising = ["ehvi.ron", "ipop-cma-es.ron", "k-rvea.ron", "parego.ron"];
    let files = files.filter(|path| !factorising.iter().any(|name| path.ends_with(name)));
    let counts = files.map(|path| (allocating_generations(Recipe::load(&path).unwrap()), path));
    let frequent: Vec<_> = counts.filter(|(count, _)| *count > 20).collect();
    assert!(frequent.is_empty(), "{frequent:#?}");
}
