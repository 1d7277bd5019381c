//! Raw results, from which the published tables and plots are made.

use std::path::Path;
use std::process::Command;

/// The lines of a CSV file under `docs/results`.
pub(crate) struct Results {
    name: &'static str,
    /// What the command needs besides the benchmark's name.
    flags: String,
    lines: Vec<String>,
}

impl Results {
    pub(crate) fn new(name: &'static str, header: &str) -> Self {
        Self { name, flags: String::new(), lines: vec![header.into()] }
    }

    pub(crate) fn with_feature(self, feature: &str) -> Self {
        Self { flags: format!(" --features {feature}"), ..self }
    }

    pub(crate) fn add(&mut self, line: String) {
        self.lines.push(line);
    }

    /// Records how the results came about, above the header.
    pub(crate) fn note(&mut self, key: &str, value: &str) {
        self.lines.insert(0, format!("# {key}: {value}"));
    }

    /// With `--save` among the arguments, writes the file.
    pub(crate) fn finish(&self) {
        if super::arguments().iter().any(|argument| argument == "--save") {
            let file = Path::new("docs/results").join(self.name).with_extension("csv");
            self.write(&super::root().join(&file)).expect("a writable tree");
            eprintln!("saved {}", file.display());
        }
    }

    /// Writes the lines to `path`, headed by the command and the machine.
    pub(crate) fn write(&self, path: &Path) -> std::io::Result<()> {
        let cpuinfo = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let field = |name| {
            let line = cpuinfo.lines().find(|line| line.split('\t').next() == Some(name));
            line.and_then(|line| line.split(": ").nth(1)).unwrap_or("unknown")
        };
        let rustc = Command::new("rustc").arg("-V").output().expect("rustc runs").stdout;
        let text = format!(
            "# command: cargo bench {}--bench {}{} -- {}\n# cpu: {}, family {}, model {}\n# compiler: {}{}\n",
            if super::is_lto() { "--profile lto " } else { "" },
            env!("CARGO_CRATE_NAME"),
            self.flags,
            super::arguments().join(" "),
            field("model name"),
            field("cpu family"),
            field("model"),
            String::from_utf8_lossy(&rustc),
            self.lines.join("\n"),
        );
        std::fs::write(path, text)
    }
}
