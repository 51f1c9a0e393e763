#!/usr/bin/env bash
# Prints the flash, RAM and stack that exported controllers take on a Cortex-M7, in KiB.
set -euo pipefail
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Flash without libm, the size of a sphere_mpc, and the sum of all functions' frames, which no call chain can pass.
measure() {
    export_c "$@" simulation.duration_s=0.001
    build CC=arm-none-eabi-gcc AR=arm-none-eabi-ar CFLAGS="$strict -O2 $cortex_m7 -fstack-usage"
    echo 'sphere_mpc controller;' | arm-none-eabi-gcc $cortex_m7 -include "$work/c/sphere_mpc.h" -fno-common -c -x c - -o "$work/state.o"
    {
        arm-none-eabi-size --totals "$work/c/libsphere_mpc.a" | awk 'END { print $1 + $2 }'
        arm-none-eabi-size "$work/state.o" | awk 'END { print $3 }'
        cat "$work"/c/*.su | awk -F '\t' '{ sum += $2 } END { print sum }'
    } | awk '{ printf " %.1f |", $1 / 1024 }'
}

echo '| Scenario | N | Flash, double | RAM | Stack | Flash, single | RAM | Stack |'
echo '|---|---|---|---|---|---|---|---|'
for case in wind-turbine:{1,3,10,20,30} wind-turbine-band:{3,10,20} mv-drive:{3,10,20} grid-lcl:10; do
    scenario=${case%:*} horizon=${case#*:}
    echo "| \`$scenario\` | $horizon |$(measure double "$scenario" "controller.horizon=$horizon")$(measure single "$scenario" "controller.horizon=$horizon")"
done
