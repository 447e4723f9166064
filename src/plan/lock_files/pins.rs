//! Compares the package versions in a resolved lock file with those of its two sides.

use mergefix_engine::Sides;
use mergefix_engine::internal::lock::{self, Downgrade, LockFile, PackageVersions, Pins};

use crate::plan::reason::{PinChange, PinChanges, UndonePin};
use crate::repo::SideNames;

/// How `result` differs from its `parents`. Fails if it undoes a version that a side chose.
pub fn compare(
    parents: &Sides<Pins>,
    result: &LockFile,
    side_names: &SideNames,
) -> Result<PinChanges, Vec<UndonePin>> {
    let pins = result.pins();
    let comparison = lock::compare(parents.as_ref(), &pins);
    if !comparison.downgrades.is_empty() {
        let downgrades = comparison.downgrades.iter();
        return Err(downgrades
            .map(|downgrade| undone_pin(downgrade, side_names))
            .collect());
    }
    Ok(PinChanges {
        carried: comparison.carried.iter().map(pin_change).collect(),
        moved: comparison.moved.iter().map(pin_change).collect(),
        side_names: side_names.clone(),
    })
}

fn undone_pin(downgrade: &Downgrade, side_names: &SideNames) -> UndonePin {
    UndonePin {
        name: downgrade.name.to_owned(),
        side_name: side_names.of(downgrade.side).to_owned(),
        wanted: downgrade.wanted.to_owned(),
        found: downgrade.found.to_owned(),
        was_lowered: downgrade.was_lowered,
    }
}

fn pin_change(package: &PackageVersions) -> PinChange {
    PinChange {
        name: package.name.to_owned(),
        before: package.before.map(<[String]>::to_vec),
        after: package.after.to_vec(),
    }
}
