//! Finds a table's objectives and constraints, whichever tool wrote it.

use std::collections::HashSet;

use super::choice::{Choice, are_numbered, stem_and_number};
use super::preamble::Preamble;
use super::rule::Rule;
use super::table::{Table, key};
use crate::numeric::domain::Shape;
use crate::text::error::{Error, Result};
use crate::text::suggest::quoted_list;

/// The column that marks the least violating points of a run that found nothing feasible.
const VIOLATION: &str = "violation";
/// With a number: ours and pymoo's, the MOEA Framework's, and Optuna's.
const OBJECTIVE_STEMS: [&str; 4] = ["f", "obj", "objective", "values"];
const OPTUNA_CONSTRAINTS: &str = "system_attrs_constraints";
/// Columns that tell runs apart.
pub(super) const RUN_LABELS: [&str; 6] = ["run", "seed", "set", "repeat", "replicate", "runid"];
/// Further names that a file without known ones is unlikely to have for an objective.
const BOOKKEEPING: [&str; 17] = [
    "id",
    "idx",
    "index",
    "row",
    "no",
    "number",
    "trial",
    "solution",
    "individual",
    "gen",
    "generation",
    "iteration",
    "nfe",
    "rank",
    "front",
    "cv",
    "feasible",
];

/// Where a table has its objectives, and those constraints that it has.
#[derive(Default)]
pub(crate) struct Columns {
    pub(crate) objectives: Vec<usize>,
    /// The objectives' names in the file; none if it has none.
    pub(crate) names: Vec<String>,
    /// Whether the names are a comment, or words between spaces, which may be a title.
    pub(super) may_be_title: bool,
    /// Whether each objective is maximised, if the file says.
    pub(crate) senses: Option<Vec<bool>>,
    pub(super) constraints: Vec<(usize, Rule)>,
    /// Optuna's, which says if a trial has a result.
    pub(super) state: Option<usize>,
    /// Whether it is laid out in the MOEA Framework's entries.
    pub(super) has_entries: bool,
    pub(crate) warnings: Vec<String>,
}

impl Columns {
    /// Those of a run's own result, whose last column is its violation unless it `is_feasible`. `shape` has
    /// its objectives alone. A `choice` may be meant for other files.
    pub(crate) fn of_run(
        table: &mut Table,
        shape: &Shape,
        is_feasible: bool,
        choice: &Choice,
    ) -> Result<Self> {
        table.settle_header_by(shape.columns());
        let (own, header) = (table.columns(shape.columns())?, table.header().collect::<Vec<_>>());
        let is_named = choice.objectives.iter().all(|name| name.parse::<usize>().is_err());
        let chosen = table.chosen("--objectives", &choice.objectives).ok();
        let chosen = chosen.filter(|chosen| is_named || chosen.iter().all(|column| own.contains(column)));
        let unused =
            format!("`--objectives` does not fit the run of `{}`, which keeps its own", table.name());
        let warnings = (chosen.is_none() && choice.earlier.is_none()).then_some(unused).into_iter().collect();
        let objectives = chosen.filter(|chosen| !chosen.is_empty()).unwrap_or(own.clone());
        let is_maximised =
            |column: &usize| own.iter().zip(&shape.objectives).any(|it| it.0 == column && it.1.maximize);
        let violation = (0..table.width()).last().filter(|_| !is_feasible);
        Ok(Self {
            names: objectives.iter().map(|&column| header[column].to_owned()).collect(),
            senses: Some(objectives.iter().map(is_maximised).collect()),
            constraints: violation.map(|column| (column, Rule::AtMostZero)).into_iter().collect(),
            objectives,
            warnings,
            ..Self::default()
        })
    }

