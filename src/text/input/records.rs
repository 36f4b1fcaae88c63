//! Splits text into records of cells.
//!
//! The `csv` crate would drop what the readers need: blank lines, which end a set, and each cell's
//! place. Nor does it split at runs of spaces.

use super::cell::is_sheet_error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Character(char),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    pub(super) fn matches(self, character: char) -> bool {
        match self {
            Self::Character(separator) => character == separator,
            Self::Blanks => character.is_whitespace(),
        }
    }
}

/// A line, or several where a quoted cell holds a line break.
#[derive(Clone, Debug, Default)]
pub(super) struct TextRow<'a> {
    pub(super) text: &'a str,
    /// From 1.
    pub(super) line: usize,
    /// Trimmed, without their quotes and without the empty ones at the end. None for a comment.
    pub(super) cells: Vec<&'a str>,
}

impl TextRow<'_> {
    /// How many cells it has, the empty ones at its end included.
    pub(super) fn written(&self, separator: Separator) -> usize {
        let Separator::Character(separator) = separator else { return self.cells.len() };
        let end = self.text.chars().rev().take_while(|&c| c == separator || c == '"' || c.is_whitespace());
        self.cells.len().max(1) + end.filter(|&c| c == separator).count()
    }
}

#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    line: usize,
    separator: Separator,
}

impl<'a> Records<'a> {
    pub(super) fn new(text: &'a str, separator: Separator) -> Self {
        Self { rest: text, line: 1, separator }
    }

    /// Reads the next record into `record`, whose storage is reused. False at the end.
    pub(super) fn read(&mut self, record: &mut TextRow<'a>) -> bool {
        let start = self.rest;
        if start.is_empty() {
            return false;
        }
        record.cells.clear();
        record.line = self.line;
        if is_comment(start) {
            self.rest = &start[start.find('\n').unwrap_or(start.len())..];
        }
        while let Some(cell) = self.cell() {
            record.cells.push(cell);
        }
        while record.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        record.text = &start[..start.len() - self.rest.len()];
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        self.line += 1;
        true
    }

    /// The next cell of this record, taken with the separator after it.
    fn cell(&mut self) -> Option<&'a str> {
        self.rest = self.skip_padding(self.rest);
        if self.rest.is_empty() || self.rest.starts_with('\n') {
            return None;
        }
        let (cell, after) = match self.quoted() {
            Some((cell, after)) => {
                self.line += cell.matches('\n').count();
                (cell, after)
            }
            None => self.rest.split_at(self.rest.find(|c| self.ends_cell(c)).unwrap_or(self.rest.len())),
        };
        self.rest = after.strip_prefix(|c| c != '\n' && self.separator.matches(c)).unwrap_or(after);
        Some(cell.trim())
    }

    /// The text between quotes, and what follows. A stray quote is an ordinary character.
    fn quoted(&self) -> Option<(&'a str, &'a str)> {
        let body = self.rest.strip_prefix('"')?;
        let mut end = body.find('"')?;
        while body[end + 1..].starts_with('"') {
            end += 2 + body[end + 2..].find('"')?;
        }
        let after = &body[end + 1..];
        let after = if self.separator == Separator::Blanks { after } else { self.skip_padding(after) };
        after.chars().next().is_none_or(|c| self.ends_cell(c)).then_some((&body[..end], after))
    }

    fn ends_cell(&self, character: char) -> bool {
        character == '\n' || self.separator.matches(character)
    }

    fn skip_padding(&self, text: &'a str) -> &'a str {
        text.trim_start_matches(|c: char| {
            c.is_whitespace() && c != '\n' && self.separator != Separator::Character(c)
        })
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = TextRow<'a>;

    fn next(&mut self) -> Option<TextRow<'a>> {
        let mut record = TextRow::default();
        self.read(&mut record).then_some(record)
    }
}

/// A spreadsheet's `#REF!` at the start of a row is a value, and so is the `####` of a narrow column. The
/// fence around a table pasted from Markdown is a comment, like the MOEA Framework's `//NFE=100`.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t']);
    if !line.starts_with('#') {
        return line.starts_with("```") || line.starts_with("//");
    }
    let (first, rest) = line.split_at(line.find([',', ';', '|', '\t', ' ', '\n']).unwrap_or(line.len()));
    let is_hidden = first.len() > 2 && first.bytes().all(|byte| byte == b'#') && rest.starts_with([',', ';']);
    !is_sheet_error(first) && !is_hidden
}
