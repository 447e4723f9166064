//! Makes a resolution a suggestion if the file uses what the other side removed in another file.

use bstr::ByteSlice;

use super::{MergeInput, Segment};
use crate::diff3::merge_cleanly;
use crate::evidence::StaleUse;
use crate::reason::Doubt;

pub fn add_doubts(file: &MergeInput, segments: &mut [Segment]) {
    let stale_uses = &file.evidence.trees.stale_uses;
    // What git merges cleanly stays clean. `verify` warns of it.
    if stale_uses.is_empty() || merge_cleanly(file.texts.as_ref().map(|text| text.bytes)).is_some()
    {
        return;
    }
    for stale in stale_uses {
        if let Some(index) = segment_to_doubt(file, segments, stale)
            && let Ok(proposal) = &mut segments[index].result
        {
            proposal.add_doubt(Doubt::StaleUse(stale.reference.clone()));
        }
    }
}

/// The hunk that has the line. If the line merged cleanly, it is the nearest hunk, so that the file
/// is not staged before a person has seen it.
fn segment_to_doubt(file: &MergeInput, segments: &[Segment], stale: &StaleUse) -> Option<usize> {
    let has_line = |text: &[u8]| text.lines().any(|line| line.trim_ascii() == stale.text);
    let place = segments.iter().position(|segment| match &segment.result {
        Ok(proposal) => has_line(&proposal.text),
        Err(_) => file.clean_text(segment).is_some_and(has_line),
    })?;
    let proposals = (0..segments.len()).filter(|&index| segments[index].result.is_ok());
    let nearest = proposals.min_by_key(|index| index.abs_diff(place))?;
    let is_held_back = segments.iter().any(Segment::lacks_sure_proposal);
    (nearest == place || !is_held_back).then_some(nearest)
}
