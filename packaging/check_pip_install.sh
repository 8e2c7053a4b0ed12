#!/usr/bin/env bash
# Installs SeqGUI with pip, from a wheel and from the last commit's git URL, and uses each away from the checkout.
# It needs `.venv`, a display and xdotool: run it under `xvfb-run`.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

python3 -m venv environment
pip() { environment/bin/pip --quiet "$@"; }
use() { "$checkout/.venv/bin/python" "$checkout/packaging/smoke_test.py" environment/bin/seqgui --only "$@"; }

echo "From a wheel"
pip wheel --no-deps --wheel-dir . "$checkout"
pip install --no-compile --constraint "$checkout/scripts/requirements.lock" seqgui-*.whl
use run report window
pip uninstall --yes seqgui

echo "From a git URL"
pip install "git+file://$checkout"
use report
