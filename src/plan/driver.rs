//! What the policy allows when git runs mergefix as a merge driver.
//!
//! Git commits whatever a driver resolves, so a driver that ignored the policy would get past
//! `require_manual` without anyone noticing.

use mergefix_engine::{RuleSettings, Sides};

use super::input::request::Request;
use super::route::route;
use crate::path::RepoPath;
use crate::policy::{Policy, Strategy, StrategySource};
use crate::repo::{Attributes, Blobs, Conflict, MergeAttribute, Mode, Stages};

/// The policy gives a file another strategy than `auto`, so the driver must not resolve it.
#[derive(Debug)]
pub struct NotForEngine {
    pub strategy: Strategy,
    pub source: StrategySource,
}

/// The settings with which the engine may merge the file at `path`.
pub fn engine_settings(
    policy: &Policy,
    path: RepoPath,
    attributes: Attributes,
    texts: Sides<&[u8]>,
) -> Result<RuleSettings, NotForEngine> {
    let mut blobs = Blobs::default();
    let stages = Stages::of_texts(texts.map(<[u8]>::to_vec), Mode::File, &mut blobs);
    // Whatever name the attribute gives the driver, it is this program.
    let attributes = Attributes {
        merge: MergeAttribute::Text,
        ..attributes
    };
    let has_base_text = true;
    let conflict = Conflict::of_markers(path, stages, Stages::default(), attributes, has_base_text);
    let route = route(&conflict, policy, &Request::default(), &blobs);
    match route.strategy {
        Strategy::Auto => Ok(policy.rule_settings(&conflict.path)),
        strategy => Err(NotForEngine {
            strategy,
            source: route.source,
        }),
    }
}
