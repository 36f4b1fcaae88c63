//! Checks that each name is defined once, above its uses. Sees branches that are never taken too.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::expand::{ReadColumns, built_in_functions, new_output_name};
use crate::formula::functions::CONSTANTS;
use crate::limits::{LOCAL_NAMES, NAME_BYTES};
use crate::text::error::{Error, Mistakes};
use crate::text::source::Span;
use crate::text::suggest::{did_you_mean, nearest};
use crate::text::syntax::{
    Declared, Dimension, Domain, Expr, Form, Over, Statement, StatementKind, split_column,
};

/// Names that are searched for a suggestion. Only a generated file has more.
const MOST_CANDIDATES: usize = 5000;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Value,
    Function,
}

struct Names<'a, 'm> {
    statements: &'a [Statement],
    /// Ordered, so that a suggestion does not change from run to run.
    defined: BTreeMap<&'a str, (Role, &'a Span)>,
    locals: Vec<&'a str>,
    /// Already reported, or perhaps defined by a statement that does not parse.
    excused: HashSet<&'a str>,
    used_constants: HashMap<&'a str, &'a Span>,
    columns: ReadColumns<'a>,
    /// Whether the statement in hand lists choices.
    is_choice: bool,
    /// Whether the statement in hand is past a limit.
    is_oversized: bool,
    mistakes: &'m mut Mistakes,
}

/// The statements that are safe to expand. A name that is unknown in them has been reported.
pub(super) fn check<'a>(
    statements: &'a [Statement],
    mistakes: &mut Mistakes,
) -> (Vec<&'a Statement>, ReadColumns<'a>) {
    let mut names = Names {
        statements,
        defined: BTreeMap::new(),
        locals: Vec::new(),
        excused: HashSet::new(),
        used_constants: HashMap::new(),
        columns: HashMap::new(),
        is_choice: false,
        is_oversized: false,
        mistakes,
    };
    (statements.iter().filter(|statement| names.statement(statement)).collect(), names.columns)
}

fn definitions(statement: &Statement) -> Vec<&Span> {
    match &statement.kind {
        StatementKind::Variables(declaration) => {
            declaration.names.iter().map(|declared| &declared.name).collect()
        }
        StatementKind::Simulate(simulation) => simulation.outputs.iter().map(|output| &output.name).collect(),
        StatementKind::Let { name, .. } | StatementKind::Objective { name: Some(name), .. } => {
            vec![&name.name]
        }
        StatementKind::Function { name, .. } | StatementKind::Data { name, .. } => vec![name],
        _ => Vec::new(),
    }
}

