//! The docs' examples run, their links lead somewhere, and the stage reference is the descriptors'.

mod common;

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use common::{Sandbox, repository};
use serde_json::Value;

fn pages(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = entries.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

fn all_pages() -> Vec<PathBuf> {
    [pages(&repository("docs")), vec![repository("README.md")]].concat()
}

/// Takes a page's code blocks in order, in an empty folder.
///
/// A `pipeline` is checked, on reals, bits or a permutation. A block is saved as the last file of its kind that the paragraph above names.
/// In an `sh` block each `moeadsl` command is run; a `shell` block is one that cannot be run here.
fn try_examples(page: &Path) {
    let (sandbox, text) = (Sandbox::new(), fs::read_to_string(page).unwrap());
    sandbox.copy_in("examples", "examples");
    sandbox.copy_in("recipes", "recipes");
    let parts: Vec<&str> = text.split("\n```").collect();
    for pair in parts.chunks_exact(2) {
        let (language, body) = pair[1].split_once('\n').unwrap();
        let extension = format!(".{}", if language == "python" { "py" } else { language });
        let quoted = pair[0].trim().rsplit("\n\n").next().unwrap().split('`').skip(1).step_by(2);
        let file = quoted
            .filter(|name| name.ends_with(&extension) && name.len() > extension.len() && !name.contains(' '))
            .last();
        file.inspect(|file| sandbox.write(file, format!("{body}\n")));
        match language {
            "pipeline" => assert!(
                ["zdt1", "knapsack", "tour"].iter().any(|problem| {
                    let mut check = sandbox.command(&format!("check --problem {problem} --pipeline"));
                    check.arg(body).output().unwrap().status.success()
                }),
                "{body}"
            ),
            "sh" => body.replace("\\\n", " ").lines().for_each(|line| try_command(&sandbox, line)),
            _ => {}
        }
    }
}

fn try_command(sandbox: &Sandbox, line: &str) {
    let Some(line) = line.strip_prefix("moeadsl ").or(line.strip_prefix("cargo run --release -- ")) else {
        return;
    };
    let line = line.split("  #").next().unwrap();
    match line.rsplit_once(" > ") {
        Some((command, file)) => sandbox.write(file.trim(), sandbox.ok(command)),
        None => drop(sandbox.ok(line)),
    }
}

#[test]
fn the_examples_in_the_docs_run() {
    let fails = |page: &&PathBuf| std::panic::catch_unwind(|| try_examples(page)).is_err();
    assert_eq!(all_pages().iter().filter(fails).collect::<Vec<_>>(), [] as [&PathBuf; 0]);
}

#[test]
fn the_links_in_the_docs_lead_to_files() {
    let mut broken = Vec::new();
    for page in all_pages() {
        for rest in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            if !target.contains("://") && !page.with_file_name(target).exists() {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn the_stage_reference_in_the_docs_is_up_to_date() {
    let stages: Vec<Value> = serde_json::from_str(&Sandbox::new().ok("list stages --json")).unwrap();
    let (path, text) = (repository("docs/stages.md"), reference(&stages));
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, &text).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == text, "run `UPDATE_DOCS=1 cargo test docs`");
}

fn reference(stages: &[Value]) -> String {
    let word = |value: &Value, key: &str| value[key].as_str().unwrap_or_default().to_owned();
    let mut text =
        "# Stages\n\n<!-- Generated from the descriptors by `UPDATE_DOCS=1 cargo test docs`. -->\n\n"
            .to_owned();
    text += "[The language](language.md) says how stages combine.\n\n| Family | Variants |\n|---|---|\n";
    let families = || stages.chunk_by(|a, b| a["family"] == b["family"]);
    for family in families() {
        let names = family
            .iter()
            .filter(|stage| stage["name"] != stage["family"])
            .map(|stage| format!("`{}`", word(stage, "name")));
        writeln!(
            text,
            "| [`{0}`](#{0}) | {1} |",
            word(&family[0], "family"),
            names.collect::<Vec<_>>().join(", ")
        )
        .unwrap();
    }
    for family in families() {
        let types = family[0]["type"].as_str().map(|types| format!(" {types}.")).unwrap_or_default();
        writeln!(text, "\n## {}\n\n{}.{types}", word(&family[0], "family"), word(&family[0], "family_help"))
            .unwrap();
        let parameters = |stage: &Value| stage["parameters"].as_array().unwrap().clone();
        let is_shared = |parameter: &Value| {
            family.len() > 1 && family.iter().all(|stage| parameters(stage).contains(parameter))
        };
        let table = |parameters: Vec<Value>| {
            let row = |it: &Value| {
                format!(
                    "| `{}` | `{}` | {} | {} |\n",
                    word(it, "name"),
                    word(it, "default"),
                    word(it, "takes"),
                    word(it, "help")
                )
            };
            let rows: String = parameters.iter().map(row).collect();
            if rows.is_empty() {
                rows
            } else {
                format!("\n| Parameter | Default | Takes | Is the |\n|---|---|---|---|\n{rows}")
            }
        };
        let shared = table(parameters(&family[0]).into_iter().filter(is_shared).collect());
        text += &if shared.is_empty() { shared } else { format!("\nEvery variant has:\n{shared}") };
        for stage in family {
            if stage["name"] != stage["family"] {
                writeln!(text, "\n### {}", word(stage, "stage")).unwrap();
            }
            let needs = stage["needs"]
                .as_array()
                .unwrap()
                .iter()
                .map(|need| format!(" Needs {}.", need.as_str().unwrap()));
            let source = Some(word(stage, "source"))
                .filter(|source| !source.is_empty())
                .map(|source| format!(" Source: {source}."));
            let handles = stage["handles"].as_array().map(|kinds| {
                format!(" For {}.", kinds.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(", "))
            });
            writeln!(
                text,
                "\n{}.{}",
                word(stage, "help"),
                handles.into_iter().chain(needs).chain(source).collect::<String>()
            )
            .unwrap();
            text += &table(parameters(stage).into_iter().filter(|it| !is_shared(it)).collect());
            writeln!(text, "\n```pipeline\n{}\n```", word(stage, "example")).unwrap();
        }
    }
    text
}
