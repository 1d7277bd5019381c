//! Tables in Markdown.

/// Joins a header and rows whose cells are separated by ` | `.
pub(crate) fn table(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = "--:|".repeat(header.matches('|').count());
    let rows = Vec::from_iter(rows.into_iter().map(|row| format!("| {row} |")));
    format!("| {header} |\n|---|{rule}\n{}", rows.join("\n"))
}

pub(crate) fn cells(cells: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(cells).join(" | ")
}
