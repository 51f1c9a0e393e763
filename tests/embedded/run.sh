#!/usr/bin/env bash
# Checks the exported C of every built-in scenario: on the host, under the sanitizers, for a Cortex-M7 and on 32-bit Arm.
# It needs gcc, make, gcc-arm-none-eabi, libnewlib-arm-none-eabi, gcc-arm-linux-gnueabihf, libc6-dev-armhf-cross and qemu-user.
set -uo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

stands_alone() {
    local source
    for source in "$root"/embedded/*.c; do
        [[ $source == */check.c ]] || cc $strict -O2 -c "$source" -o /dev/null || return
    done
}

on_host() { export_c "$@" && build check CFLAGS="$strict -O3"; }

sanitized() { export_c "$@" simulation.duration_s=0.06 && build check CFLAGS="$strict -Wconversion -Wshadow -Wdouble-promotion $sanitizers"; }

abused() {
    export_c "$@" simulation.duration_s=0.001 controller.node_budget=2000 && build CFLAGS="$strict $sanitizers" &&
        cc $strict $sanitizers -I"$work/c" "$root/tests/embedded/abuse.c" "$work/c/libsphere_mpc.a" -lm -o "$work/abuse" && "$work/abuse" "$work/c/replay.txt"
}

on_arm() { export_c "$@" simulation.duration_s=0.06 && build check CC=arm-linux-gnueabihf-gcc CFLAGS="$strict -O2" LDFLAGS=-static RUN=qemu-arm; }

# The library may call libm and the memory functions that every C compiler needs, and may have no data that changes.
for_cortex_m7() {
    export_c "$@" simulation.duration_s=0.001 && build CC=arm-none-eabi-gcc AR=arm-none-eabi-ar CFLAGS="$strict -O2 $cortex_m7" &&
        arm-none-eabi-ld -r --whole-archive "$work/c/libsphere_mpc.a" -o "$work/all.o" && arm-none-eabi-nm "$work/all.o" >"$work/symbols" &&
        ! grep -E ' [UbBdDC] ' "$work/symbols" | grep -vE ' U (mem(cpy|move|set|cmp)|(sin|cos|atan2|sqrt|rint|fabs)f?)$'
}

# notices FILE SED-SCRIPT SCENARIO...: the check must fail once a source is broken in that way.
notices() {
    export_c double "${@:3}" simulation.duration_s=0.1 && cp "$work/c/$1" "$work/before" && sed -i "$2" "$work/c/$1" &&
        ! cmp -s "$work/before" "$work/c/$1" && build replay && ! build check 2>/dev/null
}

expect stands_alone
for precision in double single; do
    for scenario in "$root"/scenarios/*.toml; do
        expect on_host "$precision" "$(basename "$scenario" .toml)"
    done
    while read -ra case; do
        expect sanitized "$precision" "${case[@]}"
        expect abused "$precision" "${case[@]}"
        expect for_cortex_m7 "$precision" "${case[@]}"
    done <<'CASES'
wind-turbine-startup controller.horizon=20
wind-turbine-band controller.horizon=10 rig.delay_samples=1
wind-turbine controller.horizon=1 controller.balancing=none machine.quadrature_inductance_h=0.03
mv-drive-floating controller.balancing=sequential
pmsm-drive dc_link.midpoint=floating controller.balancing=band
grid-rl dc_link.levels=5 controller.horizon=4 grid.magnitude_percent=[[0.02,100],[0.02,0],[0.03,0],[0.03,100]]
grid-lcl dc_link.levels=2 controller.horizon=5 rig.delay_samples=1
state-space
CASES
    expect on_arm "$precision" wind-turbine-band controller.horizon=10
    expect on_arm "$precision" mv-drive-steps
done
expect notices lattice_table.c 's/- 0.125f/+ 100/' wind-turbine controller.horizon=10
expect notices balancing.c 's/return -smpc_config.volts/return smpc_config.volts/' wind-turbine
expect notices balancing.c 's/define EDGE_COST 4/define EDGE_COST 3/' wind-turbine-band
expect notices sphere_search.c 's/list.radius - constant/list.radius - constant - 0.01/' mv-drive

finish