    pub(crate) fn find(table: &mut Table, shape: Option<&Shape>, choice: &Choice) -> Result<Self> {
        let mut columns = Self::default();
        let declared = columns.read_preamble(table, choice)?;
        columns.warnings.extend(table.settle_numbered_row(choice.objectives.iter().any(|it| it == "0"))?);
        let doubtful: Vec<String> = table.header().map(str::to_owned).collect();
        let known: HashSet<String> =
            shape.into_iter().flat_map(Shape::columns).chain(choice.names()).map(key).collect();
        if declared.is_none() {
            table.settle_header(|name| known.contains(name) || is_usual(name));
            let own: HashSet<String> = shape.into_iter().flat_map(Shape::columns).map(key).collect();
            if !table.header().any(|name| own.contains(&key(name)) || is_usual(&key(name))) {
                table.keep_sets();
            }
        }
        if let Some(shape) = shape {
            table.name_after(shape, columns.has_entries);
        }
        let usual = |columns: &mut Self| match &declared {
            Some(declared) => by_own_names(table, shape, declared),
            None => columns.usual_objectives(table, shape),
        };
        columns.objectives = match chosen_objectives(table, shape, choice) {
            Some(Ok(objectives)) => {
                let given = table.chosen("--objectives", &choice.objectives).unwrap_or_default();
                if shape.is_some() && given != objectives && given.iter().any(|it| objectives.contains(it)) {
                    let order =
                        "the objectives are taken in the problem's order, not in that of `--objectives`";
                    columns.warnings.push(order.to_owned());
                }
                objectives
            }
            // A later file may be of another kind, such as a bare reference front.
            Some(Err(error)) => {
                let objectives = choice.earlier.as_ref().and_then(|_| usual(&mut columns).ok());
                objectives.filter(|found| found.len() == choice.objectives.len()).ok_or(error)?
            }
            None => usual(&mut columns)?,
        };
        let sense_of =
            |column| Some(columns.senses.as_ref()?[declared.as_ref()?.iter().position(|it| it == column)?]);
        columns.senses = columns.objectives.iter().map(sense_of).collect();
        columns.may_be_title = !table.has_header();
        let header: Vec<&str> = if table.has_header() {
            table.header().collect()
        } else {
            doubtful.iter().map(|it| &**it).collect()
        };
        let name = |&column: &usize| {
            header.get(column).map(|&it| it.strip_prefix("values_").unwrap_or(it).to_owned())
        };
        columns.names = columns.objectives.iter().map(name).collect::<Option<_>>().unwrap_or_default();
        if declared.is_none() {
            columns.find_constraints(table, shape, choice)?;
        }
        Ok(columns)
    }

    /// Names the columns of a MOEA Framework file, and gives those of its objectives.
    fn read_preamble(&mut self, table: &mut Table, choice: &Choice) -> Result<Option<Vec<usize>>> {
        let Some(preamble) = Preamble::of(table.text()) else {
            self.has_entries =
                !table.has_header() && table.text().lines().any(|line| line.starts_with("//NFE"));
            return Ok(None);
        };
        self.has_entries = true;
        let (variables, constraints) = match preamble.written(table.name()) {
            Err(_) if !choice.objectives.is_empty() => return Ok(None),
            written => written?,
        };
        let mut names = Vec::new();
        let parts = [
            ("Variable", 'x', variables),
            ("Objective", 'f', preamble.objectives),
            ("Constraint", 'g', constraints),
        ];
        for (what, letter, count) in parts {
            names.extend(
                (1..=count).map(|it| preamble.name(what, it).map_or(format!("{letter}{it}"), str::to_owned)),
            );
        }
        let end = variables + preamble.objectives;
        let rule = |number: usize| Ok((end + number - 1, preamble.rule(number, table.name())?));
        self.constraints = (1..=constraints).map(rule).collect::<Result<_>>()?;
        self.senses = preamble.senses();
        table.assume_header(&names);
        Ok(Some((variables..end).collect()))
    }

    /// The objectives that the problem names; or else those that a tool numbers; or else all columns.
    fn usual_objectives(&mut self, table: &Table, shape: Option<&Shape>) -> Result<Vec<usize>> {
        let numbered = numbered_objectives(table, shape)?;
        if let Some(shape) = shape {
            let own = || shape.objectives.iter().map(|objective| objective.name.as_str());
            let has_any = shape.columns().any(|name| !matches!(table.column(name), Ok(None)));
            let has_own = own().any(|name| !matches!(table.column(name), Ok(None)));
            // A file's `f0, f1` or `f1, f2, f3` are not the problem's `f1, f2`, though they share names.
            let is_alike = are_numbered(&own().collect::<Vec<_>>());
            if has_any && numbered.is_empty() || has_own && !is_alike {
                return table.columns(own());
            }
        }
        let is_named = table.header().any(|name| is_usual(&key(name)) || name.ends_with("[1]"));
        let objectives = match numbered {
            numbered if !numbered.is_empty() => numbered,
            _ if is_named => return Err(unclear(table)),
            _ => self.all_columns(table, shape)?,
        };
        let Some(shape) = shape else { return Ok(objectives) };
        check_count(table, objectives.len(), shape.objectives.len(), "objectives")?;
        let header: Vec<&str> = table.header().collect();
        let names: Vec<&str> = objectives.iter().filter_map(|&column| header.get(column).copied()).collect();
        let own: Vec<&str> = shape.objectives.iter().map(|objective| objective.name.as_str()).collect();
        if !are_numbered(&names) && !are_numbered(&own) {
            let (file, names, own) = (table.name(), quoted_list(&names), quoted_list(&own));
            self.warnings.push(format!("`{file}` has {names}, which are taken for {own} in this order"));
        }
        Ok(objectives)
    }

