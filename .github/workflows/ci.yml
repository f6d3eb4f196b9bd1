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
      - uses: taiki-e/install-action@v2
        with:
          tool: cargo-nextest@0.9.143
      - run: .ci/run --all

  archive:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu that is not deprecated, so that the program runs on older C libraries.
        system: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    env:
      # Where the program's Copy link leads.
      BIOTOPE_SITE: https://${{ github.repository_owner }}.github.io/${{ github.event.repository.name }}/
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

  wheel:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - name: Collect the licences of the crates that are linked in
        run: |
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
          scripts/licences "" biotope-python >python/LICENSES-LIBRARIES.txt
      - uses: PyO3/maturin-action@v1
        with:
          rust-toolchain: ${{ env.RUSTUP_TOOLCHAIN }}
          manylinux: 2_28
          args: --release --manifest-path python/Cargo.toml --out dist
      - name: Check that the wheel installs and runs
        run: |
          python -m pip install dist/*.whl
          python -c "import biotope; print(biotope.sweep('wolf-sheep', repeats=2, steps=20))"
          biotope run vicsek --steps 20
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.system }}
          path: dist/*.whl
          if-no-files-found: error

  web:
    runs-on: ubuntu-24.04
    env:
      CHROMIUM: /usr/bin/google-chrome
    steps:
      - uses: actions/checkout@v6
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target wasm32-unknown-unknown
      - uses: Swatinem/rust-cache@v2
      - run: scripts/test-web
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist/web

  pages:
    if: github.event_name == 'push' && github.ref == 'refs/heads/main'
    needs: [test, web]
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
