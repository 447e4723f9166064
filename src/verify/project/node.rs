//! The usual commands of a Node.js project: a script from `package.json`, or else the project's own
//! copy of `tsc` or `eslint`.

use serde_json::Value;

use super::{BuildEcosystem, ProjectRoot};
use crate::policy::CheckKind;

pub const NODE: BuildEcosystem = BuildEcosystem {
    name: "Node.js",
    file_names: &["package.json"],
    file_endings: &[],
    command,
};

/// Each package manager with its lock file. If a project has several lock files, the first counts.
const MANAGERS: [(&str, &str); 5] = [
    ("pnpm", "pnpm-lock.yaml"),
    ("yarn", "yarn.lock"),
    ("bun", "bun.lock"),
    ("bun", "bun.lockb"),
    ("npm", "package-lock.json"),
];

/// `npm init` writes a test script that only prints this and fails.
const PLACEHOLDER_SCRIPT: &str = "no test specified";

impl ProjectRoot<'_> {
    /// The command that runs the project's own copy of a Node.js tool, if it has one. `npx` is not
    /// used, because it would download a tool that is missing.
    pub fn node_tool(&self, name: &str) -> Option<String> {
        // With Yarn's Plug'n'Play there is no `node_modules` folder.
        if self.has_any(&[".pnp.cjs", ".pnp.js"]) {
            return Some(format!("yarn {name}"));
        }
        let program = format!("node_modules/.bin/{name}");
        self.has(&program).then_some(program)
    }
}

fn command(project: &ProjectRoot, kind: CheckKind) -> Option<String> {
    let manifest = read_manifest(project);
    if let Some(script) = script_for(&manifest, kind) {
        let manager = package_manager(project, &manifest);
        return Some(format!("{manager} run {script}"));
    }
    match kind {
        CheckKind::Typecheck if project.has("tsconfig.json") => {
            let tsc = project.node_tool("tsc")?;
            Some(format!("{tsc} {}", tsc_option(project)))
        }
        CheckKind::Lint => Some(project.node_tool("eslint")? + " ."),
        _ => None,
    }
}

/// `Value::Null` if `package.json` is not valid JSON.
fn read_manifest(project: &ProjectRoot) -> Value {
    let text = project.read("package.json");
    let without_byte_order_mark = text.trim_start_matches('\u{feff}');
    serde_json::from_str(without_byte_order_mark).unwrap_or_default()
}

fn script_for(manifest: &Value, kind: CheckKind) -> Option<&'static str> {
    let usual_names: &[&str] = match kind {
        CheckKind::Typecheck => &["typecheck", "type-check", "check-types", "tsc"],
        CheckKind::Lint => &["lint"],
        CheckKind::Build => &["build"],
        CheckKind::Test => &["test"],
    };
    usual_names.iter().copied().find(|name| {
        let script = manifest["scripts"][name].as_str();
        script.is_some_and(|script| !script.contains(PLACEHOLDER_SCRIPT))
    })
}

/// The one that `packageManager` names, or else the one whose lock file is there, or else npm.
fn package_manager(project: &ProjectRoot, manifest: &Value) -> &'static str {
    let declared = manifest["packageManager"].as_str().unwrap_or_default();
    let by_name = MANAGERS.iter().find(|(name, _)| declared.starts_with(name));
    by_name
        .or_else(|| MANAGERS.iter().find(|(_, lock)| project.has(lock)))
        .map_or("npm", |(name, _)| name)
}

/// If `tsconfig.json` only refers to other projects, `tsc` checks nothing without `--build`.
fn tsc_option(project: &ProjectRoot) -> &'static str {
    // The file may have comments, so it is searched and not parsed as JSON.
    let settings: String = project.read("tsconfig.json").split_whitespace().collect();
    let has_no_files = settings.contains("\"files\":[]") && !settings.contains("\"include\":[\"");
    let has_references = settings.contains("\"references\":");
    if has_no_files && has_references {
        "--build"
    } else {
        "--noEmit"
    }
}
