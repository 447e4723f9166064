//! Finds out how a changelog orders its releases: by version, by date or by build number.

use std::cmp::Ordering;

use crate::syntax::numbers;
use crate::version::{Date, Version};

/// An order of the sections or the dated bullets of a changelog.
#[derive(Clone, Copy)]
pub struct ReleaseOrder {
    by: ReleaseKey,
    is_newest_first: bool,
}

/// The part of a heading that says how new a release is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ReleaseKey {
    Version,
    Date,
    /// A plain number, as in "Build 1234".
    Number,
}

impl ReleaseKey {
    fn is_in(self, text: &[u8]) -> bool {
        match self {
            Self::Version => first_version(text).is_some(),
            Self::Date => Date::find(text).is_some(),
            Self::Number => first_number(text).is_some(),
        }
    }

    /// The newer release is the lesser. A heading without the key is not released yet, so it is the
    /// newest.
    fn newest_first(self, a: &[u8], b: &[u8]) -> Ordering {
        if !self.is_in(a) || !self.is_in(b) {
            return self.is_in(a).cmp(&self.is_in(b));
        }
        match self {
            Self::Version => first_version(a)
                .zip(first_version(b))
                .and_then(|(a, b)| b.compare(&a))
                .unwrap_or(Ordering::Equal),
            Self::Date => Date::find(b).cmp(&Date::find(a)),
            Self::Number => first_number(b).cmp(&first_number(a)),
        }
    }
}

impl ReleaseOrder {
    /// The order for new sections, unless their headings name no release. `nearby` has the headings
    /// around them on each side, and `all` those of each side's whole file.
    pub fn of_sections(
        added: &[&[u8]],
        nearby: &[Vec<Vec<u8>>],
        all: &[Vec<Vec<u8>>],
    ) -> Option<Self> {
        let mut keys = vec![ReleaseKey::Version, ReleaseKey::Date];
        keys.retain(|key| added.iter().any(|heading| key.is_in(heading)));
        if keys.is_empty()
            && added
                .iter()
                .all(|heading| ReleaseKey::Number.is_in(heading))
        {
            // Any heading can have a number, so the others must show that it gives the order.
            return Self::fitting(&[ReleaseKey::Number], nearby);
        }
        let usual = Self {
            by: *keys.first()?,
            is_newest_first: true,
        };
        // Only a fix for an old version, far down in the file, may show that it is ordered by date.
        let shown = Self::fitting(&keys, all).or_else(|| Self::fitting(&keys, nearby));
        Some(shown.unwrap_or(usual))
    }

    /// The order of bullets that all have a date, if they are in order.
    pub fn of_dated_bullets(nearby: &[Vec<Vec<u8>>]) -> Option<Self> {
        let is_dated = nearby
            .iter()
            .flatten()
            .all(|bullet| ReleaseKey::Date.is_in(bullet));
        is_dated.then(|| Self::fitting(&[ReleaseKey::Date], nearby))?
    }

    /// The first order by one of `keys` that each list is in, leaving out texts without that key.
    fn fitting(keys: &[ReleaseKey], lists: &[Vec<Vec<u8>>]) -> Option<Self> {
        let mut orders = keys.iter().flat_map(|&by| {
            [true, false].map(|is_newest_first| Self {
                by,
                is_newest_first,
            })
        });
        orders.find(|order| {
            lists.iter().all(|list| {
                let releases = list.iter().filter(|text| order.by.is_in(text));
                releases.is_sorted_by(|a, b| order.compare(a, b).is_le())
            })
        })
    }

    pub fn compare(self, a: &[u8], b: &[u8]) -> Ordering {
        let order = self.by.newest_first(a, b);
        if self.is_newest_first {
            order
        } else {
            order.reverse()
        }
    }
}

/// The first version that is not a date such as 24.12.2023.
fn first_version(text: &[u8]) -> Option<Version> {
    let (place, version) = Version::find_all(text).into_iter().next()?;
    let is_date = !version.has_three_parts() && Date::find(&text[place]).is_some();
    (!is_date).then_some(version)
}

fn first_number(text: &[u8]) -> Option<u64> {
    numbers(text).next()
}
