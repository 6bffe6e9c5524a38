# Tests and packages on each system. docs/install.md says what has been run, and where.
name: Test and package

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      CAUDAL_REQUIRE_ELECTRON: '1'
    steps:
      - name: Keep the line endings of the fixtures
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm

      - if: runner.os == 'Linux'
        uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: ${{ runner.temp }}/bin/micromamba
      - name: Install the programs that the tests use
        if: runner.os == 'Linux'
        run: |
          export CAUDAL_K6="$RUNNER_TEMP/k6/bin/k6"
          echo "CAUDAL_K6=$CAUDAL_K6" >> "$GITHUB_ENV"
          sudo apt-get update -qq
          sudo apt-get install -y -qq poppler-utils xvfb xauth
          sudo env "PATH=$RUNNER_TEMP/bin:$PATH" "CAUDAL_K6=$CAUDAL_K6" .ci/install-export-targets
      # The tests package into new temporary folders, so a profile for one binary would not cover them.
      - name: Let the sandbox start on this runner
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Name the browser
        if: runner.os != 'Linux'
        run: |
          case "$RUNNER_OS" in
            macOS) browser='/Applications/Google Chrome.app/Contents/MacOS/Google Chrome' ;;
            Windows) browser='C:\Program Files\Google\Chrome\Application\chrome.exe' ;;
          esac
          echo "CAUDAL_BROWSER=$browser" >> "$GITHUB_ENV"

      - run: npm ci
      - run: npx install-electron
      - if: runner.os == 'Linux'
        run: npm run lint && npm run typecheck
      - name: Test the packaged application
        run: |
          if [[ "$RUNNER_OS" == Linux ]]; then
            xvfb-run -a -s '-screen 0 1600x1000x24' npm run test:electron
          else
            npm run test:electron
          fi
      - run: npm run package -- --publish never
        env:
          # Without it, electron-builder leaves the macOS build of a pull request unsigned. No certificate is involved.
          CSC_FOR_PULL_REQUEST: 'true'
      - uses: actions/upload-artifact@v4
        with:
          name: caudal-${{ runner.os }}
          path: |
            dist/*.deb
            dist/*.tar.gz
            dist/*.dmg
            dist/*.exe
          if-no-files-found: error
      - run: npm test
