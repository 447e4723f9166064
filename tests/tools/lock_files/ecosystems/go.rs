use serde_json::json;

use super::{
    Clash, Dependency, Ecosystem, Files, Release, SETBACK, Tool, archive, files, releases_of,
};
use crate::support::Repo;

pub const GO: Tool = Tool {
    ecosystem: &Go,
    installed_in: "python",
    environment: &[
        ("GOSUMDB", "off"),
        ("GOTOOLCHAIN", "local"),
        ("GOFLAGS", "-modcacherw"),
    ],
    lock_file: "go.sum",
    lock: "go mod tidy",
    // The manifest has named the version already.
    update: "go list -m own.test/NAME",
    frozen: "go build -mod=readonly ./... && go mod verify",
    settles_offline: true,
    on_downgrade: SETBACK,
};

struct Go;

fn go_mod(name: &str, dependencies: &[Dependency]) -> String {
    let lines: String = dependencies
        .iter()
        .map(|dependency| format!("\town.test/{} v{}\n", dependency.name, dependency.version))
        .collect();
    format!("module own.test/{name}\n\ngo 1.21\n\nrequire (\n{lines})\n")
}

fn source(name: &str, dependencies: &[Dependency]) -> String {
    let imports: String = dependencies
        .iter()
        .map(|dependency| format!("import _ \"own.test/{}\"\n", dependency.name))
        .collect();
    format!("package {name}\n\n{imports}")
}

impl Ecosystem for Go {
    fn manifest(&self) -> &'static str {
        "go.mod"
    }

    fn environment(&self, url: &str, home: &str) -> Vec<(&'static str, String)> {
        vec![
            ("GOPROXY", url.to_owned()),
            ("GOPATH", format!("{home}/go")),
        ]
    }

    fn pack(
        &self,
        registry: &Repo,
        Release {
            name,
            version,
            needs,
        }: &Release,
    ) {
        let (place, manifest) = (
            format!("own.test/{name}/@v/v{version}"),
            go_mod(name, needs.as_slice()),
        );
        registry.write(format!("{place}.mod"), &manifest);
        registry.write(
            format!("{place}.info"),
            json!({"Version": format!("v{version}")}).to_string(),
        );
        let contents = [
            ("go.mod", manifest),
            ("lib.go", source(name, needs.as_slice())),
        ];
        let contents =
            contents.map(|(file, text)| (format!("own.test/{name}@v{version}/{file}"), text));
        archive(registry, &format!("{place}.zip"), true, &contents);
    }

    fn index(&self, registry: &Repo, _: &str, releases: &[Release]) {
        for Release { name, .. } in releases {
            let list: String = releases_of(name, releases)
                .map(|release| format!("v{}\n", release.version))
                .collect();
            registry.write(format!("own.test/{name}/@v/list"), list);
        }
    }

    /// go.mod lists indirect dependencies too, here without the comment that `go mod tidy` adds.
    fn project(&self, _: &str, dependencies: &[Dependency], releases: &[Release]) -> Files {
        let mut required = dependencies.to_vec();
        for need in dependencies
            .iter()
            .filter_map(|dependency| releases_of(dependency.name, releases).next()?.needs)
        {
            if required
                .iter()
                .all(|dependency| dependency.name != need.name)
            {
                required.push(need);
            }
        }
        files([
            ("go.mod", go_mod("cart", &required)),
            ("cart.go", source("cart", dependencies)),
        ])
    }

    fn clash(&self) -> Clash {
        Clash::GivesTheHigher
    }
}
