//! The HTML page, filled section by section within a size budget.

use std::collections::HashSet;

use minijinja::value::Serde;
use serde::Serialize;

use super::data::{Heading, Recipe, Rendered};
use super::explorer::script_source;
use super::figures::{self, Figure};
use crate::output::tables::{Escaped, Table};
use crate::text::spell::{file_stem, printable};

// With the heading's own limits, these bytes keep the page under 10 MB.
const FIGURE_BYTES: usize = 5_000_000;
const TABLE_BYTES: usize = 1_500_000;
const RECIPE_BYTES: usize = 1_500_000;
/// For figures that are written as files but have no room on the page.
const SPARE_FIGURE_BYTES: usize = 30_000_000;
/// Counted for the markup and title round each figure or recipe.
const WRAPPING_BYTES: usize = 1000;

const TABLE_ROWS: usize = 300;
const TABLE_COLUMNS: usize = 40;
const MOST_REMARKS: usize = 40;
const COMMAND_LETTERS: usize = 50_000;

/// The bytes left for one kind of content, and how many items did not fit.
struct Budget {
    left: usize,
    refused: usize,
}

impl Budget {
    fn admits(&mut self, bytes: usize) -> bool {
        let fits = bytes <= self.left;
        if fits {
            self.left -= bytes
        } else {
            self.refused += 1
        }
        fits
    }
}

#[derive(Default, Serialize)]
pub(super) struct Section {
    title: String,
    blocks: Vec<Block>,
    has_more_files: bool,
    /// The line that the reader must open to see it.
    fold: Option<&'static str>,
    /// Markup and scripts that stand in for the blocks, in a browser that runs them.
    explorer: Option<String>,
    /// The figure bytes that it must leave to later sections.
    #[serde(skip)]
    reserved: usize,
}

impl Section {
    pub(super) fn new(title: &str) -> Self {
        Self { title: printable(title, 100), ..Self::default() }
    }

    pub(super) fn folded_under(self, line: &'static str) -> Self {
        Self { fold: Some(line), ..self }
    }
}

/// The template inserts `svg` and `html` as they are, and escapes the other fields.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Block {
    Figures { figures: Vec<Shown> },
    Tables { folded_under: Option<String>, html: String },
    Recipe { name: String, diagram: Option<Shown>, html: String },
}

#[derive(Serialize)]
struct Shown {
    file: String,
    caption: String,
    svg: String,
}

pub(super) struct Page {
    sections: Vec<Section>,
    warnings: Vec<String>,
    files: Vec<(String, String)>,
    numbers: Vec<(String, String)>,
    file_names: HashSet<String>,
    figure_bytes_left: usize,
    spare_figure_budget: Budget,
    table_budget: Budget,
    recipe_budget: Budget,
}

impl Page {
    pub(super) fn new() -> Self {
        let budget = |left| Budget { left, refused: 0 };
        Self {
            sections: Vec::new(),
            warnings: Vec::new(),
            files: Vec::new(),
            numbers: Vec::new(),
            file_names: HashSet::new(),
            figure_bytes_left: FIGURE_BYTES,
            spare_figure_budget: budget(SPARE_FIGURE_BYTES),
            table_budget: budget(TABLE_BYTES),
            recipe_budget: budget(RECIPE_BYTES),
        }
    }

