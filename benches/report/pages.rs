//! Puts tables into pages. A *slot* is the name of a table, and then the results that it shows.

use std::path::Path;

use crate::data::Data;
use crate::{printed, tables};

/// Replaces each line `{{SLOT}}`.
pub(crate) fn fill_template(template: &str, docs: &Path) -> Result<String, String> {
    let lines = template.lines().map(|line| {
        let slot = line.strip_prefix("{{").and_then(|line| line.strip_suffix("}}"));
        Ok(slot.map_or(Ok(line.into()), |slot| render(slot, docs))? + "\n")
    });
    lines.collect()
}

/// Replaces what stands between each line `<!-- report: SLOT -->` and the next `<!-- end -->`.
pub(crate) fn fill_regions(page: &str, docs: &Path) -> Result<String, String> {
    const START: &str = "<!-- report: ";
    const END: &str = "<!-- end -->";
    let mut parts = page.split(START);
    let mut filled = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let (slot, rest) = part.split_once(" -->").ok_or("a comment is not closed")?;
        let (_, rest) = rest.split_once(END).ok_or(format!("`{slot}` has no {END}"))?;
        filled += &format!("{START}{slot} -->\n{}\n{END}{rest}", render(slot, docs)?);
    }
    Ok(filled)
}

fn render(slot: &str, docs: &Path) -> Result<String, String> {
    match slot.split_once(' ').ok_or(format!("`{slot}` names no results"))? {
        ("printed", file) => printed::table(docs, file),
        ("experiment", name) => printed::experiment(docs, name),
        (table, files) => {
            let files = files.split(' ').map(|file| Data::read(docs, file));
            Ok(tables::render(table, &files.collect::<Result<Vec<_>, _>>()?))
        }
    }
}
