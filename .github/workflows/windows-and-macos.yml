# Tests, builds and tries the bundle on the systems that .ci/run does not reach.
name: Windows and macOS

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python packaging/start.py test

  bundle:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python packaging/bundle.py

      - name: Make the installer
        if: runner.os == 'Windows'
        run: |
          choco install nsis --yes --no-progress
          python packaging/installer.py
      - name: Install, and open the demo without a console
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process (Get-Item dist\ctreview-*-setup.exe).FullName -ArgumentList /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\ctreview"
          Start-Process "$folder\ctreview-window.exe" -ArgumentList demo, --screenshot, dist\demo.png -Wait
          if (-not (Test-Path dist\demo.png)) { throw "The window saved no picture." }
          & "$folder\ctreview.exe" --version

      - name: Open the demo, and pack the bundle
        if: runner.os == 'macOS'
        run: |
          dist/ctreview/ctreview demo --screenshot dist/demo.png
          tar -czf dist/ctreview-macos.tar.gz -C dist ctreview  # an artifact would lose its links and modes

      - uses: actions/upload-artifact@v4
        with:
          name: ctreview-${{ runner.os }}
          path: |
            dist/ctreview-*
            dist/demo.png
