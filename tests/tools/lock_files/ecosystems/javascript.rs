use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Map, Value, json};
use sha2::{Digest, Sha512};

use super::{
    Clash, Dependency, Ecosystem, Files, Release, SETBACK, Tool, archive, files, releases_of,
};
use crate::support::Repo;

pub const NPM: Tool = Tool {
    ecosystem: &JavaScript,
    installed_in: "node",
    environment: &[],
    lock_file: "package-lock.json",
    lock: "npm install --package-lock-only --ignore-scripts",
    update: "npm update NAME --package-lock-only --ignore-scripts",
    frozen: "npm ci --ignore-scripts && npm ls --all",
    settles_offline: true,
    on_downgrade: SETBACK,
};

pub const YARN_1: Tool = Tool {
    lock_file: "yarn.lock",
    lock: "yarn install --ignore-scripts",
    // `yarn upgrade` passes over the dependencies of workspace members.
    update: "sed -i '/^NAME@/,/^$/d' yarn.lock && yarn install --ignore-scripts",
    frozen: "yarn install --frozen-lockfile --ignore-scripts",
    settles_offline: false,
    ..NPM
};

pub const YARN_4: Tool = Tool {
    installed_in: "yarn-4",
    environment: &[
        ("YARN_UNSAFE_HTTP_WHITELIST", "127.0.0.1"),
        ("YARN_ENABLE_TELEMETRY", "0"),
        ("YARN_ENABLE_HARDENED_MODE", "0"),
        ("YARN_HTTP_RETRY", "0"),
    ],
    lock: "touch yarn.lock && YARN_ENABLE_IMMUTABLE_INSTALLS=0 yarn install --mode=skip-build",
    update: "yarn up --recursive NAME --mode=skip-build",
    frozen: "yarn install --immutable --mode=skip-build",
    ..YARN_1
};

pub const YARN_3: Tool = Tool {
    installed_in: "yarn-3",
    environment: &[
        ("YARN_UNSAFE_HTTP_WHITELIST", "127.0.0.1"),
        ("YARN_ENABLE_TELEMETRY", "0"),
    ],
    ..YARN_4
};

pub const YARN_2: Tool = Tool {
    installed_in: "yarn-2",
    lock: "touch yarn.lock && yarn install --skip-builds",
    // It has no command that updates within the range, so the entry is removed.
    update: "sed -i '/^\"NAME@/,/^$/d' yarn.lock && yarn install --skip-builds",
    frozen: "yarn install --immutable --skip-builds",
    ..YARN_3
};

pub const PNPM: Tool = Tool {
    lock_file: "pnpm-lock.yaml",
    lock: "pnpm install --lockfile-only --ignore-scripts --no-frozen-lockfile",
    update: "pnpm update NAME --recursive --no-save --lockfile-only --ignore-scripts",
    frozen: "pnpm install --frozen-lockfile --ignore-scripts",
    settles_offline: false,
    ..NPM
};

pub const PNPM_9: Tool = Tool {
    installed_in: "pnpm-9",
    ..PNPM
};

pub const BUN: Tool = Tool {
    lock_file: "bun.lock",
    lock: "bun install --lockfile-only --ignore-scripts",
    // `bun update` also raises the range in package.json, which is put back.
    update: "(cd parts/cart 2>/dev/null; cp package.json kept && bun update NAME --lockfile-only --ignore-scripts && mv kept package.json) && bun install --lockfile-only --ignore-scripts",
    frozen: "bun install --frozen-lockfile --ignore-scripts",
    settles_offline: false,
    ..NPM
};

struct JavaScript;

fn dependency_table(dependencies: &[Dependency]) -> Map<String, Value> {
    dependencies
        .iter()
        .map(|dependency| {
            (
                dependency.name.to_owned(),
                dependency.range("", "^1.0.0").into(),
            )
        })
        .collect()
}

fn manifest_of(release: &Release) -> Value {
    json!({
        "name": release.name,
        "version": release.version,
        "dependencies": dependency_table(release.needs.as_slice()),
    })
}

fn tarball(release: &Release) -> String {
    format!("files/{}-{}.tgz", release.name, release.version)
}

/// Its scripts leave a trace, which no test may find.
fn package_json(mut manifest: Value) -> (&'static str, String) {
    let script = "touch script-ran";
    manifest["scripts"] = json!({"preinstall": script, "postinstall": script, "prepare": script});
    ("package.json", format!("{manifest:#}\n"))
}

impl Ecosystem for JavaScript {
    fn manifest(&self) -> &'static str {
        "package.json"
    }

    fn environment(&self, url: &str, _: &str) -> Vec<(&'static str, String)> {
        let registries = [
            "npm_config_registry",
            "pnpm_config_registry",
            "YARN_NPM_REGISTRY_SERVER",
            "BUN_CONFIG_REGISTRY",
        ];
        let quiet = [
            "npm_config_update_notifier",
            "pnpm_config_update_notifier",
            "npm_config_audit",
        ];
        let registries = registries.map(|name| (name, url.to_owned())).into_iter();
        registries
            .chain(quiet.map(|name| (name, "false".to_owned())))
            .chain([("npm_config_fetch_retries", "0".to_owned())])
            .collect()
    }

    fn pack(&self, registry: &Repo, release: &Release) {
        let contents = files([("package/package.json", manifest_of(release).to_string())]);
        archive(registry, &tarball(release), false, &contents);
    }

    fn index(&self, registry: &Repo, url: &str, releases: &[Release]) {
        for Release { name, version, .. } in releases {
            let mut document = json!({"name": name, "dist-tags": {"latest": version}});
            for release in releases_of(name, releases) {
                let hash = BASE64_STANDARD.encode(Sha512::digest(registry.bytes(tarball(release))));
                let mut manifest = manifest_of(release);
                manifest["dist"] = json!({
                    "tarball": format!("{url}/{}", tarball(release)),
                    "integrity": format!("sha512-{hash}"),
                });
                document["versions"][release.version] = manifest;
                document["time"][release.version] = "2020-01-01T00:00:00.000Z".into();
            }
            registry.write(name, document.to_string());
        }
    }

    fn project(&self, url: &str, dependencies: &[Dependency], _: &[Release]) -> Files {
        let manifest = json!({"name": "cart", "version": "0.1.0", "dependencies": dependency_table(dependencies)});
        files([package_json(manifest), yarn_1_settings(url)])
    }

    fn workspace(&self, url: &str) -> Files {
        files([
            package_json(json!({"name": "shop", "private": true, "workspaces": ["parts/*"]})),
            ("pnpm-workspace.yaml", "packages:\n  - parts/*\n".to_owned()),
            yarn_1_settings(url),
        ])
    }

    fn clash(&self) -> Clash {
        Clash::GivesTwoCopies
    }
}

/// Not in the environment, where Yarn 4 would take offence at them.
fn yarn_1_settings(url: &str) -> (&'static str, String) {
    (
        ".yarnrc",
        format!("registry \"{url}\"\ndisable-self-update-check true\n"),
    )
}
