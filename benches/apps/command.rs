//! Runs other programs, and turns their failures into messages.

use std::process::Command;

use crate::Result;

/// Runs `command` to its end, and returns its stdout and its stderr.
pub(crate) fn output(command: &mut Command) -> Result<(String, String)> {
    let program = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("cannot start {program}: {error}"))?;
    let [out, err] =
        [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into());
    if output.status.success() {
        Ok((out, err))
    } else {
        Err(format!("{command:?} failed with {}\n{err}", output.status))
    }
}