    fn all_columns(&mut self, table: &Table, shape: Option<&Shape>) -> Result<Vec<usize>> {
        let header: Vec<&str> = table.header().collect();
        let columns = by_position(table, None, "objectives")?;
        let is_other = |&column: &usize| {
            let is_label =
                |name: &str| name.is_empty() || RUN_LABELS.contains(&name) || BOOKKEEPING.contains(&name);
            header.get(column).is_some_and(|name| is_label(&key(name).replace(['_', '.'], "")))
                || (0..table.len()).all(|row| table.value(row, column).is_nan())
                    && !table.holds_numbers(column)
        };
        // Borg's runtime files have variables before the objectives, and do not say how many.
        if columns.len() > 1 && columns.iter().any(is_other) || self.has_entries && shape.is_none() {
            return Err(unclear(table));
        }
        let is_empty = |&(column, name): &(usize, &&str)| {
            column > columns[0] && !name.is_empty() && !columns.contains(&column)
        };
        let empty: Vec<&&str> = header.iter().enumerate().filter(is_empty).map(|(_, name)| name).collect();
        if !empty.is_empty() {
            self.warnings.push(format!(
                "`{}` has no values for {}, so that is no objective",
                table.name(),
                quoted_list(&empty)
            ));
        }
        Ok(columns)
    }

    fn find_constraints(&mut self, table: &Table, shape: Option<&Shape>, choice: &Choice) -> Result<()> {
        let own: HashSet<String> =
            shape.into_iter().flat_map(|it| it.columns().chain(it.shown_names())).map(key).collect();
        let mut constraints = Vec::new();
        for name in shape.into_iter().flat_map(|shape| &shape.constraints) {
            constraints.extend(table.column(name)?.map(|column| (column, Rule::AtMostZero)));
        }
        let has_own = !constraints.is_empty() && shape.is_some_and(|shape| !are_numbered(&shape.constraints));
        // A variable or an objective may be called `violation` too.
        for (column, name) in table.header().enumerate().filter(|(_, name)| !own.contains(&key(name))) {
            let stem = stem_and_number(name).map(|(stem, _)| stem).unwrap_or_default();
            if name == OPTUNA_CONSTRAINTS {
                constraints.push((column, Rule::ListAtMostZero));
            } else if stem == "g" && !has_own
                || key(name) == VIOLATION
                || name.starts_with(OPTUNA_CONSTRAINTS)
            {
                constraints.push((column, Rule::AtMostZero));
            } else if (["constr", "constraint"].contains(&&*stem) || key(name) == "cv")
                && !self.objectives.contains(&column)
                && (0..table.len()).any(|row| table.value(row, column) != 0.0)
            {
                let doubt = format!("`{name}` of `{}` may be a constraint", table.name());
                let help = "call it `g1` if it holds at 0 or below, or else remove the infeasible rows";
                if choice.objectives.is_empty() && !stem.is_empty() {
                    return Err(
                        Error::new(format!("{doubt}, and tools differ on where one holds")).help(help)
                    );
                }
                self.warnings.push(format!("{doubt}, but is ignored: {help}"));
            }
        }
        constraints.retain(|(column, _)| !self.objectives.contains(column));
        self.constraints = constraints;
        self.state = table.column("state")?.filter(|_| table.header().any(is_optunas));
        Ok(())
    }
}

const HOW_TO_CHOOSE: &str = "name or number the objectives' columns with `--objectives`";

