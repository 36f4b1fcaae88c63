//! Reads several files alike: their objectives in one order, and each with its sense.

use super::Source;
use crate::limits::OBJECTIVES;
use crate::numeric::domain::Shape;
use crate::text::error::{Error, Result};
use crate::text::input::{Choice, Columns, Fronts, are_numbered};
use crate::text::suggest::quoted_list;

#[derive(Default)]
pub(crate) struct Reader {
    choice: Choice,
    /// The maximised objectives of a file that comes with no problem, from 1.
    maximised: Vec<usize>,
    /// The first file that names its objectives, whose order the others follow.
    leader: Option<Leader>,
    pub(crate) warnings: Vec<String>,
}

struct Leader {
    file: String,
    names: Vec<String>,
    are_sure: bool,
}

impl Reader {
    pub(crate) fn new(objectives: &[String], split: &[String], maximised: &[usize]) -> Self {
        let choice = Choice { objectives: objectives.to_vec(), split: split.to_vec(), ..Choice::default() };
        Self { choice, maximised: maximised.to_vec(), ..Self::default() }
    }

    pub(super) fn choice(&self) -> &Choice {
        &self.choice
    }

    /// In the file's own signs. If it `is_compared` with the files before it, it must have their objectives.
    pub(super) fn read(
        &mut self,
        source: &Source,
        shape: Option<&Shape>,
        is_compared: bool,
    ) -> Result<Fronts> {
        let (mut fronts, file) = (source.fronts(&self.choice, shape)?, source.path.display().to_string());
        self.warnings.append(&mut fronts.columns.warnings);
        let count = fronts.columns.objectives.len();
        if count > OBJECTIVES {
            return Err(Error::new(format!("`{file}` has {count} objectives; the limit is {OBJECTIVES}"))
                .help("write one point to a line"));
        }
        let names = fronts.columns.names.clone();
        self.choice.earlier.get_or_insert_with(|| {
            if self.choice.objectives.is_empty() { Vec::new() } else { names.clone() }
        });
        match &self.leader {
            // A problem has put the objectives in its own order.
            _ if source.problem.is_some() => {}
            Some(leader) if is_compared || !self.maximised.is_empty() => {
                let is_counted = self.choice.objectives.iter().any(|name| name.parse::<usize>().is_ok());
                let is_comparable = leader.names.len() == count && leader.are_sure && !is_counted;
                let has_followed = fronts.follow(&leader.names);
                if !has_followed && is_comparable && source.run.is_none() {
                    let (own, others) = (quoted_list(&names), quoted_list(&leader.names));
                    let message =
                        format!("`{file}` has the objectives {own}, but `{}` has {others}", leader.file);
                    return Err(Error::new(message)
                        .help("give them the same names, or pair them by place with `--objectives 1,2`"));
                }
            }
            _ => {}
        }
        let names = fronts.columns.names.clone();
        if !names.is_empty()
            && self.leader.as_ref().is_none_or(|it| are_numbered(&it.names) && !are_numbered(&names))
        {
            self.leader = Some(Leader { file, names, are_sure: !fronts.sure_names().is_empty() });
        }
        Ok(fronts)
    }

    /// The objectives' names and senses: the problem's, or else the file's, the user's or the `usual` ones.
    pub(super) fn senses(
        &mut self,
        source: &Source,
        columns: &Columns,
        usual: Option<&[bool]>,
    ) -> Result<Shape> {
        let (file, count) = (source.path.display(), columns.objectives.len());
        let mut shape = Shape::numbered([], count, 0);
        for &number in &self.maximised {
            let unknown =
                || Error::new(format!("`--maximise` takes 1 to {count} for `{file}`, found {number}"));
            shape.objectives.get_mut(number.wrapping_sub(1)).ok_or_else(unknown)?.maximize = true;
        }
        let differs = |shape: &Shape| {
            let own = shape.objectives.iter().map(|objective| objective.maximize);
            columns.senses.as_ref().is_some_and(|declared| !own.eq(declared.iter().copied()))
        };
        if let Some(problem) = source.problem {
            if differs(problem.shape()) {
                self.warnings.push(format!(
                    "`{file}` and the problem maximise different objectives; the problem holds"
                ));
            }
            return Ok(Shape { objectives: problem.shape().objectives.clone(), ..Shape::new() });
        }
        if !self.maximised.is_empty() && differs(&shape) {
            let owner = if source.run.is_some() { "the run of " } else { "" };
            return Err(Error::new(format!("{owner}`{file}` knows which objectives are maximised"))
                .help("leave out `--maximise`"));
        }
        let senses = columns.senses.as_deref().or(usual.filter(|_| self.maximised.is_empty()));
        shape.objectives.iter_mut().zip(senses.unwrap_or_default()).for_each(|(own, &it)| own.maximize = it);
        Ok(shape)
    }
}
