# Builds the programs and the wheels for a tag, and attaches them to a draft of its release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, name: linux-x86_64 }
          - { runner: ubuntu-24.04-arm, name: linux-aarch64 }
          - { runner: macos-15, name: macos-aarch64 }
          - { runner: windows-2025, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - name: Build the wheel
        uses: pypa/cibuildwheel@v3.1.4
        with:
          package-dir: bindings/python
          output-dir: dist
      - name: Build the command with profile-guided optimization
        if: runner.os != 'Windows'
        run: rustup component add llvm-tools && tools/pgo/build
      - name: Pack the programs of the wheel
        env:
          ARCHIVE: qedsat-${{ github.ref_name }}-${{ matrix.name }}
          SUFFIX: ${{ matrix.suffix }}
        run: |
          python -m zipfile -e dist/*.whl wheel
          mkdir "$ARCHIVE"
          cp wheel/*.data/scripts/qedsat{,-verify}"$SUFFIX" README.md LICENSE-* "$ARCHIVE"
          if [ -f target/release/qedsat ]; then cp target/release/qedsat "$ARCHIVE/qedsat-pgo"; fi
          chmod +x "$ARCHIVE"/qedsat*
          "$ARCHIVE/qedsat" solve examples/pigeons.cnf pigeons.lrat --expect unsat
          "$ARCHIVE/qedsat-verify" examples/pigeons.cnf pigeons.lrat
          tar -czf "dist/$ARCHIVE.tar.gz" "$ARCHIVE"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist

  action:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - uses: ./
        with:
          folder: examples
          expect: ""
      - run: qedsat audit qedsat-results

  draft:
    needs: [build, action]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: gh release create "$GITHUB_REF_NAME" dist/* --draft --repo "$GITHUB_REPOSITORY"
