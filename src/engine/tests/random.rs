//! Pipelines drawn from the descriptors: whatever passes the check runs, inside the bounds.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::problems::{cases, discrete_cases};
use super::{assert_resumes_exactly, for_each};
use crate::numeric::random::{Key, Stream};
use crate::recipe::Recipe;
use crate::stages::{Catalogue, FORMULA, Family, Group, Kind, Kinds, Param, Subject};

const LETS: &str = "let u = normal(); let twice(a) = a + a;";
const SHAPES: [&str; 10] = [
    "@",
    "@ + @ - @",
    "@ * @",
    "@ / @",
    "@^@",
    "twice(@)",
    "if @ < @ then @ else @",
    "clamp(@, @, 1)",
    "ln(@)",
    "geometric(@, 1)",
];
const VARIABLES: &str =
    "x;x;r1;r2;r5;best;pbest(u);centre;deviation;j;u;rand();once(cauchy());rank(r1);learnt(0.5, memory=2)";
const KEYS: &str =
    "front;crowding;violation;age;contribution;raw_fitness;nearest(1);shifted(N);f[m];norm(f);u";
const ARRAYS: &str = "f;w;mean(f);w[1]";

/// With whether the pipeline at hand has several populations, and the kinds that its next stage gets.
struct Writer(Stream, bool, Kinds);

