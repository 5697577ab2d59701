#!/usr/bin/env bash
# Installs into .venv and runs the tests. Arguments go to pytest.
set -euo pipefail
source "$(dirname "$0")/environment.sh" "[dev]"

cd "$root"
pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal "$@"
