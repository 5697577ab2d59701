#!/usr/bin/env bash
# Installs the wheel, and the last commit by its git URL, in turn into a new environment outside
# the checkout. Both must build a catalogue, which needs the migrations, look a graph up,
# and write an atlas, which needs its page.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export PIP_DISABLE_PIP_VERSION_CHECK=1

check() {
    local name=$1
    env/bin/pip install --quiet --no-compile "$2"
    env/bin/catalogue build --loops 3 --db "$name.db" --json |
        grep -F '{"loops": 3, "topologies": 15}' >/dev/null
    env/bin/catalogue lookup '0-1 0-1 0-2 2-1' --db "$name.db" --polynomials --json |
        grep '"topology": "111||".*"stored": true.*"symmetry_factor": "1/4"' >/dev/null
    env/bin/catalogue atlas --loops 2 -o "$name.site" --db "$name.db" >/dev/null
    test -s "$name.site/index.html" -a -s "$name.site/atlas/main.js"
    env/bin/pip uninstall --quiet --yes vacuum-catalogue
    echo "ok: installed from $name"
}

"${PYTHON:-python3}" -m venv env
env/bin/pip wheel --quiet --no-deps --wheel-dir dist "$root"
check wheel dist/*.whl
check git "git+file://$root"
