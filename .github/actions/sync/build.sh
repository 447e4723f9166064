#!/usr/bin/env bash
# Builds mergefix, and puts it on PATH for the job's later steps.
#
# The job is set up for the user's project. Its rust-toolchain.toml, .cargo/config.toml, default
# toolchain and compiler flags must not apply to this build, and the build must change none of them.
set -euo pipefail
cd "$(dirname "$0")/../../.."
unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS CARGO_BUILD_TARGET CARGO_TARGET_DIR

cargo=(cargo)
if command -v rustup >/dev/null; then
  # With its patch number, so that it names one release.
  toolchain=$(sed -n 's/^rust-version = "\([0-9]*\.[0-9]*\)"$/\1.0/p' Cargo.toml)
  rustup run "$toolchain" cargo --version 2>/dev/null ||
    rustup toolchain install "$toolchain" --profile minimal --no-self-update
  cargo=(rustup run "$toolchain" cargo)
fi
"${cargo[@]}" install --locked --path . --root "$RUNNER_TEMP/mergefix"
echo "$RUNNER_TEMP/mergefix/bin" >>"$GITHUB_PATH"
