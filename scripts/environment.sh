# Sourced by the other scripts: makes .venv in the checkout, and puts it on the PATH.
# PYTHON chooses the interpreter. The argument, if any, names extras, as in "[dev]".

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
python=${PYTHON:-python3}

if [ ! -x "$root/.venv/bin/pip" ]; then
    if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "error: Python 3.11 or newer is needed. Name one with PYTHON=python3.12" >&2
        exit 1
    fi
    "$python" -m venv "$root/.venv"
fi
export PATH="$root/.venv/bin:$PATH"

echo "installing into $root/.venv (the first time, this compiles nauty)" >&2
pip install --quiet --no-compile --disable-pip-version-check --editable "$root${1:-}"
