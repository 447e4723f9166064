# Kills mergefix, and fills the disk, at every write step. It takes too long for every push.
name: Faults

on:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  faults:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - shell: bash
        run: |
          . .ci/install
          cargo test --locked --all-features --test tools faults -- --ignored
