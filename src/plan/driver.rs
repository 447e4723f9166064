//! What the policy lets a merge driver do. Git commits what a driver settles, so a driver that
//! ignored the policy would get past `require_manual` unseen.

use mergefix_engine::{RuleSettings, Sides};

use super::Request;
use super::route::{route, rule_settings};
use crate::path::RepoPath;
use crate::policy::{Policy, Strategy};
use crate::repo::{Attributes, Blobs, Conflict, MergeAttribute, Mode, Stages};

/// The engine's settings for `path`, or the reason why it is not the engine's to settle.
pub fn engine_settings(
    policy: &Policy,
    path: RepoPath,
    attributes: Attributes,
    texts: Sides<&[u8]>,
) -> Result<RuleSettings, String> {
    let mut blobs = Blobs::default();
    let stages = Stages::of_texts(texts.map(<[u8]>::to_vec), Mode::File, &mut blobs);
    // Whatever name the attribute gives the driver, it is this program.
    let attributes = Attributes {
        merge: MergeAttribute::Text,
        ..attributes
    };
    let conflict = Conflict::of_markers(path, stages, Stages::default(), attributes, true);
    let route = route(&conflict, policy, &Request::default(), &blobs);
    match route.strategy {
        Strategy::Auto => Ok(rule_settings(policy, &conflict.path)),
        other => Err(format!("its strategy is {other} [{}]", route.source)),
    }
}
