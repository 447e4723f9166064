//! The engine on one file of 0.1 to 50 MB, with a conflict in every fiftieth function.

use crate::workbench::{History, MERGEFIX, Workbench, median};

fn source(bytes: usize, side: &str) -> String {
    let mut text = String::new();
    for number in 0.. {
        if text.len() >= bytes {
            break;
        }
        // Of one length, so that every version has the same functions.
        let [first, second] = match (side, number % 50) {
            ("ours", 0) => ["fresh", "limit"],
            ("theirs", 0) => ["value", "bound"],
            _ => ["value", "limit"],
        };
        text += &format!(
            "def step_{number}(value, limit, fresh, bound):\n    low = scale({first}, {number})\n    high = shift({second}, {number})\n    return clamp(low, high)\n\n\n"
        );
    }
    text
}

pub fn run() {
    let bench = Workbench::new(&History::default());
    let merge = "merge-file base ours theirs --path big.py --strategy auto -o out -q";
    for megabytes in [0.1, 1.0, 10.0, 50.0] {
        for side in ["base", "ours", "theirs"] {
            bench.write(side, &source((megabytes * 1e6) as usize, side));
        }
        let own = median([(); 3].map(|()| bench.run(MERGEFIX, merge, 0)));
        let git =
            median([(); 3].map(|()| bench.run("git", "merge-file -p --union ours base theirs", 0)));
        let memory = bench
            .peak_memory(merge)
            .map_or("not measured".to_owned(), |peak| {
                format!(
                    "{peak} MB, {:.1} times the three inputs",
                    peak as f64 / (3.0 * megabytes)
                )
            });
        println!(
            "merge-file, {megabytes:>4} MB {:>6.0} ms a MB   ratio to git merge-file {:>5.1}   memory {memory}",
            own * 1e3 / megabytes,
            own / git
        );
    }
}