impl Writer {
    fn one_of<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.0.below(items.len())].clone()
    }

    /// Often an end of the range, where the faults are.
    fn number(&mut self, param: &Param) -> String {
        let (low, high) = (param.range.0.max(-1e6), param.range.1.min(1e6));
        let usual = self.0.between(param.usual.0.max(-10.0), param.usual.1.min(100.0).max(param.usual.0));
        let value = self.one_of(&[low, high.min(2000.0).max(low), usual, usual]);
        (if param.kind == Kind::Whole { value.round() } else { value }).to_string()
    }

    /// Any formula of the `leaves`, however senseless.
    fn formula(&mut self, leaves: &str, depth: usize) -> String {
        let all: Vec<&str> = leaves.split(';').chain(["0", "0.5", "-1e300", "progress", "1 / n"]).collect();
        let mut text = self.one_of(&SHAPES[..if depth == 0 { 1 } else { SHAPES.len() }]).to_owned();
        while text.contains('@') {
            let leaf = self.one_of(&all).to_owned();
            let part = if depth == 0 || self.0.chance(0.3) { leaf } else { self.formula(leaves, depth - 1) };
            text = text.replacen('@', &format!("({part})"), 1);
        }
        text
    }

    fn value(&mut self, param: &Param) -> String {
        match param.kind {
            _ if param.subject.is_some() && (param.words.is_empty() || self.0.chance(0.5)) => match param
                .subject
            {
                Some(Subject::Member) => format!("[{}, {}]", self.formula(KEYS, 1), self.formula(KEYS, 2)),
                Some(Subject::Subproblem) => format!("max({} + w * f)", self.formula(ARRAYS, 2)),
                _ => self.formula(VARIABLES, 3),
            },
            _ if param.kind == Kind::Choice || (!param.words.is_empty() && self.0.chance(0.4)) => {
                self.one_of(param.words).to_owned()
            }
            Kind::Real if self.0.chance(0.2) => {
                format!("linear({}, {})", self.number(param), self.number(param))
            }
            Kind::Real if self.0.chance(0.02) => {
                format!("learnt({0}, low={0}, high=1e9)", self.number(param))
            }
            Kind::Real if self.0.chance(0.1) => {
                let signal = self.one_of(&[
                    "feasible",
                    "worst_violation",
                    "stagnation",
                    "diversity",
                    "last_tolerance",
                ]);
                let value = self.one_of(&[signal.to_owned(), format!("latch(generation > 2, 1/{signal})")]);
                format!("{} + {value}", self.number(param))
            }
            Kind::List if self.0.chance(0.5) => format!("[{}, {}]", self.number(param), self.number(param)),
            _ => self.number(param),
        }
    }

    fn stage(&mut self, family: Family) -> String {
        let all: Vec<_> = Catalogue::default().variants(family).collect();
        let able: Vec<_> = all.iter().copied().filter(|it| it.kinds().covers(self.2)).collect();
        let descriptor = self.one_of(if able.is_empty() { &all } else { &able });
        let mut parts: Vec<String> =
            family.has_variants().then(|| descriptor.name.to_owned()).into_iter().collect();
        for param in descriptor.all_params() {
            if param.name == FORMULA.name || self.0.chance(0.35) {
                parts.push(format!("{}={}", param.name, self.value(param)));
            }
        }
        format!("{}({})", family.name(), parts.join(", "))
    }

    fn some_of(&mut self, families: &[Family], chance: f64) -> Vec<String> {
        let chosen: Vec<Family> = families.iter().copied().filter(|_| self.0.chance(chance)).collect();
        chosen.into_iter().map(|family| self.stage(family)).collect()
    }

    /// Some kinds get stages, some are kept, and the rest get the usual ones.
    fn by_kind(&mut self) -> String {
        let (present, mut named) = (self.2, Group::ALL.to_vec());
        self.0.shuffle(&mut named);
        named.truncate(1 + self.0.below(5));
        let branch = |group: &Group| {
            self.2 = group.share(present, &named);
            format!(
                "{}={}",
                group.key(),
                if self.0.chance(0.1) { "keep".to_owned() } else { self.maker(1, false) }
            )
        };
        let branches: Vec<String> = named.iter().map(branch).collect();
        self.2 = present;
        format!("kinds({})", branches.join(", "))
    }

    fn maker(&mut self, depth: usize, mut has_clusters: bool) -> String {
        if depth == 0 && self.0.chance(if Kinds::ORDERED.covers(self.2) { 0.1 } else { 0.8 }) {
            return self.by_kind();
        }
        let mut steps = self.some_of(&[Family::Parents], 0.3);
        if !has_clusters && self.0.chance(0.35) {
            has_clusters = true;
            steps.insert(self.0.below(steps.len() + 1), self.stage(Family::Partition));
        }
        let makers: Vec<Family> = Catalogue::default()
            .all()
            .filter(|it| it.family.breeds() && !it.family.is_surrogate() && it.kinds().covers(self.2))
            .map(|it| it.family)
            .collect();
        let (shape, family) = (self.0.below(if depth < 2 { 6 } else { 1 }), self.one_of(&makers));
        steps.push(match shape {
            4 => {
                let shares = self.one_of(&[
                    "",
                    ", ratio=adaptive",
                    ", ratio=adaptive, credit=improvement",
                    ", ratio=bandit, horizon=5",
                    ", ratio=bandit, credit=improvement, explore=0",
                    ", ratio=0",
                    ", ratio=linear(1, 0)",
                    ", weights=[1, 3]",
                ]);
                format!(
                    "mix({}, {}{shares})",
                    self.maker(depth + 1, has_clusters),
                    self.maker(depth + 1, has_clusters)
                )
            }
            5 => {
                let condition = self.one_of(&[
                    if has_clusters { "psi < 0.5" } else { "m == 2" },
                    "generation % 2 == 0",
                    "latch(stagnation > 1)",
                    "feasible < diversity",
                ]);
                format!(
                    "switch({condition}, {}, {})",
                    self.maker(depth + 1, has_clusters),
                    self.maker(depth + 1, has_clusters)
                )
            }
            _ => self.stage(family),
        });
        if self.0.chance(0.1) {
            let second = if has_clusters {
                "mutate(gaussian, rate=psi)".to_owned()
            } else {
                self.stage(Family::Repair)
            };
            steps.push(format!("mix({}, {second})", self.stage(Family::Mutate)));
        }
        steps.extend(self.some_of(&[Family::Mutate, Family::Repair], 0.25));
        steps.extend(self.some_of(&[Family::Vary], if Kinds::ORDERED.covers(self.2) { 0.25 } else { 0.0 }));
        steps.extend(self.some_of(&[Family::Dedupe], if depth == 0 { 0.25 } else { 0.0 }));
        if depth == 0 && self.0.chance(0.03) {
            steps.push("screen(chebyshev, factor=2, points=6)".to_owned());
        }
        steps.join(" |> ")
    }

    fn pipeline(&mut self) -> String {
        let mut steps = self.some_of(&[Family::Init], 0.2);
        let result = self.one_of(&["", ", result=first", ", result=all"]);
        let shape = self.0.below(10);
        self.1 = shape < 3;
        steps.push(match shape {
            0 => format!("islands({}, count={}{result})", self.population(), 2 + self.0.below(2)),
            1 => format!("populations({}, {}{result})", self.population(), self.population()),
            2 => {
                let (first, second) = (self.population(), self.population());
                let idle = format!("receive(children) |> {}", self.stage(Family::Select));
                format!("populations({first}, {second}, {idle}, sizes=[N, N + 3, 2]{result})")
            }
            _ => self.population(),
        });
        steps.extend(self.some_of(&[Family::Archive], if self.1 { 0.3 } else { 0.0 }));
        steps.extend(self.some_of(&[Family::Subset], 0.2));
        format!("{LETS} {}", steps.join(" |> "))
    }

    fn population(&mut self) -> String {
        let mut steps = Vec::new();
        steps.extend(
            self.0
                .chance(0.2)
                .then(|| format!("offspring({})", self.one_of(&["1", "N/2", "3*N", "linear(1, 70)"]))),
        );
        let mut select = self.stage(Family::Select);
        if self.0.chance(0.15) {
            let condition = self.one_of(&["generation % 3 == 0", "latch(diversity < 0.9)"]);
            select = format!("switch({condition}, {select}, {})", self.stage(Family::Select));
        }
        let migrants = format!("receive(migrants, every=2, count={})", self.one_of(&["1", "N"]));
        let drawn = self.stage(Family::Receive);
        for receive in [drawn, migrants] {
            if self.1 && !select.contains("migrants") && self.0.chance(0.6) {
                select = format!("{receive} |> {select}");
            }
        }
        let body = format!("{} |> {select}", self.maker(0, false));
        let steady = self.one_of(&["", ", batch=3", ", order=random"]);
        steps.push(if self.0.chance(0.3) { format!("steady({body}{steady})") } else { body });
        if self.0.chance(0.2) {
            let (one, other) = (self.stage(Family::Mutate), self.stage(Family::Mutate));
            let body = self.one_of(&[format!("mix({one}, {other}, ratio=adaptive)"), one]);
            let settings = self.one_of(&["", ", count=2*N, steps=1", ", count=2, steps=3, accept=dominance"]);
            steps.push(format!("improve({body}{settings})"));
        }
        if self.0.chance(0.5) {
            steps.push(self.stage(Family::Archive));
            steps.extend(self.some_of(&[Family::Restart], 0.4));
        }
        steps.join(" |> ")
    }
}

