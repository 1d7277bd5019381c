//! Finds the length of a text in Morse code, with a fixed table of 40 characters.

use super::HashMap;
use crate::text::Text;

const CHARACTERS: &str = "abcdefghijklmnopqrstuvwxyz0123456789.,?/";
const CODES: &str = "\
    .- -... -.-. -.. . ..-. --. .... .. .--- -.- .-.. -- -. --- .--. --.- .-. ... - ..- ...- .-- \
    -..- -.-- --.. ----- .---- ..--- ...-- ....- ..... -.... --... ---.. ----. .-.-.- --..-- \
    ..--.. -..-.";

pub(crate) fn input(text: &Text) -> Vec<String> {
    let text = text.sample(2_000_000).to_lowercase();
    Vec::from_iter(text.lines().map(|line| line.replace(' ', "")))
        .chunks(1000)
        .map(<[String]>::concat)
        .collect()
}

/// Each message gets a table of its own, so that one lucky seed does not decide a run.
#[inline(never)]
pub(crate) fn run(messages: &[String]) -> u64 {
    let mut length = 0;
    for message in messages {
        let morse: HashMap<char, &str> = CHARACTERS.chars().zip(CODES.split(' ')).collect();
        for character in message.chars() {
            if let Some(code) = morse.get(&character) {
                length += code.len() as u64 + 1;
            }
        }
    }
    length
}
