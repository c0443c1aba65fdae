name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An executable runs on no older Linux than the one that built it.
          - { os: ubuntu-latest, container: "debian:12" }
          - { os: windows-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    steps:
      - if: runner.os == 'Linux'
        name: Install git, so that the checkout is a repository
        run: |
          apt-get update && apt-get install --yes --no-install-recommends git ca-certificates
          git config --system safe.directory '*'
      - uses: actions/checkout@v6
      - if: runner.os == 'Windows'
        uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: packaging/constraints.txt

      - if: runner.os == 'Linux'
        run: bash .ci/run

      - if: runner.os == 'Windows'
        run: python run.py test
      - if: runner.os == 'Windows'
        run: choco install nsis --no-progress
      - if: runner.os == 'Windows'
        run: python run.py package
      - if: runner.os == 'Windows'
        run: .venv\Scripts\python packaging\check_installs.py executable installer wheel

      - uses: actions/upload-artifact@v6
        with:
          name: oppmaint-${{ runner.os }}
          path: dist/oppmaint-*
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - name: Check that the tag is the program's version, and the files against their checksums
        working-directory: dist
        run: |
          version="${GITHUB_REF_NAME#v}"
          ls "oppmaint-$version-setup.exe" "oppmaint-$version"-windows-*.zip "oppmaint-$version"-linux-*.tar.gz
          sha256sum --check ./*.sha256
      - name: Publish the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --verify-tag --title "OppMaint ${GITHUB_REF_NAME#v}" --notes ""
