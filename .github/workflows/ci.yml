name: Test and build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # An executable runs on no older Linux than the one that built it.
        os: [ubuntu-22.04, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: packaging/constraints.txt

      - if: runner.os == 'Linux'
        run: bash .ci/run

      - if: runner.os == 'Windows'
        run: python run.py test
      - if: runner.os == 'Windows'
        run: python run.py package
      - if: runner.os == 'Windows'
        run: .venv\Scripts\python packaging\check_installs.py executable wheel

      - uses: actions/upload-artifact@v4
        with:
          name: oppmaint-${{ runner.os }}
          path: dist/oppmaint-*
          if-no-files-found: error
