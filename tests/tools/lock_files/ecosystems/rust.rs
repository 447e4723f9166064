use serde_json::json;

use super::{
    Dependency, Ecosystem, Files, Release, SETBACK, Tool, archive, files, releases_of, sha256,
};
use crate::support::Repo;

pub const CARGO: Tool = Tool {
    ecosystem: &Rust,
    installed_in: "",
    environment: &[("CARGO_NET_RETRY", "0")],
    lock_file: "Cargo.lock",
    lock: "cargo fetch",
    update: "cargo update NAME",
    frozen: "cargo fetch --locked",
    settles_offline: true,
    on_downgrade: SETBACK,
};

struct Rust;

fn manifest(name: &str, version: &str, dependencies: &[Dependency]) -> String {
    let dependencies = dependencies.iter().map(|dependency| {
        format!(
            "{} = {{ version = \"{}\", registry = \"own\" }}\n",
            dependency.name,
            dependency.range("=", "1")
        )
    });
    let dependencies: String = dependencies.collect();
    format!(
        "[package]\nname = \"{name}\"\nversion = \"{version}\"\nedition = \"2021\"\n\n[dependencies]\n{dependencies}"
    )
}

fn download(release: &Release) -> String {
    format!("files/{}/{}/download", release.name, release.version)
}

impl Ecosystem for Rust {
    fn manifest(&self) -> &'static str {
        "Cargo.toml"
    }

    fn environment(&self, url: &str, home: &str) -> Vec<(&'static str, String)> {
        vec![
            ("CARGO_REGISTRIES_OWN_INDEX", format!("sparse+{url}/")),
            ("CARGO_HOME", format!("{home}/cargo")),
        ]
    }

    fn pack(
        &self,
        registry: &Repo,
        release @ Release {
            name,
            version,
            needs,
        }: &Release,
    ) {
        let contents = [
            (
                format!("{name}-{version}/Cargo.toml"),
                manifest(name, version, needs.as_slice()),
            ),
            (format!("{name}-{version}/src/lib.rs"), String::new()),
        ];
        archive(registry, &download(release), false, &contents);
    }

    fn index(&self, registry: &Repo, url: &str, releases: &[Release]) {
        registry.write(
            "config.json",
            json!({"dl": format!("{url}/files")}).to_string(),
        );
        for Release { name, .. } in releases {
            let lines = releases_of(name, releases).map(|release| {
                let needs = release.needs.map(|dependency| {
                    json!({
                        "name": dependency.name,
                        "req": dependency.range("=", "1"),
                        "features": [],
                        "optional": false,
                        "default_features": true,
                        "kind": "normal",
                    })
                });
                let checksum = sha256(&registry.bytes(download(release)));
                json!({
                    "name": name,
                    "vers": release.version,
                    "deps": needs.as_slice(),
                    "cksum": checksum,
                    "features": {},
                })
                .to_string()
                    + "\n"
            });
            let folder = match name.len() {
                3 => format!("3/{}", &name[..1]),
                _ => format!("{}/{}", &name[..2], &name[2..4]),
            };
            registry.write(format!("{folder}/{name}"), lines.collect::<String>());
        }
    }

    fn project(&self, _: &str, dependencies: &[Dependency], _: &[Release]) -> Files {
        files([
            ("Cargo.toml", manifest("cart", "0.1.0", dependencies)),
            ("src/lib.rs", String::new()),
        ])
    }

    fn workspace(&self, _: &str) -> Files {
        files([(
            "Cargo.toml",
            "[workspace]\nresolver = \"2\"\nmembers = [\"parts/*\"]\n".to_owned(),
        )])
    }
}
