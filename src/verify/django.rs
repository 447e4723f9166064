//! Finds Django migrations that fork.
//!
//! Each migration names the ones that it depends on. If two branches each add a migration after
//! `0004`, git merges them without a conflict, but the app now has two latest migrations. Django
//! refuses to migrate until one depends on the other, or a third depends on both.

use std::collections::{BTreeMap, BTreeSet};

use bstr::ByteSlice;

use super::files::FileList;
use super::{Finding, Problem, SearchResult};
use crate::error::Result;
use crate::path::RepoPath;
use crate::repo::Repo;

/// What one migration file says about its place among the others.
struct Migration {
    path: RepoPath,
    /// The file name without `.py`, by which other migrations refer to it.
    name: String,
    dependencies: Vec<MigrationName>,
    /// The older migrations that were squashed into this one.
    replaces: Vec<MigrationName>,
    /// The line of `dependencies = [`, counted from 1.
    line: usize,
}

/// How one migration refers to another: `("shop", "0004_add_price")`.
struct MigrationName {
    app_label: String,
    name: String,
}

pub fn find(repo: &Repo, files: &FileList) -> Result<SearchResult> {
    let files = files.only(is_migration_file);
    let scan = files.scan(repo, |path, text| parse(path, &text.to_str_lossy()))?;
    let mut by_folder = BTreeMap::<RepoPath, Vec<Migration>>::new();
    for (path, migration) in scan.found {
        by_folder.entry(path.folder()).or_default().push(migration);
    }
    let findings = by_folder
        .iter()
        .flat_map(|(folder, migrations)| forks_in(folder, migrations));
    Ok(SearchResult {
        findings: findings.collect(),
        unread: scan.unread.into_iter().collect(),
    })
}

fn is_migration_file(path: &RepoPath) -> bool {
    path.as_bytes().ends_with(b".py") && path.names().nth_back(1) == Some(b"migrations")
}

/// `None` if the file defines no migration, as with `__init__.py`.
fn parse(path: &RepoPath, text: &str) -> Option<Migration> {
    let class_start = text.find("class Migration(")?;
    let dependencies = find_assignment(text, class_start, "dependencies");
    let replaces = find_assignment(text, class_start, "replaces");
    let file_name = path.file_name().to_str_lossy();
    Some(Migration {
        path: path.clone(),
        name: file_name.trim_end_matches(".py").to_owned(),
        dependencies: dependencies.map_or(Vec::new(), |start| parse_list(&text[start..])),
        replaces: replaces.map_or(Vec::new(), |start| parse_list(&text[start..])),
        line: dependencies.map_or(1, |start| text[..start].matches('\n').count() + 1),
    })
}

/// The offset in `text` of the first assignment to `attribute` after the offset `from`.
fn find_assignment(text: &str, from: usize, attribute: &str) -> Option<usize> {
    Some(from + text[from..].find(&format!(" {attribute} ="))?)
}

/// Reads the `("app", "name")` pairs in `text`, up to the `]` that ends the list.
fn parse_list(text: &str) -> Vec<MigrationName> {
    let list = text.split_once(']').map_or(text, |(list, _)| list);
    let without_comments: String = list
        .lines()
        .filter_map(|line| line.split('#').next())
        .collect();
    without_comments.split('(').filter_map(parse_pair).collect()
}

fn parse_pair(tuple: &str) -> Option<MigrationName> {
    // Every second piece lies between quotes.
    let mut strings = tuple.split(['"', '\'']).skip(1).step_by(2);
    Some(MigrationName {
        app_label: strings.next()?.to_owned(),
        name: strings.next()?.to_owned(),
    })
}

/// If the app has several latest migrations, reports all but the first.
fn forks_in(folder: &RepoPath, migrations: &[Migration]) -> Vec<Finding> {
    let Some(label) = app_label(folder, migrations) else {
        return Vec::new();
    };
    let latest = latest_migrations(label, migrations);
    let Some((first, others)) = latest.split_first() else {
        return Vec::new();
    };
    let findings = others.iter().map(|migration| Finding {
        path: migration.path.clone(),
        line: migration.line,
        problem: Problem::MigrationFork {
            other: first.name.clone(),
        },
    });
    findings.collect()
}

/// The label by which the migrations in `folder` refer to each other; `None` if they never do.
///
/// That is usually the name of the app's folder. An app can set another label in its configuration,
/// which is not read here, so the label that is used most often is taken then.
fn app_label<'a>(folder: &RepoPath, migrations: &'a [Migration]) -> Option<&'a str> {
    let own_names: BTreeSet<&String> = migrations.iter().map(|own| &own.name).collect();
    let mut uses = BTreeMap::<&str, usize>::new();
    for dependency in migrations.iter().flat_map(|own| &own.dependencies) {
        if own_names.contains(&dependency.name) {
            *uses.entry(&dependency.app_label).or_default() += 1;
        }
    }
    let app_folder = folder.folder();
    uses.into_iter()
        .max_by_key(|&(label, count)| (label.as_bytes() == app_folder.file_name(), count))
        .map(|(label, _)| label)
}

/// The migrations that no other migration of the app depends on. A squashed migration counts as the
/// one that replaces it.
fn latest_migrations<'a>(app_label: &str, migrations: &'a [Migration]) -> Vec<&'a Migration> {
    let mut replaced_by = BTreeMap::new();
    for migration in migrations {
        for replaced in &migration.replaces {
            replaced_by.insert(&replaced.name, &migration.name);
        }
    }
    let mut current: Vec<&Migration> = migrations
        .iter()
        .filter(|migration| !replaced_by.contains_key(&migration.name))
        .collect();
    let depended_on: BTreeSet<&String> = current
        .iter()
        .flat_map(|&migration| &migration.dependencies)
        .filter(|dependency| dependency.app_label == app_label)
        .map(|dependency| &dependency.name)
        .map(|name| replaced_by.get(name).copied().unwrap_or(name))
        .collect();
    current.retain(|migration| !depended_on.contains(&migration.name));
    current
}
