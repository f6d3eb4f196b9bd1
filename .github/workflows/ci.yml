name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95"
  CARGO_TARGET_DIR: target

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - uses: Swatinem/rust-cache@v2
      - run: .ci/run

  archive:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu that is not deprecated, so that the program runs on older C libraries.
        system: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: Swatinem/rust-cache@v2
      - run: scripts/release dist
      - uses: actions/upload-artifact@v7
        with:
          name: biotope-${{ matrix.system }}
          path: dist/*
          if-no-files-found: error
      - name: Check that every scene gives the pinned bits
        run: cargo test --release --locked --test product conformance
