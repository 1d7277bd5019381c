//! The temporary folder, in which each workload is built twice.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::catalog::App;
use crate::command::output;
use crate::files::{self, Sources, at};
use crate::support::root;

/// Holds a project for each crate and side, one `target` for them all, and the programs in `bin`.
pub(crate) struct Workshop {
    folder: PathBuf,
    koel: PathBuf,
    /// A second run, perhaps of another checkout, would replace the programs under this one.
    _lock: File,
}

impl Workshop {
    /// Opens the folder, to build against the checkout at `koel`.
    pub(crate) fn open(koel: &Path) -> Result<Self> {
        let koel = at(koel, koel.canonicalize())?;
        let manifest = fs::read_to_string(koel.join("Cargo.toml")).unwrap_or_default();
        if !manifest.lines().any(|line| line == "name = \"koel\"") {
            return Err(format!("{} is not a checkout of koel", koel.display()));
        }
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("apps");
        at(&folder, fs::create_dir_all(folder.join("bin")))?;
        let lock = at(&folder, File::create(folder.join("lock")))?;
        lock.try_lock().map_err(|_| format!("another run is using {}", folder.display()))?;

        let mut shims = Sources::read(&root().join("compat"))?;
        shims.replace("", "path = \"../..\"", &format!("path = {koel:?}"))?;
        shims.write(&folder.join("compat"))?;
        Ok(Self { folder, koel, _lock: lock })
    }

    /// Where the programs are left.
    pub(crate) fn bin(&self) -> PathBuf {
        self.folder.join("bin")
    }

    /// Builds the workload on the crate as published, and returns the program.
    pub(crate) fn published(&self, app: &App) -> Result<PathBuf> {
        let pin = app.hashbrown.map(|version| dependency("hashbrown", version, &[]));
        self.build(&self.project(app, "published", &pin.unwrap_or_default())?)
    }

    /// Builds the workload on koel, and returns the program. This comes after `published`.
    pub(crate) fn on_koel(&self, app: &App) -> Result<PathBuf> {
        let mut patch = String::from("[patch.crates-io]\n");
        if let Some((series, _)) = app.hashbrown.and_then(|version| version.rsplit_once('.')) {
            patch += &format!("hashbrown.path = '../compat/hashbrown-{series}'\n");
        }
        if !app.edits.is_empty() {
            let mut sources = Sources::read(&self.registry_copy(app)?)?;
            sources.apply(app.edits)?;
            sources
                .append("Cargo.toml", &format!("\n[dependencies.koel]\npath = {:?}\n", self.koel));
            sources.write(&self.folder.join("edited").join(app.name))?;
            patch += &format!("{0}.path = '../edited/{0}'\n", app.name);
        }
        let project = self.project(app, "koel", &patch)?;

        // Cargo ignores a patch that does not fit. Macros run in the compiler, so they may differ.
        let tree = self.cargo(&project, "tree --prefix none --edges normal,no-proc-macro")?;
        let real = |line: &str| line.starts_with("hashbrown ") && !line.contains("compat");
        if tree.lines().any(real) || !tree.lines().any(|line| line.starts_with("koel ")) {
            return Err(format!("the patch has not put {} on koel:\n{tree}", app.name));
        }
        self.build(&project)
    }

    /// Writes a project whose manifest ends with `rest`, and returns its name.
    fn project(&self, app: &App, side: &str, rest: &str) -> Result<String> {
        let name = format!("{}-{side}", app.name);
        let mut manifest = format!(
            "package = {{ name = '{name}', edition = '2024' }}\nworkspace = {{}}\n[dependencies]\n"
        );
        manifest += &dependency(app.name, app.version, app.features);
        manifest.extend(app.pins.iter().map(|(name, version)| dependency(name, version, &[])));
        let folder = self.folder.join(&name);
        files::write(&folder.join("Cargo.toml"), manifest + rest)?;
        for (from, to) in [(app.name, "src/main.rs"), ("driver", "src/driver.rs")] {
            let source = root().join(format!("benches/apps/workloads/{from}.rs"));
            files::write(&folder.join(to), files::read(&source)?)?;
        }
        Ok(name)
    }

    fn build(&self, project: &str) -> Result<PathBuf> {
        self.cargo(project, "build --release")?;
        let program = self.bin().join(project);
        at(&program, fs::copy(self.folder.join("target/release").join(project), &program))?;
        Ok(program)
    }

    /// The folder in which Cargo has unpacked the crate.
    fn registry_copy(&self, app: &App) -> Result<PathBuf> {
        let command = "build --release --message-format json";
        let messages = self.cargo(&format!("{}-published", app.name), command)?;
        let manifests = messages.split("\"manifest_path\":\"").filter_map(|s| s.split('"').next());
        let mut folders = manifests.filter_map(|manifest| Path::new(manifest).parent());
        let folder = folders.find(|path| path.ends_with(format!("{}-{}", app.name, app.version)));
        folder.map(Path::to_owned).ok_or_else(|| format!("Cargo names no source for {}", app.name))
    }

    fn cargo(&self, project: &str, arguments: &str) -> Result<String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments.split(' ')).current_dir(self.folder.join(project));
        Ok(output(cargo.env("CARGO_TARGET_DIR", self.folder.join("target")))?.0)
    }
}

/// A line of a manifest, for exactly this version with only these features.
fn dependency(name: &str, version: &str, features: &[&str]) -> String {
    format!(
        "{name} = {{ version = '={version}', default-features = false, features = {features:?} }}\n"
    )
}
