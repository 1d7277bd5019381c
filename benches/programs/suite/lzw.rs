//! LZW compression with 16-bit codes. The dictionary starts over when it is full.

use super::HashMap;
use crate::text::Text;

pub(crate) fn input(text: &Text) -> Vec<u8> {
    text.sample(500_000).into_bytes()
}

fn compress(bytes: &[u8]) -> Vec<u16> {
    let mut dictionary: HashMap<(u16, u8), u16> = HashMap::new();
    let mut codes = Vec::new();
    let mut prefix = u16::from(bytes[0]);
    for &byte in &bytes[1..] {
        if let Some(&code) = dictionary.get(&(prefix, byte)) {
            prefix = code;
            continue;
        }
        codes.push(prefix);
        match u16::try_from(256 + dictionary.len()) {
            Ok(code) => _ = dictionary.insert((prefix, byte), code),
            Err(_) => dictionary.clear(),
        }
        prefix = byte.into();
    }
    codes.push(prefix);
    codes
}

#[inline(never)]
pub(crate) fn run(bytes: &[u8]) -> u64 {
    compress(bytes).into_iter().map(u64::from).sum()
}
