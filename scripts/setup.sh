#!/usr/bin/env bash
# Installs into .venv and builds a catalogue to 5 loops. Arguments go to `catalogue build`.
set -euo pipefail
source "$(dirname "$0")/environment.sh" ""

catalogue build --loops 5 "$@"
echo "To use it: source $root/.venv/bin/activate" >&2
