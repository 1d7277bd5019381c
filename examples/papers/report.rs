//! Markdown tables on standard output.

use std::fmt::Display;
use std::io::Write;

pub(crate) type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Like `println!`, but a closed pipe is an error rather than a panic.
pub(crate) fn line(text: impl Display) -> Result {
    Ok(writeln!(std::io::stdout(), "{text}")?)
}

/// Prints a table whose header and rows have their cells separated by `|`.
pub(crate) fn table(header: &str, rows: &[String]) -> Result {
    let rows = std::iter::once(header).chain(rows.iter().map(String::as_str));
    let cells: Vec<Vec<&str>> = rows.map(|row| row.split('|').collect()).collect();
    let width = |column: usize| cells.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..cells[0].len()).filter_map(width).collect();
    for (number, row) in cells.iter().enumerate() {
        let padded = row.iter().zip(&widths).map(|(cell, width)| format!("| {cell:width$} "));
        line(padded.collect::<String>() + "|")?;
        if number == 0 {
            line(
                widths.iter().map(|width| format!("|-{:-<width$}-", "")).collect::<String>() + "|",
            )?;
        }
    }
    line("")
}
