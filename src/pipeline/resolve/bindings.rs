//! The `let`s of a pipeline and of the files that it uses, in the order in which they come into sight.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use crate::limits::{SOURCE_BYTES, USED_FILES};
use crate::stages::Family;
use crate::text::error::{Error, Mistakes, Result};
use crate::text::input::read_text;
use crate::text::source::Span;
use crate::text::suggest::quoted_list;
use crate::text::syntax::{Expr, Form, PipelineSyntax, parse_program};

const EXTENSION: &str = ".ops";
/// The files that `use` finds from any folder.
static SHIPPED_FILES: [(&str, &str); 2] = [
    ("classic.ops", include_str!("../../../recipes/operators/classic.ops")),
    ("auto_parts.ops", include_str!("../../../recipes/operators/auto_parts.ops")),
];

pub(super) struct Bound {
    pub(super) name: Span,
    /// Each with its default. `None` unless it is a definition, which is called.
    pub(super) parameters: Option<Vec<(Span, Option<Rc<Expr>>)>>,
    pub(super) value: Rc<Expr>,
    /// The places of the `let`s that it sees: those above it in its file, and in the files that this uses.
    pub(super) sees: Range<usize>,
    pub(super) holds_stages: bool,
}

#[derive(Default)]
pub(super) struct Bindings {
    pub(super) all: Vec<Bound>,
    places: HashMap<String, Vec<usize>>,
    /// The files that are being read, outermost first.
    open: Vec<(PathBuf, String)>,
    /// Each file's name where it is used, and its text.
    used: Vec<(Span, Span)>,
}

/// Whether `--set` reaches a `let` of the pipeline `text`, or a parameter of one, by `key`.
pub(crate) fn binds(text: &Span, key: &str) -> bool {
    Bindings::of(text).is_ok_and(|bindings| bindings.keyed(key).is_some())
}

/// The pipeline `text` as it reads beside copies of the files that it uses, and each copy's name and text.
pub(crate) fn with_copies(text: &Span) -> Result<(String, Vec<(String, String)>)> {
    let used = Bindings::of(text)?.used;
    let name = |place: usize| format!("used-{}{EXTENSION}", place + 1);
    let renamed = |source: &Span| {
        let (mut copy, bytes) = (source.text().to_owned(), source.text().as_bytes().as_ptr_range());
        for (place, (written, _)) in
            used.iter().enumerate().rev().filter(|it| bytes.contains(&it.1.0.text().as_ptr()))
        {
            let start = written.text().as_ptr().addr() - bytes.start.addr();
            copy.replace_range(start..start + written.text().len(), &format!("\"{}\"", name(place)));
        }
        copy
    };
    Ok((renamed(text), used.iter().enumerate().map(|(place, it)| (name(place), renamed(&it.1))).collect()))
}

impl Bindings {
    /// # Errors
    ///
    /// If a file cannot be read or parsed. Lesser mistakes go to `mistakes`.
    pub(super) fn new(syntax: PipelineSyntax<impl Sized>, mistakes: &mut Mistakes) -> Result<Self> {
        let mut bindings = Self::default();
        bindings.add(syntax, mistakes).map(|()| bindings)
    }

    fn of(text: &Span) -> Result<Self> {
        Self::new(parse_program(text)?, &mut Mistakes::default())
    }

    fn add(&mut self, syntax: PipelineSyntax<impl Sized>, mistakes: &mut Mistakes) -> Result<()> {
        let start = self.all.len();
        for (written, name) in syntax.imports {
            let source = self.enter(&written, name).map_err(|error| error.at(&written))?;
            self.add(PipelineSyntax::of_used_file(&source)?, mistakes)?;
            self.open.pop();
        }
        let own = self.all.len();
        for (name, binding) in syntax.bindings {
            let place = self.all.len();
            let parameters = binding.parameters.map(|parameters| {
                parameters.into_iter().map(|(name, default)| (name, default.map(Rc::new))).collect::<Vec<_>>()
            });
            let mut seen = HashSet::new();
            let repeated = parameters.iter().flatten().map(|it| &it.0).find(|it| !seen.insert(it.text()));
            let places = self.places.entry(name.text().to_owned()).or_default();
            if let Some(name) = repeated.or(places.last().filter(|&&last| last >= own).map(|_| &name)) {
                let error = Error::new(format!("`{}` is bound twice", name.text()));
                mistakes.push(error.at(name).help("give this one another name"));
            }
            places.push(place);
            let holds_stages = self.looks_like_stages(&binding.value, &(start..place));
            self.all.push(Bound {
                name,
                parameters,
                value: Rc::new(binding.value),
                sees: start..place,
                holds_stages,
            });
        }
        Ok(())
    }