/// `RANDOM_PIPELINES=20000 cargo test random_pipelines` searches for longer.
#[test]
fn random_pipelines_that_pass_the_check_run_resume_and_print_back() {
    let count = std::env::var("RANDOM_PIPELINES").map_or(600, |count| count.parse().unwrap());
    let (cases, [passed, several]) =
        ([cases(), discrete_cases(), discrete_cases()].concat(), [0; 2].map(AtomicUsize::new));
    let case_of = |seed: u64| &cases[seed as usize % cases.len()];
    let draw = |seed| {
        let mut writer = Writer(Key::new(seed).stream(), false, case_of(seed).kinds());
        let (pipeline, population) = (writer.pipeline(), writer.one_of(&[1, 2, 4, 7, 7, 12, 12, 20]));
        let population = if writer.1 { 2 * population } else { population };
        let name = format!("seed {seed}, {}, population {population}: {pipeline}", case_of(seed).name);
        Recipe { name, ..Recipe::from_pipeline(&pipeline) }.population(population).evaluations(160).seed(seed)
    };
    for_each((0..count).map(draw), |recipe| {
        let case = case_of(recipe.seed);
        let Ok((plan, _)) = case.check(&recipe) else { return };
        passed.fetch_add(1, Ordering::Relaxed);
        several.fetch_add(usize::from(plan.pipeline.community().is_some()), Ordering::Relaxed);
        assert!(case.run(&recipe, 160).unwrap() == case.run(&plan.resolved(), 160).unwrap());
        assert_resumes_exactly(&plan);
        if recipe.seed % 3 == 0 {
            super::desk::assert_flies(&plan, 160);
        }
    });
    // Three draws in ten have several populations, which must all be sound.
    let (passed, several) = (passed.into_inner() as u64, several.into_inner() as u64);
    assert!(
        passed - several > count * 7 / 20 && several > count / 15,
        "the check passes only {passed} and {several}"
    );
}