impl<'a> Names<'a, '_> {
    fn statement(&mut self, statement: &'a Statement) -> bool {
        self.is_oversized = false;
        match &statement.kind {
            StatementKind::Variables(declaration) => {
                self.is_choice = matches!(declaration.domain, Domain::Choices(_));
                for declared in &declaration.names {
                    self.elements(declared, &declaration.formulas());
                    self.define(&declared.name, Role::Value);
                }
                self.is_choice = false;
            }
            StatementKind::Data { name, .. } => self.define(name, Role::Value),
            StatementKind::Show(columns) => {
                for (name, value) in columns {
                    self.output(name.as_ref(), value);
                    self.locals.clear();
                }
            }
            StatementKind::Let { name, value } => self.definition(name, value),
            StatementKind::Function { name, parameters, body } => {
                parameters.iter().for_each(|parameter| self.bind(parameter));
                self.expression(body);
                self.define(name, Role::Function);
            }
            StatementKind::Objective { name, value, .. } => self.output(name.as_ref(), value),
            StatementKind::Require(requirement) => {
                requirement.name.iter().for_each(|name| self.check_length(name));
                self.loops(&requirement.loops);
                self.expression(&requirement.condition);
                requirement.tolerance.iter().for_each(|tolerance| self.expression(tolerance));
            }
            StatementKind::Simulate(simulation) => {
                let numbers =
                    simulation.settings.iter().filter(|(key, _)| !super::expand::takes_word(key.text()));
                numbers.for_each(|(_, value)| self.expression(value));
                for output in &simulation.outputs {
                    self.elements(output, &[]);
                    self.define(&output.name, Role::Value);
                }
            }
            StatementKind::Broken => {
                self.excused.extend(statement.span.text().split(|c: char| !c.is_alphanumeric() && c != '_'));
            }
        }
        self.locals.clear();
        !self.is_oversized && !self.mistakes.is_full()
    }

    fn output(&mut self, name: Option<&'a Declared>, value: &'a Expr) {
        match new_output_name(name, value) {
            Some(name) => self.definition(name, value),
            None => self.expression(value),
        }
    }

    /// An array with named indices may read its own earlier elements.
    fn definition(&mut self, declared: &'a Declared, value: &'a Expr) {
        let may_recur = declared.named_dimensions().next().is_some();
        self.dimensions(declared);
        if may_recur {
            self.define(&declared.name, Role::Value);
        }
        self.expression(value);
        if !may_recur {
            self.define(&declared.name, Role::Value);
        }
    }

    fn elements(&mut self, declared: &'a Declared, values: &[&'a Expr]) {
        self.dimensions(declared);
        values.iter().for_each(|value| self.expression(value));
        self.locals.clear();
    }

    fn dimensions(&mut self, declared: &'a Declared) {
        for dimension in &declared.dimensions {
            match dimension {
                Dimension::Length(length) => self.expression(length),
                Dimension::Named(over) => {
                    [&over.from, &over.to].into_iter().for_each(|end| self.expression(end))
                }
            }
        }
        if declared.dimensions.len() > LOCAL_NAMES {
            self.oversized(
                &declared.name,
                format!("this array has more dimensions than the limit of {LOCAL_NAMES}"),
            );
        }
        declared.named_dimensions().for_each(|over| self.bind(&over.name));
    }

    fn loops(&mut self, loops: &'a [Over]) {
        for over in loops {
            self.expression(&over.from);
            self.expression(&over.to);
            self.bind(&over.name);
        }
    }

    fn expression(&mut self, expr: &'a Expr) {
        match &expr.form {
            Form::Number(_) | Form::Word(_) | Form::Hole(_) | Form::Pipe(_) => {}
            Form::Name(name) => self.mention(name, Role::Value),
            Form::Index(name, indices) => {
                self.mention(name, Role::Value);
                indices.iter().for_each(|index| self.expression(index));
            }
            Form::Call(name, arguments) => {
                self.mention(name, Role::Function);
                arguments.iter().for_each(|argument| self.expression(&argument.value));
            }
            Form::Fold(name, body, loops) => {
                let outer = self.locals.len();
                self.mention(name, Role::Function);
                self.loops(loops);
                self.expression(body);
                self.locals.truncate(outer);
            }
            Form::Negate(operand) | Form::Not(operand) => self.expression(operand),
            Form::Chain(head, rest) => {
                self.expression(head);
                rest.iter().for_each(|(_, operand)| self.expression(operand));
            }
            Form::If(branches, last) => {
                branches
                    .iter()
                    .flat_map(|(test, value)| [test, value])
                    .for_each(|part| self.expression(part));
                self.expression(last);
            }
            Form::List(items) => items.iter().for_each(|item| self.expression(item)),
        }
    }

    fn mention(&mut self, name: &'a Span, role: Role) {
        let (text, column) = split_column(name.text());
        if let Some(column) = column {
            self.columns.entry(text).or_default().insert(column);
        }
        let defined = self.defined.get(text).map(|entry| entry.0);
        let is_known = defined == Some(role)
            || match role {
                Role::Value => self.locals.contains(&text),
                Role::Function => built_in_functions().any(|function| function == text),
            };
        if is_known || self.is_oversized || self.mistakes.is_full() {
            return;
        }
        if role == Role::Value && CONSTANTS.iter().any(|constant| constant.0 == text) {
            self.used_constants.entry(text).or_insert(name);
        } else if self.excused.insert(text) {
            let error = self.unknown(text, role).at(&name.locate(text));
            self.mistakes.push(error);
        }
    }

    fn unknown(&self, name: &str, role: Role) -> Error {
        let own = |role| {
            self.defined
                .iter()
                .filter(move |entry| entry.1.0 == role)
                .map(|entry| *entry.0)
                .take(MOST_CANDIDATES)
        };
        let values =
            || self.locals.iter().copied().chain(own(Role::Value)).chain(CONSTANTS.map(|entry| entry.0));
        let functions =
            || own(Role::Function).chain(built_in_functions().map(|function| -> &str { function }));
        let later = self.statements.iter().flat_map(definitions).find(|other| other.text() == name);
        if role == Role::Function && values().any(|value| value == name) {
            Error::new(format!("`{name}` is not a function"))
                .help(format!("an element is written `{name}[1]`, and a product `{name} * (...)`"))
        } else if let Some(later) = later.filter(|_| !self.defined.contains_key(name)) {
            Error::new(format!("`{name}` is used before it is defined")).help(format!(
                "its definition is on line {}, and must end above this",
                later.line_and_column().0
            ))
        } else if role == Role::Function {
            Error::new(format!("unknown function `{name}`")).help(match nearest(name, functions()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("define it above with `let {name}(x) = ...;`"),
            })
        } else if functions().any(|function| function == name) {
            Error::new(format!("`{name}` is a function")).help(format!("call it as `{name}(...)`"))
        } else {
            let array = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let quoted = format!("\"{name}\"");
            let is_word = self.is_choice && nearest(name, values()).is_none()
                || self.statements.iter().any(|statement| statement.span.text().contains(&quoted));
            Error::new(format!("unknown name `{name}`")).help(match self.defined.get(array) {
                _ if self.columns.contains_key(name) && nearest(name, values()).is_none() => {
                    format!("read the table above, with `data {name} = \"{name}.csv\";`")
                }
                _ if is_word => format!("a word stands in quotes: `{quoted}`"),
                Some(_) => format!("did you mean `{array}[{}]`?", &name[array.len()..]),
                None => did_you_mean(name, values()),
            })
        }
    }

    fn define(&mut self, name: &'a Span, role: Role) {
        let text = name.text();
        self.check_length(name);
        let line = |span: &Span| span.line_and_column().0;
        let message = match self.defined.insert(text, (role, name)) {
            _ if self.mistakes.is_full() => return,
            Some((_, first)) => format!("`{text}` is already defined on line {}", line(first)),
            None if role == Role::Function && built_in_functions().any(|function| function == text) => {
                format!("`{text}` is a built-in function")
            }
            None => match self.used_constants.get(text) {
                Some(used) => {
                    format!("`{text}` is already used as the built-in constant on line {}", line(used))
                }
                None => return,
            },
        };
        self.mistakes.push(Error::new(message).at(name).help("choose another name"));
    }

    fn bind(&mut self, name: &'a Span) {
        self.check_length(name);
        if self.locals.len() == LOCAL_NAMES {
            let message = format!("more indices and parameters at once than the limit of {LOCAL_NAMES}");
            return self.oversized(name, message);
        }
        if self.locals.contains(&name.text()) {
            let error = Error::new(format!("`{}` is already an index or a parameter here", name.text()));
            self.mistakes.push(error.at(name).help("choose another name"));
        }
        self.locals.push(name.text());
    }

    fn check_length(&mut self, name: &Span) {
        if name.text().len() > NAME_BYTES {
            self.oversized(name, format!("this name is longer than the limit of {NAME_BYTES} bytes"));
        }
    }

    fn oversized(&mut self, place: &Span, message: String) {
        if !std::mem::replace(&mut self.is_oversized, true) {
            self.mistakes.push(Error::new(message).at(place));
        }
    }
}
