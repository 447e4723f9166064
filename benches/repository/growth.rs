//! Ten times the files, or the hunks, should cost about ten times as much.

use crate::workbench::{History, MERGEFIX, ROUNDS, Workbench, report};

fn merging(files: usize, hunks: usize) -> Workbench {
    let version = |side: &'static str| {
        let text: String = (0..hunks)
            .map(|hunk| {
                format!(
                    "[part{hunk}]\n{}a = 1\nb = 2\nc = 3\n\n",
                    if side.is_empty() {
                        String::new()
                    } else {
                        format!("{side} = {hunk}\n")
                    }
                )
            })
            .collect();
        (0..files).map(move |file| {
            (
                format!("part{}/{file}.toml", file / 100),
                format!("id = {file}\n{text}"),
            )
        })
    };
    let mut history = History::default();
    history.commit("main", &[], version(""));
    history.commit("topic", &["main"], version("topic"));
    history.commit("main", &[], version("main"));
    let bench = Workbench::new(&history);
    bench.run("git", "merge -q topic", 1);
    bench
}

pub fn run() {
    for (what, small, large) in [
        ("files", (500, 1), (5_000, 1)),
        ("hunks", (1, 500), (1, 5_000)),
    ] {
        let benches = [large, small].map(|(files, hunks)| merging(files, hunks));
        let times = [(); ROUNDS].map(|()| {
            let [large, small] = benches.each_ref().map(|bench| {
                (
                    bench.run(MERGEFIX, "resolve", 0),
                    bench.run(MERGEFIX, "undo", 0),
                )
                    .0
            });
            (large, small)
        });
        report(
            &format!("resolve, 5,000 {what}"),
            &format!("500 {what}"),
            12.0,
            &times,
        );
    }
}
