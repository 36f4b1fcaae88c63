//! What the catalogue knows about a problem before it is built.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::limits;
use crate::problems::Problem;

pub(super) struct Descriptor {
    pub(super) name: &'static str,
    pub(super) help: &'static str,
    pub(super) source: &'static str,
    pub(super) arguments: &'static [Argument],
    /// Receives only sizes that meet every argument's range and rule.
    pub(super) build: fn(Sizes) -> Box<dyn Problem>,
}

/// The values of a problem's arguments; zero for those that it does not take.
#[derive(Clone, Copy, Default)]
pub(super) struct Sizes {
    pub(super) m: usize,
    pub(super) i: usize,
    pub(super) k: usize,
    pub(super) n: usize,
    pub(super) difficulty: usize,
    pub(super) seed: usize,
}

/// A whole number that sizes a problem.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Argument {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) min: usize,
    pub(crate) max: usize,
    pub(crate) default: Preset,
    /// What it must meet besides its range.
    pub(crate) rule: Option<Rule>,
}

/// An argument's default: a number, or a formula in other arguments.
#[derive(Clone, Copy)]
pub(crate) struct Preset(Origin);

#[derive(Clone, Copy)]
enum Origin {
    Fixed(usize),
    Derived(&'static str, fn(Sizes) -> usize),
}

#[derive(Clone, Copy, Serialize)]
#[serde(transparent)]
pub(crate) struct Rule {
    /// Completes "it must be".
    pub(crate) text: &'static str,
    #[serde(skip)]
    pub(super) holds: fn(Sizes) -> bool,
}

impl Descriptor {
    /// Each argument as `given`, or else at its default.
    pub(super) fn sizes(&self, given: impl Fn(&str) -> Option<usize>) -> Sizes {
        let value = |name: &str, earlier: Sizes| {
            let argument = self.arguments.iter().find(|argument| argument.name == name);
            argument.map_or(0, |argument| given(name).unwrap_or_else(|| argument.default.value(earlier)))
        };
        // A default reads only the sizes that are set before it here.
        let mut sizes = Sizes::default();
        sizes.m = value("m", sizes);
        sizes.i = value("i", sizes);
        sizes.k = value("k", sizes);
        sizes.n = value("n", sizes);
        sizes.difficulty = value("difficulty", sizes);
        sizes.seed = value("seed", sizes);
        sizes
    }
}

impl Sizes {
    pub(super) fn of(self, argument: &Argument) -> usize {
        match argument.name {
            "m" => self.m,
            "i" => self.i,
            "k" => self.k,
            "difficulty" => self.difficulty,
            "seed" => self.seed,
            _ => self.n,
        }
    }
}

impl Argument {
    pub(super) const fn new(
        name: &'static str,
        help: &'static str,
        (min, max): (usize, usize),
        default: Preset,
    ) -> Self {
        Self { name, help, min, max, default, rule: None }
    }

    pub(super) const fn variables(min: usize, default: Preset) -> Self {
        Self::new("n", "the number of variables", (min, limits::VARIABLES), default)
    }

    pub(super) const fn objectives(default: usize) -> Self {
        Self::new("m", "the number of objectives", (2, limits::OBJECTIVES), Preset::fixed(default))
    }

    /// `n`, for a problem that spends `m - 1` variables on the position along its front.
    pub(super) const fn variables_from_m(default: Preset) -> Self {
        Self::variables(2, default).must_be("at least `m`", |sizes| sizes.n >= sizes.m)
    }

    pub(super) const fn must_be(self, text: &'static str, holds: fn(Sizes) -> bool) -> Self {
        Self { rule: Some(Rule { text, holds }), ..self }
    }
}

impl Preset {
    pub(super) const fn fixed(value: usize) -> Self {
        Self(Origin::Fixed(value))
    }

    pub(super) const fn derived(formula: &'static str, value: fn(Sizes) -> usize) -> Self {
        Self(Origin::Derived(formula, value))
    }

    fn value(self, earlier: Sizes) -> usize {
        match self.0 {
            Origin::Fixed(value) => value,
            Origin::Derived(_, value) => value(earlier),
        }
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Origin::Fixed(value) => value.fmt(formatter),
            Origin::Derived(formula, _) => formula.fmt(formatter),
        }
    }
}

/// Always as text, so that a script meets one type.
impl Serialize for Preset {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Defines `row`, which describes a problem of the suite that `$source` cites.
macro_rules! rows_from {
    ($source:literal) => {
        const fn row(
            name: &'static str,
            arguments: &'static [Argument],
            build: fn(Sizes) -> Box<dyn Problem>,
            help: &'static str,
        ) -> Descriptor {
            Descriptor { name, help, source: $source, arguments, build }
        }
    };
}
pub(super) use rows_from;
