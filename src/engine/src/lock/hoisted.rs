//! A `node_modules` tree, as npm and bun lock it: a package is found by looking for its name in
//! the dependent's own folder and then upwards.
//!
//! Merging such trees by path can leave a dependent with nothing, or with the other side's version.
//! Left so, the package manager would choose afresh, or not notice. [`repaired`] gives the
//! dependent the very package that it had before the merge.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::outline::{Block, Entry};
use super::{in_parallel, npm_range};
use crate::Sides;

/// Dependency cycles among several versions could otherwise nest without end.
const LONGEST_PATH: usize = 1024;
const MOST_PASSES: usize = 8;

/// How a lock file spells places. The root is "".
#[derive(Clone, Copy)]
pub struct Paths {
    /// Where the package at the first argument keeps its own copy of the second.
    pub inside: fn(&str, &str) -> String,
    pub parent: fn(&str) -> &str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Normal,
    Development,
    Optional,
    Peer,
    OptionalPeer,
}

/// The fields of package.json that list dependencies.
pub const DEPENDENCY_FIELDS: [(&str, Kind); 4] = [
    ("dependencies", Kind::Normal),
    ("devDependencies", Kind::Development),
    ("optionalDependencies", Kind::Optional),
    ("peerDependencies", Kind::Peer),
];

#[derive(Clone, Debug)]
pub struct Need<'a> {
    pub name: Cow<'a, str>,
    pub range: Cow<'a, str>,
    pub kind: Kind,
}

/// The dependencies among the fields of a package.
pub fn needs<'a>(fields: &Block<'a>) -> Vec<Need<'a>> {
    let optional_peers = [
        fields.under("peerDependenciesMeta"),
        fields.under("optionalPeers"),
    ]
    .concat();
    let lists = DEPENDENCY_FIELDS.iter().flat_map(|&(field, kind)| {
        let optional_peers = &optional_peers;
        fields.under(field).into_iter().map(move |entry| Need {
            name: entry.key.into(),
            range: entry.value().into(),
            kind: match kind {
                Kind::Peer if optional_peers.iter().any(|peer| peer.key == entry.key) => {
                    Kind::OptionalPeer
                }
                kind => kind,
            },
        })
    });
    lists.collect()
}

#[derive(Clone, Debug)]
pub struct Node<'a> {
    /// As it stands in the file that it comes from, under the path that it has there.
    pub entry: Entry<'a>,
    pub version: &'a str,
    pub needs: Vec<Need<'a>>,
    /// A folder of the project, or a link to one: there whether or not anything needs it.
    pub is_local: bool,
}

pub struct Tree<'a> {
    pub paths: Paths,
    pub nodes: HashMap<Cow<'a, str>, Node<'a>>,
}

impl<'a> Tree<'a> {
    /// The places where the package at `from` looks for `name`, nearest first.
    fn places(&self, from: &str, name: &str) -> impl Iterator<Item = String> {
        let Paths { inside, parent } = self.paths;
        std::iter::successors(Some(from), move |at| (!at.is_empty()).then(|| parent(at)))
            .map(move |folder| inside(folder, name))
    }

    fn find(&self, from: &str, name: &str) -> Option<(&str, &Node<'a>)> {
        let (path, node) = self
            .places(from, name)
            .find_map(|place| self.nodes.get_key_value(&*place))?;
        Some((path, node))
    }

    /// The paths that `roots` lead to through the dependencies that `follows` accepts.
    pub fn reach(
        &self,
        is_root: impl Fn(&Node) -> bool,
        follows: impl Fn(Kind) -> bool,
    ) -> HashSet<&str> {
        let mut pending: Vec<(&str, &Node)> = self
            .nodes
            .iter()
            .map(|(path, node)| (&**path, node))
            .collect();
        pending.retain(|(_, node)| is_root(node));
        let mut reached: HashSet<&str> = pending.iter().map(|(path, _)| *path).collect();
        while let Some((from, node)) = pending.pop() {
            let needs = node.needs.iter().filter(|need| follows(need.kind));
            let found = needs.filter_map(|need| self.find(from, &need.name));
            pending.extend(found.filter(|(path, _)| reached.insert(path)));
        }
        reached
    }

    pub fn unneeded(&self) -> HashSet<&str> {
        let needed = self.reach(|node| node.is_local, |_| true);
        let paths = self.nodes.keys().map(|path| &**path);
        paths.filter(|path| !needed.contains(path)).collect()
    }

    /// The needs that are not plainly met, with the path of the dependent, in a fixed order.
    pub fn unmet(&self) -> Vec<(String, Need<'a>)> {
        let mut unmet = Vec::new();
        for (from, node) in &self.nodes {
            let needs = node.needs.iter().filter(|need| !self.meets(from, need));
            unmet.extend(needs.map(|need| (from.to_string(), need.clone())));
        }
        unmet.sort_by(|a, b| (&a.0, &a.1.name).cmp(&(&b.0, &b.1.name)));
        unmet
    }

    fn meets(&self, from: &str, need: &Need) -> bool {
        match self.find(from, &need.name) {
            Some((_, found)) => npm_range::allows(&need.range, found.version)
                .unwrap_or(found.is_local || found.version == need.range),
            None => need.kind == Kind::OptionalPeer,
        }
    }

