//! Folders of source text. Cargo rebuilds whatever is touched, so only changes are written.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::catalog::Edit;

/// Names `path` in an error.
pub(crate) fn at<T>(path: &Path, result: std::io::Result<T>) -> Result<T> {
    result.map_err(|error| format!("{}: {error}", path.display()))
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    at(path, fs::read(path))
}

/// Makes `path` hold `bytes`.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    if fs::read(path).is_ok_and(|present| present == bytes.as_ref()) {
        return Ok(());
    }
    at(path, fs::create_dir_all(path.parent().expect("a file in a folder")))?;
    at(path, fs::write(path, bytes))
}

/// The text files under a folder, by their paths within it.
pub(crate) struct Sources(BTreeMap<PathBuf, String>);

impl Sources {
    pub(crate) fn read(root: &Path) -> Result<Self> {
        let (mut files, mut folders) = (BTreeMap::new(), vec![PathBuf::new()]);
        while let Some(folder) = folders.pop() {
            for entry in at(root, fs::read_dir(root.join(&folder)))? {
                let entry = at(root, entry)?;
                let path = folder.join(entry.file_name());
                if entry.path().is_dir() {
                    folders.extend((entry.file_name() != "target").then_some(path));
                } else if let Ok(text) = String::from_utf8(read(&entry.path())?) {
                    files.insert(path, text);
                }
            }
        }
        Ok(Self(files))
    }

    /// Replaces each `old` under `path`. It is an error if there is none.
    pub(crate) fn replace(&mut self, path: &str, old: &str, new: &str) -> Result<()> {
        let mut found = false;
        for (_, text) in self.0.iter_mut().filter(|(file, _)| file.starts_with(path)) {
            found |= text.contains(old);
            *text = text.replace(old, new);
        }
        found.then_some(()).ok_or_else(|| format!("an edit finds no {old:?} in {path:?}"))
    }

    pub(crate) fn apply(&mut self, edits: &[Edit]) -> Result<()> {
        edits.iter().try_for_each(|edit| self.replace(edit.path, edit.old, edit.new))
    }

    pub(crate) fn append(&mut self, file: &str, text: &str) {
        self.0.entry(file.into()).or_default().push_str(text);
    }

    pub(crate) fn write(&self, root: &Path) -> Result<()> {
        self.0.iter().try_for_each(|(file, text)| write(&root.join(file), text))
    }
}
