#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh environment and tests it there. SPHERE_MPC_PUBLISHED spares it the publishing.
# It needs gcc, libc6-dev and python3-{build,hatchling,venv,pytest,mypy,flake8,numpy,pandas}. PYTHON names their Python.
set -uo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/../common.sh"
export PYTHONDONTWRITEBYTECODE=1
python=${PYTHON:-/usr/bin/python3}
cd "$root" || exit

build() { "$python" -m build --wheel --no-isolation --skip-dependency-check --outdir "$work/${1:-wheel}" python; }

install() {
    "$python" -m venv --system-site-packages --without-pip "$work/env" &&
        "$work/env/bin/python" -m pip install --quiet --no-index "$work"/wheel/*.whl
}

# Each of pytest's tests counts as one here.
run_pytest() {
    local status=0
    "$work/env/bin/python" -m pytest -q -p no:cacheprovider --basetemp "$work/pytest" tests/python | tee "$work/log" || status=$?
    passed=$((passed + $(tail -n 1 "$work/log" | grep -oP '\d+(?= passed)' || echo 0)))
    return "$status"
}

packs_a_published_folder() {
    mkdir "$work/published" && touch "$work/published"/{sphere-mpc.exe,THIRD-PARTY-NOTICES.txt} &&
        SPHERE_MPC_RID=win-x64 SPHERE_MPC_PUBLISHED=$work/published build windows >/dev/null &&
        "$python" -m zipfile --list "$work"/windows/*-py3-none-win_amd64.whl | grep sphere_mpc/bin/sphere-mpc.exe
}

build_with() { (export "$@" && build refused 2>&1 | grep Error:); }

types_hold() {
    "$python" -m mypy --strict --cache-dir "$work/mypy" python/sphere_mpc python/hatch_build.py examples/python
}

expect build
expect install
expect run_pytest
expect packs_a_published_folder
expect fails_with 'sphere-mpc. Give the full path' build_with SPHERE_MPC_RID=linux-x64 SPHERE_MPC_PUBLISHED="$work/published"
expect fails_with 'no wheel for amiga' build_with SPHERE_MPC_RID=amiga
expect "$python" -m flake8 --max-line-length 120 python examples/python tests/python
expect types_hold
finish
