use serde_json::{Map, Value, json};

use super::{Dependency, Ecosystem, Files, Release, Tool, files};
use crate::support::Repo;

pub const COMPOSER: Tool = Tool {
    ecosystem: &Php,
    installed_in: "",
    environment: &[
        ("COMPOSER_ALLOW_SUPERUSER", "1"),
        ("COMPOSER_NO_INTERACTION", "1"),
    ],
    lock_file: "composer.lock",
    lock: "if [ -f composer.lock ]; then only=own/nothing; fi; composer update $only --no-install --no-scripts --no-audit",
    update: "composer update own/NAME --no-install --no-scripts --no-audit",
    frozen: "composer validate --check-lock --no-check-publish && composer install --no-scripts",
    settles_offline: false,
    // Composer is told to move no pin, so it is the one to object.
    on_downgrade: "is fixed to 1.60.1",
};

struct Php;

fn requirements(dependencies: &[Dependency]) -> Map<String, Value> {
    dependencies
        .iter()
        .map(|dependency| {
            (
                format!("own/{}", dependency.name),
                dependency.range("", "^1.0").into(),
            )
        })
        .collect()
}

impl Ecosystem for Php {
    fn manifest(&self) -> &'static str {
        "composer.json"
    }

    fn environment(&self, _: &str, home: &str) -> Vec<(&'static str, String)> {
        vec![("COMPOSER_HOME", format!("{home}/composer"))]
    }

    /// A metapackage has no files.
    fn pack(&self, _: &Repo, _: &Release) {}

    fn index(&self, registry: &Repo, _: &str, releases: &[Release]) {
        let mut index = json!({});
        for Release {
            name,
            version,
            needs,
        } in releases
        {
            let name = format!("own/{name}");
            index["packages"][&name][version] = json!({
                "name": name,
                "version": version,
                "type": "metapackage",
                "require": requirements(needs.as_slice()),
            });
        }
        registry.write("packages.json", index.to_string());
    }

    /// Dependencies past the third are for development, so that both of the lock file's lists are in use.
    fn project(&self, url: &str, dependencies: &[Dependency], _: &[Release]) -> Files {
        let (normal, development) = dependencies.split_at(dependencies.len().min(3));
        let manifest = json!({
            "repositories": [{"type": "composer", "url": url}, {"packagist.org": false}],
            "config": {"secure-http": false},
            "require": requirements(normal),
            "require-dev": requirements(development),
            "scripts": {"pre-update-cmd": "touch script-ran", "post-update-cmd": "touch script-ran"},
        });
        files([("composer.json", format!("{manifest:#}\n"))])
    }
}
