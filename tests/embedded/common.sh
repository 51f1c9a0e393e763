# What the scripts here share. SPHERE_MPC names the command; the default is the one that `dotnet build` makes.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
sphere_mpc=${SPHERE_MPC:-$root/artifacts/bin/SphereMpc.Cli/debug/sphere-mpc}
strict='-std=c99 -Wall -Wextra -pedantic -Werror'
cortex_m7='-mcpu=cortex-m7 -mthumb -mfpu=fpv5-d16 -mfloat-abi=hard'
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# export_c PRECISION SCENARIO [KEY=VALUE]...: a fresh export in $work/c.
export_c() {
    local precision=$1 scenario=$2 settings=() setting
    for setting in "${@:3}"; do settings+=(--set "$setting"); done
    rm -rf "$work/c"
    "$sphere_mpc" export "$scenario" "${settings[@]}" --format c --precision "$precision" --out "$work/c" >/dev/null
}

build() { make --silent --jobs=2 -C "$work/c" "$@"; }
