use crate::problems::builtin::catalogue;

const MARKER: &str = "<!-- Generated from here on: UPDATE_DOCS=1 cargo test --lib problems::builtin -->\n";

/// The table of problems, and the list of sources that its last column counts in.
fn tables() -> String {
    let mut text = "\n| Problem | Variables | Objectives | Constraints | About | Source |\n".to_owned();
    text += "|---|--:|--:|--:|---|---|\n";
    let mut sources = Vec::new();
    for entry in catalogue() {
        if !sources.contains(&entry.source) {
            sources.push(entry.source);
        }
        let source = 1 + sources.iter().position(|&source| source == entry.source).unwrap();
        let arguments =
            entry.arguments.iter().map(|argument| format!("{}={}", argument.name, argument.default));
        let call = format!("{}({})", entry.name, arguments.collect::<Vec<_>>().join(", ")).replace("()", "");
        let counts = format!("{} | {} | {}", entry.variables, entry.objectives, entry.constraints);
        let note = if entry.has_front { "" } else { "; no known front" };
        text += &format!("| `{call}` | {counts} | {}{note} | {source} |\n", entry.help);
    }
    text += "\n";
    sources.iter().zip(1..).fold(text, |text, (source, number)| text + &format!("{number}. {source}\n"))
}

#[test]
fn the_page_lists_the_catalogue() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/problems.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (prose, listed) = page.split_once(MARKER).unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, [prose, MARKER, &tables()].concat()).unwrap();
    } else {
        assert!(listed == tables(), "docs/problems.md is stale: run this test with UPDATE_DOCS=1");
    }
}
