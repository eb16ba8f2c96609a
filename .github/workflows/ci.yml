name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  # The Linux job saves a module of each form here, and the others compare theirs with it.
  LINUX_MODULES: linux-modules

jobs:
  ci:
    runs-on: ubuntu-latest
    # .ci/run installs Debian packages, as root, and its tests of containers call unshare.
    container:
      image: node:20-bookworm
      options: --security-opt seccomp=unconfined --security-opt apparmor=unconfined
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: mamba-org/setup-micromamba@v2
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: linux-modules
          path: linux-modules

  # The job above runs on Node 20, the oldest that is supported.
  newer-node:
    strategy:
      fail-fast: false
      matrix:
        node: [22, 24, 26]
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: npm ci && npm test

  # The scenarios that .ci/run runs under Wine, on the real systems.
  native:
    needs: ci
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: actions/download-artifact@v4
        with:
          name: linux-modules
          path: linux-modules
      - run: npm ci
      - run: npm run test:windows