    /// An empty section is dropped.
    pub(super) fn push(&mut self, section: Section) {
        if !section.blocks.is_empty() || section.has_more_files {
            self.sections.push(section);
        }
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// The first of `count` sections that share the remaining room for figures equally.
    pub(super) fn shared_section(&self, title: &str, count: usize) -> Section {
        Section { reserved: self.figure_bytes_left - self.figure_bytes_left / count, ..Section::new(title) }
    }

    /// A group of figures that flow side by side. One without room on the page is still a file; once
    /// there is no room for that either, the rest of the group is never drawn.
    pub(super) fn figures(&mut self, section: &mut Section, group: impl IntoIterator<Item = Figure>) {
        let mut figures = Vec::new();
        for figure in group {
            let bytes = figure.svg.len() + WRAPPING_BYTES;
            if bytes + section.reserved <= self.figure_bytes_left {
                self.figure_bytes_left -= bytes;
                figures.push(self.file(figure));
            } else if self.spare_figure_budget.admits(bytes) {
                section.has_more_files = true;
                self.file(figure);
            } else {
                break;
            }
        }
        if !figures.is_empty() {
            section.blocks.push(Block::Figures { figures });
        }
    }

    /// It takes its room from the figures.
    pub(super) fn explorer(&mut self, section: &mut Section, html: String) {
        if let Some(left) = self.figure_bytes_left.checked_sub(html.len()) {
            (self.figure_bytes_left, section.explorer) = (left, Some(html));
        }
    }

    /// Tables in view, or hidden until the reader opens the line `folded_under`.
    pub(super) fn tables(&mut self, section: &mut Section, folded_under: Option<&str>, tables: &[Table]) {
        let tables = tables.iter().map(|table| table.clipped(TABLE_ROWS, TABLE_COLUMNS).html());
        let html: String = tables.filter(|html| self.table_budget.admits(html.len())).collect();
        if !html.is_empty() {
            section
                .blocks
                .push(Block::Tables { folded_under: folded_under.map(|it| printable(it, 200)), html });
        }
    }

    /// The section with each recipe's diagram and exact text.
    pub(super) fn recipes(&mut self, recipes: &[Recipe]) {
        let mut section = Section::new(if recipes.len() == 1 { "Recipe" } else { "Recipes" });
        for recipe in recipes {
            let html = Escaped(&recipe.text).to_string();
            if self.recipe_budget.admits(html.len() + WRAPPING_BYTES) {
                let diagram = Some(figures::pipeline(recipe))
                    .filter(|figure| self.recipe_budget.admits(figure.svg.len()))
                    .map(|figure| self.file(figure));
                section.blocks.push(Block::Recipe { name: printable(&recipe.name, 100), diagram, html });
            }
        }
        self.push(section);
    }

    /// Gives a figure a file name of its own.
    fn file(&mut self, figure: Figure) -> Shown {
        let stem = figure.name.iter().map(|word| file_stem(word)).collect::<Vec<_>>().join("-");
        let mut file = format!("{stem}.svg");
        // Stems hold no dots, so a numbered name is never another figure's plain one.
        if !self.file_names.insert(file.clone()) {
            file = format!("{stem}.{}.svg", self.files.len());
        }
        let table = format!("{}.csv", file.trim_end_matches(".svg"));
        self.numbers.extend((!figure.numbers.is_empty()).then_some((table, figure.numbers)));
        self.files.push((file.clone(), figure.svg.clone()));
        Shown { file, caption: figure.caption, svg: figure.svg }
    }

    pub(super) fn finish(mut self, heading: &Heading) -> Rendered {
        for (budget, what) in [
            (&self.spare_figure_budget, "figures"),
            (&self.table_budget, "tables"),
            (&self.recipe_budget, "recipes or their diagrams"),
        ] {
            if budget.refused > 0 {
                self.warnings.push(format!("Some {what} are left out to keep this page small."));
            }
        }
        let facts = heading.facts.iter().take(MOST_REMARKS);
        let context = Context {
            title: printable(&heading.title, 200),
            facts: facts.map(|(label, value)| [printable(label, 100), printable(value, 200)]).collect(),
            warnings: remarks(&heading.warnings).into_iter().chain(self.warnings).collect(),
            notes: remarks(&heading.notes),
            command: match heading.command.char_indices().nth(COMMAND_LETTERS) {
                Some((end, _)) => format!("{} … (cut short)", &heading.command[..end]),
                None => heading.command.clone(),
            },
            script: self.sections.iter().any(|it| it.explorer.is_some()).then(script_source),
            sections: self.sections,
            version: env!("CARGO_PKG_VERSION"),
        };
        // The name's ending turns escaping on.
        let html = minijinja::Environment::new()
            .render_named_str("page.html", include_str!("page.html"), Serde(&context))
            .expect("the built-in template renders any context");
        Rendered { html, figures: self.files, numbers: self.numbers }
    }
}

#[derive(Serialize)]
struct Context {
    title: String,
    facts: Vec<[String; 2]>,
    warnings: Vec<String>,
    notes: Vec<String>,
    command: String,
    script: Option<String>,
    sections: Vec<Section>,
    version: &'static str,
}

fn remarks(all: &[String]) -> Vec<String> {
    let mut shown: Vec<_> = all.iter().take(MOST_REMARKS).map(|remark| printable(remark, 1000)).collect();
    if all.len() > shown.len() {
        shown.push(format!("And {} more.", all.len() - shown.len()));
    }
    shown
}
