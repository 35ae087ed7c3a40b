# Builds and smoke-tests the packages. A tag such as v0.2.0 publishes them.
name: Wheels

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  wheel:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        # Each runner is native to its target, so every wheel can be run where it is built.
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10" # The oldest that the wheel claims.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2014"
          rust-toolchain: stable
          args: --release --locked --out dist
      - name: Test the installed wheel
        run: |
          python -m pip install dist/*.whl pytest
          cp scripts/test_installed.py "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"
          python -m pytest -ra test_installed.py
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.target }}
          path: dist/*.whl
          if-no-files-found: error

  source:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Check the notices
        run: python scripts/notices.py --check
      # PyPI takes one source file for a version, so these travel inside the sdist.
      - name: Collect the source that the LGPL asks to be offered beside the wheels
        run: |
          cargo vendor --locked "$RUNNER_TEMP/vendor"
          tar -czf lgpl-sources.tar.gz -C "$RUNNER_TEMP" vendor/libftdi1-source-lgpl vendor/libusb1-sys
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - name: Check that the sdist holds it
        run: tar -tzf dist/*.tar.gz --wildcards '*/lgpl-sources.tar.gz'
      - name: Test an install from the sdist, with libudev's headers present
        run: |
          sudo apt-get update
          sudo apt-get install --yes libudev-dev pkg-config
          python -m pip install dist/*.tar.gz pytest
          cp scripts/test_installed.py "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"
          python -m pytest -ra test_installed.py
      - uses: actions/upload-artifact@v4
        with:
          name: source
          path: dist/*.tar.gz
          if-no-files-found: error

  publish:
    if: github.event_name == 'push' && github.ref_type == 'tag'
    needs: [wheel, source]
    runs-on: ubuntu-24.04
    environment: pypi
    permissions:
      id-token: write # Trusted publishing: no token is stored.
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Check that the tag names this version
        run: ls "dist/chardisplay-${GITHUB_REF_NAME#v}.tar.gz"
      - uses: pypa/gh-action-pypi-publish@release/v1
