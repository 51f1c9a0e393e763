#!/usr/bin/env bash
# Builds the wheel, installs it in a fresh environment and tests it there.
# SPHERE_MPC_PUBLISHED names the published executable's folder. Without it, a quicker build stands in.
# It needs gcc, libc6-dev and python3-{build,hatchling,venv,pytest,mypy,flake8,numpy,pandas}. PYTHON names their Python.
set -uo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/../common.sh"
export PYTHONDONTWRITEBYTECODE=1
python=${PYTHON:-/usr/bin/python3}
cd "$root" || exit

# Trimming and precompiling would take minutes.
publish_quickly() {
    export SPHERE_MPC_PUBLISHED=$work/quick
    dotnet publish src/SphereMpc.Cli -c Debug --use-current-runtime -p:PublishProfile=SingleFile -p:PublishTrimmed=false \
        -p:PublishReadyToRun=false --disable-build-servers --verbosity quiet -o "$SPHERE_MPC_PUBLISHED"
}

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

# This dotnet answers only the command that publishes for Windows.
publishes_for_another_platform() {
    mkdir "$work/bin" && cat >"$work/bin/dotnet" <<'END' && chmod +x "$work/bin/dotnet" || return
#!/usr/bin/env bash
[[ -d $2 && $* == 'publish src/SphereMpc.Cli -c Release -r win-x64 -p:PublishProfile=SingleFile -o '* ]] &&
    touch "$9"/{sphere-mpc.exe,THIRD-PARTY-NOTICES.txt}
END
    PATH=$work/bin:$PATH SPHERE_MPC_RID=win-x64 SPHERE_MPC_PUBLISHED= build windows >/dev/null &&
        "$python" -m zipfile --list "$work"/windows/*-py3-none-win_amd64.whl | grep sphere_mpc/bin/sphere-mpc.exe
}

build_with() { (export "$@" && build refused) 2>&1 | grep Error:; }

types_hold() {
    "$python" -m mypy --strict --cache-dir "$work/mypy" python/sphere_mpc python/hatch_build.py examples/python
}

[[ ${SPHERE_MPC_PUBLISHED:-} ]] || expect publish_quickly
expect build
expect install
expect run_pytest
expect publishes_for_another_platform
expect fails_with 'published for win-x64' build_with SPHERE_MPC_RID=win-x64
expect fails_with 'dotnet is not on the PATH' build_with SPHERE_MPC_PUBLISHED= PATH="$work"
expect fails_with 'no wheel for amiga' build_with SPHERE_MPC_RID=amiga
expect "$python" -m flake8 --max-line-length 120 python examples/python tests
expect types_hold
finish
