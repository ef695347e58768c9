name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup default stable
      - run: cargo run -p example-cpp20
      - run: cargo test --workspace

  every-toolchain:
    runs-on: ubuntu-latest
    container: rust:bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: .ci/run

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.71 --profile minimal
      # From outside the workspace, whose lock file and tests need a newer Cargo.
      - run: |
          cargo +1.71 new --lib "$RUNNER_TEMP/consumer" && cd "$RUNNER_TEMP/consumer"
          echo "cc-expr = { path = \"$GITHUB_WORKSPACE/runtime\" }" >> Cargo.toml
          cargo +1.71 check
