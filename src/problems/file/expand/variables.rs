//! The statements that declare variables.

use std::collections::HashSet;
use std::sync::Arc;

use super::arrays::{Axis, element_name, size};
use super::{Expander, OWN, SIMULATED, Sort, Value};
use crate::formula::{Excerpt, Operand, Table};
use crate::limits::VARIABLES;
use crate::numeric::domain::{Kind, Variable, When};
use crate::problems::file::activity;
use crate::problems::validate::check_word;
use crate::text::error::Error;
use crate::text::syntax::{Declaration, Declared, Dimension, Domain, Expr, Form};

impl<'a> Expander<'a> {
    pub(super) fn variables(
        &mut self,
        declared: &'a Declared,
        declaration: &'a Declaration,
    ) -> Option<Value> {
        let axes = self.axes(declared)?;
        let (first, count) = (self.model.shape.variables.len(), size(&axes));
        self.check_room("variables", count.saturating_add(first), VARIABLES)?;
        let mut sort = Sort::Number;
        let variables = match &declaration.domain {
            Domain::Range { integer, bounds, log, step } => {
                self.ranged(declared, &axes, bounds, (*integer, *log), step.as_ref())
            }
            Domain::Choices(list) => self.choices(declared, &axes, list, &mut sort),
            Domain::Bool => Some(vec![Variable::new("", 0.0, 1.0, Kind::Bool); count]),
            Domain::Permutation => self.permutations(declared, &axes),
        };
        let conditions = match &declaration.when {
            Some(condition) => {
                let is_repeated = matches!(declaration.domain, Domain::Permutation)
                    && declared.named_dimensions().next().is_some();
                let run = axes.last().filter(|_| is_repeated).map_or(1, |axis| axis.length);
                self.conditions(declared, &axes, condition, run)?
            }
            None => vec![None; count],
        };
        for (at, (variable, when)) in variables?.into_iter().zip(conditions).enumerate() {
            let (name, all) =
                (element_name(declared.name.text(), &axes, at), &mut self.model.shape.variables);
            if let Kind::Place { position: 1.., .. } = variable.kind
                && all.last().is_some_and(|last| last.when != when)
            {
                let error =
                    Error::new("a permutation is active as a whole, or not at all").at(self.statement);
                return self.refuse(error.help("give all its places one condition"));
            }
            self.columns.insert(name.clone());
            all.push(Variable { name, when, ..variable });
        }
        self.model.arrays.push((
            declared.name.text().to_owned(),
            first,
            axes.iter().map(|it| it.length).collect(),
        ));
        let mut items: Vec<Operand> = (first..first + count).map(|at| Operand::Input(OWN, at)).collect();
        if let Sort::Word(Some(list)) = sort {
            let (words, graph) = (self.words.operands(list), &mut self.model.graph);
            let table = graph.add_table(Table::new([(0.0, words.len()), (0.0, 1)], words));
            items.iter_mut().for_each(|item| *item = graph.look_up(table, *item, Operand::Constant(0.0)));
        }
        Some(self.store_as(sort, &axes, items))
    }

    /// A number for each element, or else a formula of the variables.
    fn each(&mut self, declared: &'a Declared, axes: &[Axis], expr: &'a Expr) -> Option<Vec<Operand>> {
        let value = self.fill(declared, axes, expr, false)?;
        Some(self.contents(value, &expr.span)?.1)
    }

