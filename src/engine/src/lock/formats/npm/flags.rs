//! `"dev": true` and its like say that nothing else leads to a package, and npm takes them at their
//! word. If the other side has added such a way, `npm ci --omit=dev` would leave the package out.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::lock::hoisted::{Kind, Node, Tree};
use crate::lock::outline::Block;

/// A flag, and the kinds of dependency that justify it.
pub type Flag = (&'static str, &'static [Kind]);

pub const DEVELOPMENT: Flag = ("dev", &[Kind::Development]);
const FLAGS: [Flag; 4] = [
    DEVELOPMENT,
    ("optional", &[Kind::Optional, Kind::OptionalPeer]),
    (
        "devOptional",
        &[Kind::Development, Kind::Optional, Kind::OptionalPeer],
    ),
    ("peer", &[Kind::Peer, Kind::OptionalPeer]),
];

/// The paths that carry `flag` though the project leads to them in some other way.
pub fn wrongly_flagged<'t>(tree: &'t Tree, (flag, kinds): Flag) -> HashSet<&'t str> {
    let field = format!("\"{flag}\": true");
    let finder = memchr::memmem::Finder::new(&field);
    let is_flagged = |node: &Node| {
        finder.find(node.entry.text.as_bytes()).is_some() && node.entry.block().get(flag).is_some()
    };
    let flagged = tree
        .nodes
        .iter()
        .filter(|(_, node)| !node.is_local && is_flagged(node));
    let mut flagged: HashSet<&str> = flagged.map(|(path, _)| &**path).collect();
    if !flagged.is_empty() {
        let reached = tree.reach(
            |node| node.is_local && !is_flagged(node),
            |kind| !kinds.contains(&kind),
        );
        flagged.retain(|path| reached.contains(path));
    }
    flagged
}

/// Removes the flags that the merge has made wrong. Versions of npm differ in how they set them, so
/// one that seems wrong in a parent already stays.
pub fn remove_wrong(entries: &mut [(&str, Cow<str>)], tree: &Tree, parents: &[Tree]) {
    for flag in FLAGS {
        let mut wrong = wrongly_flagged(tree, flag);
        for parent in parents {
            if !wrong.is_empty() {
                let wrong_before = wrongly_flagged(parent, flag);
                wrong.retain(|path| !wrong_before.contains(path));
            }
        }
        for (_, text) in entries.iter_mut().filter(|(path, _)| wrong.contains(path)) {
            let fields = Block::within(text);
            let kept = fields.entries.iter().filter(|field| field.key != flag.0);
            *text = fields
                .filled_with(&kept.map(|field| field.text).collect::<Vec<_>>())
                .into();
        }
    }
}
