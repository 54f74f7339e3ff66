# All logic is in the scripts under .ci, which also run without GitHub. Nothing is published.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  # Builds the packages without a tag.
  workflow_dispatch:

permissions:
  contents: read

env:
  # Pinned, so that a new lint cannot fail a change that has nothing to do with it.
  RUSTUP_TOOLCHAIN: 1.95.0

defaults:
  run:
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --no-self-update --profile minimal --component clippy,rustfmt
      # Ubuntu 24.04 refuses an unprivileged `unshare`, with which the tests of --in-place mount file systems.
      - run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - run: .ci/run
        env:
          NO_SKIPS: 1
          WITHOUT_SHARED: 1

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --no-self-update --profile minimal
      - run: cargo test --locked

  packages:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    needs: [linux, test]
    strategy:
      fail-fast: false
      # Each is built on a machine that can run it.
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, os: ubuntu-24.04 }
          - { target: x86_64-unknown-linux-musl, os: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-gnu, os: ubuntu-24.04-arm }
          - { target: aarch64-unknown-linux-musl, os: ubuntu-24.04-arm }
          - { target: x86_64-apple-darwin, os: macos-15-intel }
          - { target: aarch64-apple-darwin, os: macos-latest }
          - { target: x86_64-pc-windows-msvc, os: windows-latest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --no-self-update --profile minimal
      - run: .ci/release ${{ matrix.target }}
      - run: .ci/installs packages
      - uses: actions/upload-artifact@v6
        with:
          name: pyre-${{ matrix.target }}
          path: target/dist/${{ matrix.target }}
          if-no-files-found: error

  installs:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          # Cargo and pre-commit fetch from this clone, so it gets the whole history.
          fetch-depth: 0
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --no-self-update --profile minimal
      - run: .ci/installs git crate hooks
