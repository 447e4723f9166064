//! Django migrations that fork: two with one parent, and none that joins them again. Django then
//! refuses to migrate.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::subject::Files;
use super::{Finding, Problem};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::Repo;

/// An app's label and the name of one of its migrations.
type Reference = (String, String);

struct Migration {
    dependencies: Vec<Reference>,
    /// Those that it squashes.
    replaces: Vec<Reference>,
    line: usize,
}

pub fn find(repo: &Repo, files: &Files) -> Result<Vec<Finding>> {
    let files = files.only(|path| {
        path.as_bytes().ends_with(b".py") && path.names().nth_back(1) == Some(b"migrations")
    });
    let mut apps = BTreeMap::<RepoPath, Vec<_>>::new();
    for (path, migration) in files.scan(repo, |_, text| parse(&text.to_str_lossy()))? {
        apps.entry(path.folder())
            .or_default()
            .push((path, migration));
    }
    Ok(apps
        .iter()
        .flat_map(|(folder, migrations)| forks(folder, migrations))
        .collect())
}

fn parse(text: &str) -> Option<Migration> {
    let class = text.find("class Migration(")?;
    let list = |name: &str| {
        let start = class + text[class..].find(&format!(" {name} ="))?;
        let body = text[start..]
            .split(']')
            .next()?
            .lines()
            .filter_map(|line| line.split('#').next())
            .collect::<String>();
        let pairs = body.split('(').filter_map(|tuple| {
            let mut strings = tuple
                .split(['"', '\''])
                .skip(1)
                .step_by(2)
                .map(str::to_owned);
            strings.next().zip(strings.next())
        });
        Some((pairs.collect(), text[..start].matches('\n').count() + 1))
    };
    let (dependencies, line) = list("dependencies").unwrap_or((Vec::new(), 1));
    Some(Migration {
        dependencies,
        replaces: list("replaces").unwrap_or_default().0,
        line,
    })
}

fn forks(folder: &RepoPath, migrations: &[(&RepoPath, Migration)]) -> Vec<Finding> {
    let name_of = |path: &RepoPath| {
        path.file_name()
            .to_str_lossy()
            .trim_end_matches(".py")
            .to_owned()
    };
    let names: BTreeSet<String> = migrations.iter().map(|(path, _)| name_of(path)).collect();
    // An app's label is its folder's name, unless it says otherwise: then it is the one most used.
    let mut uses = BTreeMap::<&str, usize>::new();
    for (label, _) in migrations
        .iter()
        .flat_map(|(_, migration)| &migration.dependencies)
        .filter(|(_, name)| names.contains(name))
    {
        *uses.entry(label).or_default() += 1;
    }
    let Some((own, _)) = uses
        .into_iter()
        .max_by_key(|&(label, count)| (label.as_bytes() == folder.folder().file_name(), count))
    else {
        return Vec::new();
    };

    let squashed_into: BTreeMap<&str, String> = migrations
        .iter()
        .flat_map(|(path, migration)| {
            migration
                .replaces
                .iter()
                .map(|(_, name)| (name.as_str(), name_of(path)))
        })
        .collect();
    let current = migrations
        .iter()
        .filter(|(path, _)| !squashed_into.contains_key(name_of(path).as_str()));
    let parents = current
        .clone()
        .flat_map(|(_, migration)| &migration.dependencies)
        .filter(|(label, _)| label == own);
    let parents: BTreeSet<&String> = parents
        .map(|(_, name)| squashed_into.get(name.as_str()).unwrap_or(name))
        .collect();
    let mut last = current.filter(|(path, _)| !parents.contains(&name_of(path)));
    let Some((first, _)) = last.next() else {
        return Vec::new();
    };
    last.map(|(path, migration)| Finding {
        path: (*path).clone(),
        line: migration.line,
        problem: Problem::MigrationFork {
            other: name_of(first),
        },
    })
    .collect()
}