    /// Reads a file, and notes that it is open.
    fn enter(&mut self, written: &Span, name: String) -> Result<Span> {
        if self.used.len() == USED_FILES {
            return Err(Error::new(format!("the pipeline uses more than the limit of {USED_FILES} files")));
        }
        let is_quoted = written.text() != name;
        let name = if is_quoted { name } else { name + EXTENSION };
        let path = written.folder().join(&name);
        let shipped = SHIPPED_FILES.iter().find(|file| file.0 == name);
        let (identity, source) = match shipped.filter(|_| !is_quoted || !path.exists()) {
            Some(&(name, text)) => (PathBuf::from(name), Span::new(name, text)),
            None => {
                let help = format!(
                    "a path starts from the folder of the file that names it; these are built in: {}",
                    quoted_list(&SHIPPED_FILES.map(|file| file.0))
                );
                let source = read_text(&path, SOURCE_BYTES).map_err(|error| error.help(help))?;
                (path.canonicalize().unwrap_or(path), source)
            }
        };
        if let Some(first) = self.open.iter().position(|open| open.0 == identity) {
            let circle: Vec<&str> = self.open[first..].iter().map(|open| &*open.1).chain([&*name]).collect();
            let help = format!(
                "{}: remove one `use`, or move what is shared to a file of its own",
                circle.join(" uses ")
            );
            return Err(Error::new(format!("`{name}` uses itself")).help(help));
        }
        self.open.push((identity, name));
        self.used.push((written.clone(), source.clone()));
        Ok(source)
    }

    /// The place of the last `let` of that name among `visible`, if it is of the kind that is wanted.
    pub(super) fn find(&self, name: &str, visible: &Range<usize>, is_called: bool) -> Option<usize> {
        let places = self.places.get(name)?;
        let seen = &places[..places.partition_point(|&place| place < visible.end)];
        let place = *seen.last().filter(|&&place| place >= visible.start)?;
        (self.all[place].parameters.is_some() == is_called).then_some(place)
    }

    /// Whether any `let` has that name, in sight or not.
    pub(super) fn has(&self, name: &str) -> bool {
        self.places.contains_key(name)
    }

    /// What `--set` reaches by `key`: a `let`, or as `blend.a` a parameter of a definition.
    pub(super) fn keyed(&self, key: &str) -> Option<(usize, Option<usize>)> {
        let (name, parameter) = key.split_once('.').map_or((key, None), |(name, rest)| (name, Some(rest)));
        let place = *self.places.get(name)?.last()?;
        let Some(parameter) = parameter else { return Some((place, None)) };
        let number = self.all[place].parameters.as_ref()?.iter().position(|it| it.0.text() == parameter)?;
        Some((place, Some(number)))
    }

    pub(super) fn replace(&mut self, place: usize, value: Expr) {
        self.all[place].holds_stages = self.looks_like_stages(&value, &self.all[place].sees);
        self.all[place].value = Rc::new(value);
    }

    pub(super) fn looks_like_stages(&self, expr: &Expr, visible: &Range<usize>) -> bool {
        match &expr.form {
            Form::Pipe(_) => true,
            Form::Call(name, _) => match self.find(name.text(), visible, true) {
                Some(place) => self.all[place].holds_stages,
                None => Family::named(name.text()).is_some(),
            },
            _ => false,
        }
    }
}
