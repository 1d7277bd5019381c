//! The words on the command line, which choose what runs.

/// Words of one kind add up, and a kind that is not named runs in full.
pub(crate) struct Filter(Vec<String>);

impl Filter {
    /// The arguments, without `--save`, which is for [`Results`](super::results::Results).
    pub(crate) fn from_arguments() -> Self {
        Self(super::arguments().into_iter().filter(|word| word != "--save").collect())
    }

    /// How many runs to take the median of: three, or one with `--once`, which this removes.
    pub(crate) fn take_runs(&mut self) -> usize {
        if self.take_flag("--once") { 1 } else { 3 }
    }

    /// The arguments of a benchmark that takes nothing but the words of `kinds`.
    pub(crate) fn of(kinds: &[&[&str]], usage: &str) -> Self {
        Self::from_arguments().among(kinds, usage)
    }

    /// As [`checked`](Self::checked), where the known words are those of `kinds`.
    pub(crate) fn among(self, kinds: &[&[&str]], usage: &str) -> Self {
        self.checked(|word| kinds.iter().any(|kind| kind.contains(&word)), usage)
    }

    /// Removes `flag`, and tells whether it was there.
    pub(crate) fn take_flag(&mut self, flag: &str) -> bool {
        self.0.extract_if(.., |word| word == flag).count() > 0
    }

    /// Removes the words that start with `prefix`, and returns the rest of the last.
    pub(crate) fn take_value(&mut self, prefix: &str) -> Option<String> {
        let word = self.0.extract_if(.., |word| word.starts_with(prefix)).last()?;
        Some(word[prefix.len()..].into())
    }

    /// Prints the usage and exits, if it is asked for or a word is not `known`.
    pub(crate) fn checked(mut self, known: impl Fn(&str) -> bool, usage: &str) -> Self {
        if self.take_flag("--help") || self.take_flag("-h") {
            println!("{usage}");
            std::process::exit(0);
        }
        if let Some(word) = self.0.iter().find(|word| !known(word)) {
            eprintln!("unknown word `{word}`\n\n{usage}");
            std::process::exit(1);
        }
        self
    }

    pub(crate) fn words(&self) -> &[String] {
        &self.0
    }

    pub(crate) fn names(&self, word: &str) -> bool {
        self.0.iter().any(|named| named == word)
    }

    /// Those of `kind` that are named, or all if none is.
    pub(crate) fn pick(&self, kind: &[&'static str]) -> Vec<&'static str> {
        self.pick_by(kind, |&word| word)
    }

    /// As [`pick`](Self::pick), for items that each have a `word`.
    pub(crate) fn pick_by<T: Clone, W: AsRef<str>>(
        &self,
        kind: &[T],
        word: impl Fn(&T) -> W,
    ) -> Vec<T> {
        let named =
            Vec::from_iter(kind.iter().filter(|item| self.names(word(item).as_ref())).cloned());
        if named.is_empty() { kind.to_vec() } else { named }
    }
}
