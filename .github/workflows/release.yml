name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-latest, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal --target "$TARGET" && rustup default 1.95
      - name: Build
        if: runner.os != 'Linux'
        run: cargo build --release --locked --target "$TARGET"
      # An executable needs the glibc that it was linked against, or a later one. The runner's is
      # too new for Debian 12 and Ubuntu 22.04, so the build runs in a container with glibc 2.34.
      - name: Build against an older glibc
        if: runner.os == 'Linux'
        run: |
          cargo fetch --locked
          docker run --rm --env TARGET --env CARGO_HOME=/cargo --workdir /source \
            --volume "$PWD:/source" --volume "$HOME/.cargo:/cargo" \
            --volume "$(rustc --print sysroot):/rust:ro" almalinux:9 sh -ec '
              dnf install --assumeyes --quiet gcc
              PATH=/rust/bin:$PATH cargo build --release --frozen --target "$TARGET"'
      - name: Check that glibc 2.34 is enough
        if: runner.os == 'Linux'
        run: |
          needed=$(objdump -p "target/$TARGET/release/mergefix" | grep -o 'GLIBC_2[0-9.]*' | sort -V | tail -n 1)
          echo "It needs $needed."
          printf '%s\n' "$needed" GLIBC_2.34 | sort -V --check
      - name: Run the demo with it, and pack it
        run: |
          built=$PWD/target/$TARGET/release
          ending=$([ "$RUNNER_OS" != Windows ] || echo .exe)
          MERGEFIX=$built/mergefix$ending sh fixtures/demo.sh
          name=mergefix-$GITHUB_REF_NAME-$TARGET
          mkdir "$name"
          cp "$built/mergefix$ending" "$built/git-mergefix$ending" README.md LICENSE "$name"
          "$built/mergefix" man > "$name/mergefix.1"
          for shell in bash zsh fish powershell; do "$built/mergefix" completions "$shell" > "$name/mergefix.$shell"; done
          tar czf "$name.tar.gz" "$name"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: "*.tar.gz"

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- *.tar.gz > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes -- *.tar.gz SHA256SUMS
