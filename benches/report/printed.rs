//! Tables that a program prints in Markdown, and that `scripts/measure` saves as they are.

use std::path::Path;

use crate::data::read;

/// The lines of the first table in `text`.
fn lines(text: &str) -> Vec<&str> {
    let in_table = |line: &&str| line.starts_with('|');
    text.lines().skip_while(|line| !in_table(line)).take_while(in_table).collect()
}

pub(crate) fn table(docs: &Path, file: &str) -> Result<String, String> {
    Ok(lines(&read(&docs.join(format!("results/{file}.md")))?).join("\n"))
}

/// The table of one experiment of the example `papers`.
pub(crate) fn experiment(docs: &Path, name: &str) -> Result<String, String> {
    let text = read(&docs.join("results/schemes.md"))?;
    let (_, text) = text.split_once(&format!("`{name}`")).ok_or(format!("no results of {name}"))?;
    let mut lines = lines(text);
    // Each shape's first and last rows will do, as the plot has those between.
    if name.starts_with("moves-by") {
        let shapes = lines.chunk_by(|a, b| a.split('|').nth(1) == b.split('|').nth(1));
        lines = shapes.flat_map(|rows| [rows[0], rows[rows.len() - 1]]).collect();
        lines.dedup();
    }
    Ok(lines.join("\n"))
}