/// `None` unless the user chose some. The names of an earlier file outrank numbers.
fn chosen_objectives(table: &Table, shape: Option<&Shape>, choice: &Choice) -> Option<Result<Vec<usize>>> {
    let earlier = choice.earlier.iter().filter(|names| !are_numbered(names));
    let has_earlier =
        |names: &&Vec<String>| names.iter().all(|name| matches!(table.column(name), Ok(Some(_))));
    let given = earlier.into_iter().find(has_earlier).unwrap_or(&choice.objectives);
    (!choice.objectives.is_empty()).then(|| match shape {
        Some(shape) => {
            table.chosen_for(&shape.objectives.iter().map(|it| &*it.name).collect::<Vec<_>>(), given)
        }
        None => table.chosen("--objectives", given),
    })
}

/// The `declared` objectives, in the problem's order if they have its names.
fn by_own_names(table: &Table, shape: Option<&Shape>, declared: &[usize]) -> Result<Vec<usize>> {
    let Some(shape) = shape else { return Ok(declared.to_vec()) };
    check_count(table, declared.len(), shape.objectives.len(), "objectives")?;
    let named = table.columns(shape.objectives.iter().map(|objective| objective.name.as_str())).ok();
    Ok(named
        .filter(|named| named.iter().all(|column| declared.contains(column)))
        .unwrap_or(declared.to_vec()))
}

/// The columns `f1`, `f2` and their kin by number, or Optuna's named ones as they stand.
fn numbered_objectives(table: &Table, shape: Option<&Shape>) -> Result<Vec<usize>> {
    // A variable or a constraint may be called `f1`.
    let others =
        shape.into_iter().flat_map(|it| it.variables.iter().map(|it| &it.name).chain(&it.constraints));
    let others: HashSet<String> = others.map(|name| key(name)).collect();
    let names = || table.header().enumerate().filter(|(_, name)| !others.contains(&key(name)));
    for stem in OBJECTIVE_STEMS {
        let number =
            |(column, name)| stem_and_number(name).filter(|it| it.0 == stem).map(|it| (it.1, column, name));
        let mut found: Vec<(usize, usize, &str)> = names().filter_map(number).collect();
        found.sort_unstable();
        let Some(&(first, _, name)) = found.first() else { continue };
        if !found.iter().zip(first.min(1)..).all(|(found, number)| found.0 == number) {
            // This names the one that is missing, or there twice.
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let expected: Vec<String> =
                (first.min(1)..).take(found.len()).map(|it| format!("{stem}{it}")).collect();
            table.columns(expected.iter().map(String::as_str))?;
            return Err(unclear(table));
        }
        return Ok(found.into_iter().map(|(_, column, _)| column).collect());
    }
    let is_value = |name: &str| name == "value" || name.starts_with("values_") || name.starts_with("value_");
    let is_optuna = table.header().any(is_optunas);
    Ok(names().filter(|(_, name)| is_optuna && is_value(name)).map(|(column, _)| column).collect())
}

fn is_optunas(name: &str) -> bool {
    ["params_", "values_", "datetime_"].iter().any(|prefix| name.starts_with(prefix))
}

/// Whether a name, in its [`key`] form, shows that the header tells objectives from other columns.
fn is_usual(name: &str) -> bool {
    let is_stem = |stem: &str| ["x", "g"].contains(&stem) || OBJECTIVE_STEMS.contains(&stem);
    name == VIOLATION || is_optunas(name) || stem_and_number(name).is_some_and(|(stem, _)| is_stem(&stem))
}

fn unclear(table: &Table) -> Error {
    let names: Vec<&str> = table.header().filter(|name| !name.is_empty()).collect();
    let among = if names.is_empty() { String::new() } else { format!("; it has {}", quoted_list(&names)) };
    Error::new(format!("cannot tell which columns of `{}` are objectives", table.name()))
        .help(format!("{HOW_TO_CHOOSE}, or give `--problem`{among}"))
}

pub(super) fn by_position(table: &Table, expected: Option<usize>, what: &str) -> Result<Vec<usize>> {
    let columns = table.filled_columns();
    if columns.is_empty() {
        return Err(Error::new(format!("`{}` holds no numbers", table.name())));
    }
    check_count(table, columns.len(), expected.unwrap_or(columns.len()), what)?;
    Ok(columns)
}

fn check_count(table: &Table, found: usize, expected: usize, what: &str) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    let message = format!("`{}` has {found} columns for the problem's {expected} {what}", table.name());
    Err(Error::new(message).help(format!("add a header that uses the problem's names, or {HOW_TO_CHOOSE}")))
}
