//! Tables and paragraphs in Markdown.

/// Joins a header and rows whose cells are separated by ` | `.
pub(crate) fn table(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "--:|".repeat(header.matches('|').count());
    let rows = Vec::from_iter(rows.into_iter().map(|row| format!("| {row} |")));
    format!("| {header} |\n|---|{rule}\n{}", rows.join("\n"))
}

pub(crate) fn cells(cells: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(cells).join(" | ")
}

/// Breaks a paragraph into lines as long as the template's.
pub(crate) fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < 120 => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