    fn ranged(
        &mut self,
        declared: &'a Declared,
        axes: &[Axis],
        bounds: &'a [Expr; 2],
        (is_integer, is_log): (bool, bool),
        step: Option<&'a Expr>,
    ) -> Option<Vec<Variable>> {
        let mut constants = |expr: &'a Expr, what| {
            let items = self.each(declared, axes, expr)?.into_iter();
            items.map(|item| Some(self.known(item, &expr.span, what)? + 0.0)).collect::<Option<Vec<f64>>>()
        };
        let [lower, upper] = bounds.each_ref().map(|expr| constants(expr, "a bound"));
        let steps = match step {
            Some(expr) => Some((constants(expr, "a step")?, &expr.span)),
            None => None,
        };
        let kind = match (is_integer, is_log) {
            (false, false) => Kind::Real,
            (true, false) => Kind::Integer,
            (false, true) => Kind::Log,
            (true, true) => Kind::LogInteger,
        };
        let range = bounds[0].span.through(&bounds[1].span);
        let variable = |(at, (lower, upper))| {
            let name = element_name(declared.name.text(), axes, at);
            let plain = Variable::new(name, lower, upper, kind.clone());
            plain.validate().map_err(|error| error.at(&range))?;
            let Some((steps, place)) = &steps else { return Ok(plain) };
            if is_integer && steps[at] % 1.0 != 0.0 {
                let message = format!("the step of `{}` must be whole, found {}", plain.name, steps[at]);
                return Err(Error::new(message).at(place).help("declare it with `var` in place of `int`"));
            }
            let stepped = Variable::stepped(plain.name, lower, upper, steps[at]);
            stepped.validate().map_err(|error| error.at(place)).map(|()| stepped)
        };
        self.mistakes.keep(lower?.into_iter().zip(upper?).enumerate().map(variable).collect())
    }

    /// Sets `sort` for choices of words. With named indices, numbers may differ from element to element.
    fn choices(
        &mut self,
        declared: &'a Declared,
        axes: &[Axis],
        list: &'a Expr,
        sort: &mut Sort,
    ) -> Option<Vec<Variable>> {
        let name = declared.name.text();
        if declared.named_dimensions().next().is_none() {
            return Some(vec![self.choice(name, list, sort)?; size(axes)]);
        }
        let mut variables: Vec<Variable> = Vec::new();
        for at in 0..size(axes) {
            self.bind_indices(declared, axes, at);
            let variable = self.choice(name, list, sort);
            self.locals.clear();
            let variable = variable?;
            if *sort != Sort::Number && variables.first().is_some_and(|first| *first != variable) {
                let error = Error::new(format!("the elements of `{name}` must choose among the same words"));
                return self.refuse(error.at(&list.span).help("declare a variable for each list"));
            }
            variables.push(variable);
        }
        Some(variables)
    }

    fn choice(&mut self, name: &str, list: &'a Expr, sort: &mut Sort) -> Option<Variable> {
        let written = if let Form::List(items) = &list.form { &items[..] } else { &[] };
        let example = format!("list the choices, as in `choice {name} in [\"steel\", \"brass\"];`");
        if matches!(&list.form, Form::List(items) if items.is_empty()) {
            return self.refuse(
                Error::new(format!("`{name}` has nothing to choose from")).at(&list.span).help(example),
            );
        }
        let value = self.value(list)?;
        let (axes, items, found) = self.any_contents(value, &list.span)?;
        if axes.len() != 1 {
            return self
                .refuse(Error::new("expected a list of words or of numbers").at(&list.span).help(example));
        }
        let place = |at: usize| written.get(at).map_or(&list.span, |item| &item.span);
        let values = items.iter().enumerate().map(|(at, &item)| {
            self.check_finite(item, place(at))?;
            Some(self.known(item, place(at), "a choice")? + 0.0)
        });
        let values: Vec<f64> = values.collect::<Option<_>>()?;
        let variable = match found {
            Sort::Number => Variable::of_numbers(name, values.iter().copied()),
            Sort::Word(source) => {
                let words: Arc<[String]> =
                    values.iter().map(|&it| self.words.all[it as usize].clone()).collect();
                let checked = words
                    .iter()
                    .enumerate()
                    .try_for_each(|(at, it)| check_word(it).map_err(|error| error.at(place(at))));
                self.mistakes.keep(checked)?;
                *sort = Sort::Word(Some(self.words.add_choices(&words, source)));
                Variable::of_words(name, words)
            }
        };
        let mut seen = HashSet::new();
        let repeat = values.iter().position(|value| !seen.insert(value.to_bits()));
        self.mistakes
            .keep(variable.validate().map_err(|error| error.at(repeat.map_or(&list.span, place))))?;
        Some(variable)
    }

    /// The last index runs through a permutation, and any others tell several apart.
    fn permutations(&mut self, declared: &'a Declared, axes: &[Axis]) -> Option<Vec<Variable>> {
        let Some((Dimension::Length(_), &Axis { length: items, .. })) =
            declared.dimensions.last().zip(axes.last())
        else {
            let name = declared.name.text();
            let error = Error::new(format!("the permutation `{name}` needs a length")).at(&declared.name);
            return self.refuse(error.help(format!("write `permutation {name}[10];` for the items 1 to 10")));
        };
        Some(Variable::places("", items).collect::<Vec<_>>().into_iter().cycle().take(size(axes)).collect())
    }

    /// Each element's `when`; none for one that is always active. The formula is the same within each `run`.
    fn conditions(
        &mut self,
        declared: &'a Declared,
        axes: &[Axis],
        expr: &'a Expr,
        run: usize,
    ) -> Option<Vec<Option<When>>> {
        let items = self.each(declared, axes, expr)?;
        let mut conditions: Vec<Option<When>> = Vec::with_capacity(items.len());
        for (at, &item) in items.iter().enumerate() {
            if at % run != 0 || at > 0 && item == items[at - 1] {
                conditions.push(conditions[at - 1].clone());
                continue;
            }
            let excerpt = Excerpt::of(&self.model.graph, item);
            self.spend(excerpt.size())?;
            if excerpt.inputs.iter().any(|input| input.0 == SIMULATED) {
                let error = Error::new("`when` cannot wait for a simulated value").at(&expr.span);
                return self.refuse(error.help("let it depend on the variables alone"));
            }
            let is_always = matches!(item, Operand::Constant(value) if value != 0.0);
            conditions.push((!is_always).then(|| activity::when(excerpt, &self.model.shape.variables)));
        }
        Some(conditions)
    }
}
