//! The values that a stage has where none is given.

use super::Resolver;
use super::bindings::Bindings;
use super::values::word_of;
use crate::pipeline::{Argument, Formula, Node, Signal, Signals, Value, Variant};
use crate::stages::{Catalogue, Descriptor, Kind, Param};
use crate::text::error::{Error, Mistakes, Result};
use crate::text::source::Span;
use crate::text::syntax::parse_program;

impl Node {
    /// A stage with every parameter at its default.
    pub(crate) fn new(descriptor: &'static Descriptor, span: Span) -> Self {
        let default = |param| Argument { param, value: default_value(param), span: None };
        let arguments = descriptor.all_params().map(default).collect();
        let (variant, (branches, groups, written_branches)) = (Variant::Named, Default::default());
        Self { descriptor, variant, arguments, branches, groups, span, call: 0, part: None, written_branches }
    }

    /// Becomes another variant of its family, keeping the given values that mean the same there.
    pub(crate) fn swap(&mut self, descriptor: &'static Descriptor) {
        let old =
            std::mem::replace(self, Self { call: self.call, ..Self::new(descriptor, self.span.clone()) });
        for Argument { param, value, span } in old.arguments {
            let fits = |new: &Argument| {
                new.param.kind == param.kind
                    && new.param.words == param.words
                    && new.param.subject == param.subject
            };
            if let Some(span) = span.filter(|_| self.argument(param.name).is_some_and(fits)) {
                self.set(param.name, value, &span);
            }
        }
    }
}

/// The value of a formula that stands alone, as it is when a run starts.
pub(crate) fn lone_value(text: &Span, signals: &Signals) -> Result<f64> {
    let (program, catalogue, mut mistakes) =
        (parse_program(text)?, Catalogue::default(), Mistakes::default());
    let body = program.body.clone();
    let bindings = Bindings::new(program, &mut mistakes)?;
    let formula = Resolver::new(&bindings, &catalogue, &mut mistakes).formula(&body);
    let formula = mistakes.finish_with(formula)?;
    if !formula.is_fixed() || formula.reads(Signal::Population) {
        let help = "it may read what is known of the problem, such as `n` and `m`, and `budget`";
        return Err(Error::new("this formula reads what is not known before the run").at(text).help(help));
    }
    Ok(formula.value(signals))
}

fn default_value(param: &'static Param) -> Value {
    if let Some(word) = word_of(param, param.default) {
        return word;
    }
    let formulas = match param.default.parse() {
        Ok(number) => vec![Formula::Number(number)],
        Err(_) => {
            let body = parse_program(&Span::new(param.name, param.default)).expect("a default parses").body;
            let (catalogue, mut mistakes) = (Catalogue::default(), Mistakes::default());
            Resolver::new(&Bindings::default(), &catalogue, &mut mistakes)
                .items(&body)
                .expect("a default resolves")
        }
    };
    if param.kind == Kind::List { Value::List(formulas) } else { Value::Formula(formulas[0].clone()) }
}
