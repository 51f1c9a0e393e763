"""Runs the exported controller of grid-rl against a plant written here, with the standard library alone.

    sphere-mpc export grid-rl --format c --out out/controller
    make -C out/controller shared
    python3 examples/python/closed_loop.py out/controller/libsphere_mpc.so
"""
import ctypes
import math
import sys
from pathlib import Path

# The values of scenarios/grid-rl.toml.
PERIOD_S, LINK_V, RESISTANCE_OHM, INDUCTANCE_H, GRID_PEAK_V, GRID_HZ = 50e-6, 750, 0.1, 0.008, 326.6, 50
FAULT = 4
STEPS, SETTLING_STEPS = 1000, 200
TOLERANCE_W = 500  # RMS: 5 % of the converter's rating, with the switching ripple in it


# These two mirror the structs of the export's sphere_mpc.h, which differ from scenario to scenario.
class Inputs(ctypes.Structure):
    _fields_ = [("currents_a", ctypes.c_double * 3), ("voltages_v", ctypes.c_double * 3),
                ("p_demand_w", ctypes.c_double), ("q_ref_var", ctypes.c_double)]


class Outputs(ctypes.Structure):
    _fields_ = [("positions", ctypes.c_double * 3), ("p_ref_w", ctypes.c_double), ("nodes", ctypes.c_long)]


def grid_voltages(time):
    return tuple(GRID_PEAK_V * math.cos(math.tau * (GRID_HZ * time - phase / 3)) for phase in range(3))


def advance(currents, positions, time):
    """The currents one period later. The grid's star point floats, so the legs' mean drives none."""
    legs = [LINK_V / 2 * (position - sum(positions) / 3) for position in positions]
    return tuple(i + PERIOD_S / INDUCTANCE_H * (v - RESISTANCE_OHM * i - e)
                 for i, v, e in zip(currents, legs, grid_voltages(time + PERIOD_S / 2)))


if len(sys.argv) != 2:
    sys.exit(__doc__)
library = ctypes.CDLL(str(Path(sys.argv[1]).resolve()))
library.sphere_mpc_size.restype = ctypes.c_size_t
controller = (ctypes.c_double * math.ceil(library.sphere_mpc_size() / 8))()  # doubles, for their alignment
library.sphere_mpc_init(controller)

currents, outputs, time = (0, 0, 0), Outputs(), 0
for demand in (5000, 10000, -5000):
    powers = []
    for _ in range(STEPS):
        voltages = grid_voltages(time)
        powers.append(sum(e * i for e, i in zip(voltages, currents)))
        inputs = Inputs(currents, voltages, demand, 0)
        if library.sphere_mpc_step(controller, ctypes.byref(inputs), ctypes.byref(outputs)) & FAULT:
            sys.exit(f"The controller reports a fault at {time:.5f} s.")
        currents = advance(currents, outputs.positions, time)
        time += PERIOD_S

    settled = powers[SETTLING_STEPS:]
    error = math.sqrt(sum((power - demand) ** 2 for power in settled) / len(settled))
    print(f"Asked for {demand:6} W, got {sum(settled) / len(settled):6.0f} W with an RMS error of {error:.0f} W")
    if not error <= TOLERANCE_W:
        sys.exit("The controller does not track.")
