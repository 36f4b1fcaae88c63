//! What the user asks of Slurm, and the options of `sbatch` that bear on a study.

use serde::{Deserialize, Serialize};

use crate::text::error::{Error, Result};

/// The short options of `sbatch` that take no value, and so may be joined to the next.
const SWITCHES: &str = "hHOQsvVW";

/// The field names are a stored format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Request {
    /// The most tasks in the array.
    pub(crate) tasks: Option<usize>,
    /// The most of them that run at once.
    #[serde(default)]
    pub(crate) throttle: Option<usize>,
    /// For `sbatch`, as they were given.
    pub(crate) options: Vec<String>,
}

impl Request {
    pub(crate) fn check(&self) -> Result<()> {
        let refused = |option: &String, fault: &str, help: &str| {
            Err(Error::new(format!("`{option}` {fault}")).help(help))
        };
        for option in &self.options {
            if is_long(option, "--array", 4) || short_letters(option).ends_with('a') {
                let help =
                    "set the array's size with `--tasks`, and how many of them run at once with `--throttle`";
                return refused(option, "would replace the study's own array", help);
            } else if is_long(option, "--wrap", 4) {
                return refused(option, "would replace the study's own script", "leave it out");
            }
        }
        Ok(())
    }

    /// Each of its own settings, or else the `earlier` one.
    pub(crate) fn or(&self, earlier: &Self) -> Self {
        let options = if self.options.is_empty() { &earlier.options } else { &self.options };
        Self {
            tasks: self.tasks.or(earlier.tasks),
            throttle: self.throttle.or(earlier.throttle),
            options: options.clone(),
        }
    }

    /// Without `--quiet`, which would hide the job's id.
    pub(super) fn audible_options(&self) -> impl Iterator<Item = String> {
        let audible = |option: &String| {
            let letters = short_letters(option);
            match letters.contains('Q') {
                true => format!("-{}{}", letters.replace('Q', ""), &option[1 + letters.len()..]),
                false => option.clone(),
            }
        };
        self.options.iter().map(audible).filter(|option| option != "-" && !is_long(option, "--quiet", 4))
    }

    /// Whether `sbatch` will only say what it would do.
    pub(super) fn is_trial(&self) -> bool {
        let is_trial = |option: &String| {
            ["--test-only", "--help", "--usage", "--version"].iter().any(|name| is_long(option, name, 6))
                || short_letters(option).contains(['h', 'V'])
        };
        self.options.iter().any(is_trial)
    }
}

/// Whether `option` is `name`, which may be cut down to `shortest` characters.
fn is_long(option: &str, name: &str, shortest: usize) -> bool {
    let given = option.split('=').next().unwrap_or(option);
    given.len() >= shortest && name.starts_with(given)
}

/// The letters of `-HQt30` that are options: all up to the first that takes a value.
fn short_letters(option: &str) -> &str {
    let letters = option.strip_prefix('-').filter(|rest| !rest.starts_with('-')).unwrap_or("");
    let last = letters.char_indices().find(|(_, letter)| !SWITCHES.contains(*letter));
    &letters[..last.map_or(letters.len(), |(place, letter)| place + letter.len_utf8())]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn request(options: &str) -> Request {
        Request { options: options.split(' ').map(String::from).collect(), ..Request::default() }
    }

    #[test]
    fn every_spelling_of_an_option_is_known() {
        let audible: Vec<_> =
            request("-Q --quiet --qui -HQt30 -JQuick --qos=Q -q Q").audible_options().collect();
        assert_eq!(audible, ["-Ht30", "-JQuick", "--qos=Q", "-q", "Q"]);
        for option in ["--array=1-3", "--arr", "-a1-3", "-Ha", "--wrap=ls"] {
            assert!(request(option).check().is_err(), "{option}");
        }
        assert!(request("--account=a -pa -Aa --wait").check().is_ok());
    }
}
