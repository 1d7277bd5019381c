//! Reads a word list as people save them.

use std::path::Path;
use std::{fs, io};

/// Returns the lines of a text file, without their endings and without the empty ones.
///
/// The file is UTF-8, or UTF-16 with a byte-order mark. Lines end in LF, CR LF or CR.
pub(crate) fn read_lines(path: impl AsRef<Path>) -> io::Result<Vec<String>> {
    let path = path.as_ref();
    let named = |kind, cause: String| io::Error::new(kind, format!("{}: {cause}", path.display()));
    let bytes = fs::read(path).map_err(|error| named(error.kind(), error.to_string()))?;
    let text = decode(bytes).map_err(|cause| {
        named(io::ErrorKind::InvalidData, format!("{cause}; save the file as UTF-8"))
    })?;
    let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
    Ok(lines.filter(|line| !line.is_empty()).map(String::from).collect())
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let text = match bytes[..] {
        [0xff, 0xfe, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let line = line_after(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            format!("line {line} is not UTF-8")
        })?,
    };
    // UTF-32, and UTF-16 without a mark, decode without complaint into text full of NULs.
    match text.find('\0') {
        Some(at) => Err(format!("line {} holds a NUL byte", line_after(&text.as_bytes()[..at]))),
        None => Ok(text),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<_, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| "the UTF-16 text is damaged".into())
}

fn line_after(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}
