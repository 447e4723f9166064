name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # The oldest supported Rust, so that a new release's lints cannot fail an unrelated change.
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - uses: Swatinem/rust-cache@v2
      - run: bash .ci/run

  # The runner's own git is a recent one. Debian 12 has the oldest that mergefix supports.
  oldest-git:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update -q && apt-get install -qy --no-install-recommends gh git-lfs
      - uses: Swatinem/rust-cache@v2
      - run: bash .ci/oldest-git
