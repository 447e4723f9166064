//! A conflict in a lock file of 5 MB, in each of the formats that mergefix can settle by itself.
//! The package manager is kept off PATH, so all of the time is mergefix's own, the check of the
//! result against the manifests and against both parents included.

use std::fmt::Write as _;

use crate::workbench::{History, MERGEFIX, ROUNDS, Workbench, report};

const SIZE: usize = 5_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Base,
    Main,
    Topic,
}

struct Package {
    name: String,
    version: &'static str,
    needs: Vec<String>,
    /// As long as a SHA-512 in base 64, and as hard to compress.
    hash: String,
}

/// Each side raises one package in 50 and adds one in 100, at the same places as the other.
fn packages(count: usize, branch: Branch) -> Vec<Package> {
    let mut packages = Vec::new();
    for number in 0..count {
        let name = |number: usize| format!("package-{number:05}");
        let is_raised = matches!(
            (branch, number % 50),
            (Branch::Main, 1) | (Branch::Topic, 2)
        );
        let mut needs: Vec<String> = [1, 7, 31]
            .iter()
            .map(|step| number + step)
            .filter(|&next| next < count)
            .map(name)
            .collect();
        let added = match branch {
            Branch::Main if number % 100 == 0 => Some(name(number) + "-main"),
            Branch::Topic if number % 100 == 0 => Some(name(number) + "-topic"),
            _ => None,
        };
        needs.splice(..0, added.clone());
        packages.push(package(
            name(number),
            if is_raised { "1.1.0" } else { "1.0.0" },
            needs,
        ));
        packages.extend(added.map(|name| package(name, "1.0.0", Vec::new())));
    }
    packages
}

fn package(name: String, version: &'static str, needs: Vec<String>) -> Package {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let part = |number: u8| {
        let mut hasher = DefaultHasher::new();
        (&name, version, number).hash(&mut hasher);
        format!("{:016x}", hasher.finish())
    };
    let hash = (0..6).map(part).collect::<String>()[..88].to_owned();
    Package {
        name,
        version,
        needs,
        hash,
    }
}

/// The manifest and the lock file, each with its name.
type Files = [(&'static str, String); 2];

fn npm(packages: &[Package]) -> Files {
    let root = serde_json::json!({"name": "app", "dependencies": {"package-00000": "^1.0.0"}});
    let mut lock = serde_json::json!({
        "name": "app",
        "lockfileVersion": 3,
        "requires": true,
        "packages": {"": root},
    });
    for Package {
        name,
        version,
        needs,
        hash,
    } in packages
    {
        let entry = &mut lock["packages"][format!("node_modules/{name}")];
        *entry = serde_json::json!({
            "version": version,
            "resolved": format!("https://registry.example/{name}/-/{name}-{version}.tgz"),
            "integrity": format!("sha512-{hash}"),
            "license": "MIT",
        });
        for need in needs {
            entry["dependencies"][need] = "^1.0.0".into();
        }
    }
    [
        ("package.json", format!("{root:#}\n")),
        ("package-lock.json", format!("{lock:#}\n")),
    ]
}

fn cargo(packages: &[Package]) -> Files {
    let root = "name = \"app\"\nversion = \"0.1.0\"\n";
    let mut lock =
        format!("version = 4\n\n[[package]]\n{root}dependencies = [\n \"package-00000\",\n]\n");
    for Package {
        name,
        version,
        needs,
        hash,
    } in packages
    {
        write!(lock, "\n[[package]]\nname = \"{name}\"\nversion = \"{version}\"\nsource = \"registry+https://registry.example/index\"\nchecksum = \"{}\"\n", &hash[..64]).unwrap();
        if !needs.is_empty() {
            write!(
                lock,
                "dependencies = [\n \"{}\",\n]\n",
                needs.join("\",\n \"")
            )
            .unwrap();
        }
    }
    [
        (
            "Cargo.toml",
            format!("[package]\n{root}\n[dependencies]\npackage-00000 = \"1\"\n"),
        ),
        ("Cargo.lock", lock),
    ]
}

fn go(packages: &[Package]) -> Files {
    let mut lock = String::new();
    for Package {
        name,
        version,
        hash,
        ..
    } in packages
    {
        let (files, manifest) = hash.split_at(44);
        writeln!(lock, "modules.example/{name} v{version} h1:{files}\nmodules.example/{name} v{version}/go.mod h1:{manifest}").unwrap();
    }
    [
        (
            "go.mod",
            "module app\n\nrequire modules.example/package-00000 v1.0.0\n".to_owned(),
        ),
        ("go.sum", lock),
    ]
}

pub fn run() {
    for format in [npm, cargo, go] {
        let count = SIZE * 1000 / format(&packages(1000, Branch::Base))[1].1.len() + 1;
        let [base, main, topic] = [Branch::Base, Branch::Main, Branch::Topic]
            .map(|branch| format(&packages(count, branch)));
        let owned = |files: &Files| files.clone().map(|(name, text)| (name.to_owned(), text));
        let mut history = History::default();
        history.commit("main", &[], owned(&base));
        history.commit("topic", &["main"], owned(&topic));
        history.commit("main", &[], owned(&main));
        let bench = Workbench::new(&history);
        for (name, files) in [("base", &base), ("main", &main), ("topic", &topic)] {
            bench.write(&format!(".git/{name}.txt"), &files[1].1);
        }
        for arguments in ["plan", "resolve"] {
            let times = [(); ROUNDS].map(|()| {
                bench.run("git", "reset -q --hard", 0);
                // The result of the round before must not be there for this one to reuse.
                bench.run("git", "prune", 0);
                bench.run("git", "merge -q topic", 1);
                bench.settle();
                // Git exits with the number of conflicts, or with 127 if there are more.
                let reference = bench.run(
                    "git",
                    "merge-file -p -q .git/main.txt .git/base.txt .git/topic.txt",
                    127,
                );
                (bench.run_with_only_git(MERGEFIX, arguments, 0), reference)
            });
            report(
                &format!("{arguments}, 5 MB {}", base[1].0),
                "git merge-file",
                10.0,
                &times,
            );
        }
    }
}