    /// Mends what the merge of `parents` broke, drops what it orphaned, and describes what is still
    /// broken. What was amiss in a parent already, as by an override, is left as it is.
    fn repair(&mut self, parents: &[Tree<'a>]) -> Vec<String> {
        let mut placed = HashSet::new();
        let mut broken = Vec::new();
        for _ in 0..MOST_PASSES {
            let placed_before = placed.len();
            let mut pending = self.unmet();
            pending.reverse();
            broken.clear();
            while let Some((from, need)) = pending.pop() {
                match self.remedy(&from, &need, parents) {
                    Remedy::NotNeeded => {}
                    Remedy::Place(path, node)
                        if path.len() < LONGEST_PATH && placed.insert(path.clone()) =>
                    {
                        pending.extend(node.needs.iter().map(|need| (path.clone(), need.clone())));
                        self.nodes.insert(path.into(), node);
                    }
                    _ => broken.push((from, need)),
                }
            }
            if placed.len() == placed_before {
                break;
            }
        }
        self.drop_orphans(parents);
        broken.retain(|(from, _)| self.nodes.contains_key(&**from));
        broken
            .iter()
            .map(|(from, need)| describe(from, need))
            .collect()
    }

    fn remedy(&self, from: &str, need: &Need, parents: &[Tree<'a>]) -> Remedy<'a> {
        let is_same_need = |other: &Need| other.name == need.name && other.range == need.range;
        let dependent = self
            .nodes
            .get(from)
            .filter(|node| node.needs.iter().any(is_same_need));
        let Some(origin) = dependent
            .filter(|_| !self.meets(from, need))
            .map(|node| node.entry.key)
        else {
            return Remedy::NotNeeded;
        };
        let had: Vec<Option<(&str, &Node)>> = parents
            .iter()
            .filter(|tree| {
                tree.nodes
                    .get(origin)
                    .is_some_and(|node| node.needs.iter().any(is_same_need))
            })
            .map(|tree| tree.find(origin, &need.name))
            .collect();
        let version = |found: &Option<(&str, &Node<'a>)>| found.map(|(_, node)| node.version);
        let found = self.find(from, &need.name);
        if had.iter().any(|had| version(had) == version(&found)) {
            return Remedy::NotNeeded;
        }
        let is_peer = matches!(need.kind, Kind::Peer | Kind::OptionalPeer);
        match had.into_iter().flatten().next() {
            Some((path, node))
                if found.is_none() && self.places(from, &need.name).any(|place| place == path) =>
            {
                Remedy::Place(path.to_owned(), node.clone())
            }
            // A peer is shared with the dependent's neighbours, so a copy of its own is no answer.
            Some((_, node)) if !is_peer && !node.is_local => {
                Remedy::Place((self.paths.inside)(from, &need.name), node.clone())
            }
            _ => Remedy::Unknown,
        }
    }

    fn drop_orphans(&mut self, parents: &[Tree]) {
        let mut orphans: BTreeSet<String> =
            self.unneeded().into_iter().map(str::to_owned).collect();
        for parent in parents {
            if !orphans.is_empty() {
                let unneeded = parent.unneeded();
                orphans.retain(|path| !unneeded.contains(&**path));
            }
        }
        self.nodes.retain(|path, _| !orphans.contains(&**path));
    }

    /// The entries of this tree for a list that held `listed`: those in their order, and the new
    /// ones where `order` puts them.
    pub fn entries(
        &self,
        listed: &[Entry<'a>],
        order: fn(&str, &str) -> Ordering,
    ) -> Vec<(&str, Cow<'a, str>)> {
        let known: HashSet<&str> = listed.iter().map(|entry| entry.key).collect();
        let mut paths: Vec<&str> = listed.iter().map(|entry| entry.key).collect();
        let is_new = |(path, _): &(&Cow<str>, &Node)| !path.is_empty() && !known.contains(&***path);
        for path in self
            .nodes
            .iter()
            .filter(is_new)
            .collect::<BTreeMap<_, _>>()
            .into_keys()
        {
            paths.insert(
                paths.partition_point(|other| order(other, path).is_lt()),
                path,
            );
        }
        let nodes = paths
            .into_iter()
            .filter_map(|path| self.nodes.get_key_value(path));
        let entries = nodes.map(|(path, Node { entry, .. })| match entry.key == path {
            true => (&**path, entry.text.into()),
            false => (&**path, entry.text.replacen(entry.key, path, 1).into()),
        });
        entries.collect()
    }
}

/// The repaired tree of `merged`, and the trees of ours and theirs.
pub fn repaired<'a>(
    merged: &'a str,
    texts: Sides<&'a str>,
    read: fn(&Block<'a>) -> Tree<'a>,
    doubts: &mut Vec<String>,
) -> (Tree<'a>, [Tree<'a>; 2]) {
    let trees = in_parallel(Sides::new(merged, texts.ours, texts.theirs), |text| {
        read(&Block::of_file(text))
    });
    let [mut tree, parents @ ..] = trees.into_array();
    doubts.extend(tree.repair(&parents));
    (tree, parents)
}

enum Remedy<'a> {
    NotNeeded,
    Place(String, Node<'a>),
    Unknown,
}

pub fn describe(from: &str, need: &Need) -> String {
    let from = if from.is_empty() { "the project" } else { from };
    format!(
        "{from} needs {} {}, which is not what is locked",
        need.name, need.range
    )
}
