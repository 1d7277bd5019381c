//! Reads a graph from text: the two vertex counts on the first line, then one edge a line.

use std::str::FromStr;

/// A graph as every contestant receives it.
#[derive(Debug, PartialEq)]
pub(crate) struct EdgeList {
    pub(crate) left: usize,
    pub(crate) right: usize,
    pub(crate) edges: Vec<(u32, u32)>,
}

/// Numbers are separated by blanks, commas or semicolons. `#` and `%` start a comment.
pub(crate) fn parse(bytes: &[u8]) -> Result<EdgeList, String> {
    let text = decode(bytes).replace("\r\n", "\n");
    if text.starts_with("%%MatrixMarket") {
        return Err("this is a Matrix Market file; give two counts, then edges from 0".into());
    }
    let mut lines = text.split(['\n', '\r']).zip(1..).filter_map(|(line, number)| {
        let data = line.split(['#', '%']).next().unwrap_or(line);
        fields(data).next().map(|_| (data, number))
    });
    let (header, number) = lines.next().ok_or("no data: expected two vertex counts")?;
    let (left, right) = pair(header, number, "the left and right vertex counts")?;
    let edges = lines.map(|(line, number)| {
        let edge: (u32, u32) = pair(line, number, "a left and a right vertex")?;
        if edge.0 as usize >= left || edge.1 as usize >= right {
            return Err(format!(
                "line {number}: edge {edge:?} is outside the {left} left and {right} right \
                 vertices that the first line declares; vertices count from 0"
            ));
        }
        Ok(edge)
    });
    Ok(EdgeList { left, right, edges: edges.collect::<Result<_, String>>()? })
}

/// Follows a byte-order mark. Bytes that do not decode are harmless in a comment, and an error
/// anywhere else.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (units, odd_byte) = bytes.as_chunks();
        let mut units: Vec<u16> = units.iter().copied().map(unit).collect();
        units.extend(odd_byte.iter().map(|_| char::REPLACEMENT_CHARACTER as u16));
        String::from_utf16_lossy(&units)
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}

fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || c == ',' || c == ';')
        .map(|field| field.trim_matches('"'))
        .filter(|field| !field.is_empty())
}

fn pair<T: FromStr>(line: &str, number: usize, meaning: &str) -> Result<(T, T), String> {
    let mut numbers = fields(line).map(str::parse);
    match (numbers.next(), numbers.next(), numbers.next()) {
        (Some(Ok(first)), Some(Ok(second)), None) => Ok((first, second)),
        _ => {
            let found: String = line.trim().chars().take(60).collect();
            Err(format!("line {number}: expected two whole numbers, {meaning}, found {found:?}"))
        }
    }
}
