#!/usr/bin/env bash
# Checks the exported C of every built-in scenario: on the host, under the sanitizers, for a Cortex-M7 and on 32-bit Arm.
# It needs gcc, make, gcc-arm-none-eabi, libnewlib-arm-none-eabi, gcc-arm-linux-gnueabihf, libc6-dev-armhf-cross and qemu-user.
set -uo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# No object may need one that needs it, which tsort refuses.
has_no_circle() {
    export_c "$@" simulation.duration_s=0.001 && build CFLAGS="$strict -O0" &&
        (cd "$work/c" && join -j 2 <(nm -A --undefined-only ./*.o | awk '{ print $1, $3 }' | sort -k 2) \
            <(nm -A --defined-only --extern-only ./*.o | awk '{ sub(/:.*/, ":", $1); print $1, $3 }' | sort -k 2)) >"$work/needs" &&
        test -s "$work/needs" && cut -d ' ' -f 2,3 "$work/needs" | tsort >/dev/null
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
        ! grep -E ' [UbBdDC] ' "$work/symbols" | grep -vE ' U (mem(cpy|move|set|cmp)|(atan2|sqrt|rint|floor|exp|log|fabs)f?)$'
}

expect has_no_circle double own-laws:band
expect has_no_circle double flying-capacitor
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
mv-drive-floating controller.lookahead_s=1e-3 rig.delay_samples=1
pmsm-drive controller.lookahead_s=2e-3 dc_link.levels=2
grid-rl controller.lookahead_s=5e-4 dc_link.levels=5 controller.horizon=2 controller.max_level_step=2
wind-turbine-band controller.lookahead_s=1e-3
grid-lcl controller.horizon=2 controller.terminal_cost=riccati
CASES
    for own in flying-capacitor own-laws:{band,sequential,none}; do
        expect on_host "$precision" "$own"
        expect sanitized "$precision" "$own"
        expect for_cortex_m7 "$precision" "$own"
    done
    expect abused "$precision" flying-capacitor
    expect on_arm "$precision" wind-turbine-band controller.horizon=10
    expect on_arm "$precision" mv-drive-steps
done

finish
