name: Installers

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  installer:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: windows-latest
          - os: macos-latest
          # A Linux bundle runs on no system older than the one that built it.
          - os: ubuntu-latest
            container: debian:12
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 40
    steps:
      - name: Install Python
        if: runner.os == 'Linux'
        run: apt-get update && apt-get install --yes git python3 python-is-python3

      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        if: runner.os != 'Linux'
        with:
          python-version: "3.11"

      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Build
        run: python scripts/dev.py package

      - name: Install, use and uninstall
        if: runner.os == 'Windows'
        shell: pwsh
        run: ./packaging/windows/check_installer.ps1

      - name: Install and use
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/SeqGUI.app" "$RUNNER_TEMP/SeqGUI.app"
          hdiutil detach "$RUNNER_TEMP/image"
          .venv/bin/python packaging/smoke_test.py "$RUNNER_TEMP/SeqGUI.app/Contents/MacOS/seqgui"

      - name: Install and use
        if: runner.os == 'Linux'
        run: |
          apt-get install --yes xvfb xauth xdotool ./dist/*.deb
          xvfb-run --auto-servernum .venv/bin/python packaging/smoke_test.py /usr/bin/seqgui

      - uses: actions/upload-artifact@v6
        with:
          name: SeqGUI-${{ runner.os }}
          path: |
            dist/*.exe
            dist/*.dmg
            dist/*.deb
          if-no-files-found: error
