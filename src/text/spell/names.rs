//! Users' names made safe for spreadsheets, file systems and terminals.

use std::borrow::Cow;

/// The most bytes in a file stem, which leaves room for a prefix, a number and an extension.
const STEM_BYTES: usize = 48;

/// A text cell that no spreadsheet runs as a formula: one that would be gets a leading apostrophe.
///
/// Quoting is still the CSV writer's job.
pub(crate) fn csv_text(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// The text that [`csv_text`] made `cell` of.
pub(crate) fn from_csv_text(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

/// Looks past apostrophes, so that text which only seems guarded is guarded too, and no two texts share a cell.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// `text` as one word of a POSIX shell, which expands nothing in it.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+=.,/:@%".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// A short file name of lower-case letters, digits, `_` and inner `-`: never empty, hidden or a path.
///
/// Different texts can share a stem, so a caller that writes several files must tell them apart.
pub(crate) fn file_stem(text: &str) -> String {
    let mut stem = String::new();
    for letter in text.chars().flat_map(char::to_lowercase) {
        if stem.len() + letter.len_utf8() > STEM_BYTES {
            break;
        } else if letter.is_alphanumeric() || letter == '_' {
            stem.push(letter);
        } else if !stem.is_empty() && !stem.ends_with('-') {
            stem.push('-');
        }
    }
    match stem.trim_end_matches('-') {
        "" => "unnamed".to_owned(),
        stem if is_windows_device(stem) => format!("{stem}_"),
        stem => stem.to_owned(),
    }
}

fn is_windows_device(stem: &str) -> bool {
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    matches!(stem, "con" | "prn" | "aux" | "nul")
        || port.is_some_and(|number| matches!(number.as_bytes(), [b'0'..=b'9']))
}

/// One line of at most `most` characters, cut in the middle, since variants differ at their ends.
///
/// Characters that steer a terminal, reorder text or are illegal in XML become spaces.
pub(crate) fn printable(text: &str, most: usize) -> String {
    let steers = |letter: char| {
        letter.is_control()
            || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    let letters = text.chars().map(|letter| if steers(letter) { ' ' } else { letter });
    let count = text.chars().count();
    if count <= most {
        return letters.collect();
    }
    let (head, tail) = (most.saturating_sub(1) / 2, most / 2);
    letters.clone().take(head).chain(['…']).chain(letters.skip(count - tail)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_guarded() {
        for text in ["=1+1", "+1", "-x", "@a", " =1", "\tx", "'=1", "''-"] {
            assert_eq!(csv_text(text), format!("'{text}"));
        }
        for text in ["", "'", "'tis", "a=1", "zdt1"] {
            assert_eq!(csv_text(text), text);
        }
    }

    #[test]
    fn stems_are_never_paths() {
        for (text, stem) in [
            ("dtlz2(m=5, n=14)", "dtlz2-m-5-n-14"),
            ("../../etc/passwd", "etc-passwd"),
            ("C:\\x", "c-x"),
            ("$(x)", "x"),
            ("..", "unnamed"),
            ("-rf", "rf"),
            ("NUL", "nul_"),
            ("com1", "com1_"),
        ] {
            assert_eq!(file_stem(text), stem);
        }
        assert_eq!(file_stem(&"é".repeat(500)).len(), STEM_BYTES);
    }

    #[test]
    fn long_names_keep_both_ends() {
        assert_eq!(printable("abcdefghij", 6), "ab…hij");
        assert_eq!(printable("a\u{1b}[2J\nb", 20), "a [2J b");
    }
}
