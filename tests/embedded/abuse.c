/* Feeds an exported controller what no plant would: jumps, extremes, infinities and NaN. Whatever comes in, the positions must be
   levels within the step limit, the work must stay bounded, and a copy of the state must carry on as the original does. */
#include <stdio.h>
#include <stdlib.h>

#include "smpc_step.h"

static sphere_mpc controller, copy;
static uint32_t seed = 1;

static unsigned draw(unsigned choices)
{
    seed = seed * 1664525u + 1013904223u;
    return (seed >> 8) % choices;
}

static int level_of(sphere_mpc_real position)
{
    for (int level = 0; level < SMPC_LEVELS; level++)
        if (smpc_levels[level] == position)
            return level;
    return -SMPC_LEVELS;
}

int main(int argc, char **argv)
{
    static const double extremes[] = {0, 1e-30, 0.5, 7.5, 300, 6999, 9e5, 9e8, 1e30, INFINITY, NAN};
    sphere_mpc_real typical[SPHERE_MPC_INPUTS], values[SPHERE_MPC_INPUTS];
    int levels[SPHERE_MPC_LEGS], faults = 0, steps = 3000;
    double number;
    FILE *recording = argc == 2 ? fopen(argv[1], "r") : NULL;
    for (int input = -1; input < SPHERE_MPC_INPUTS; input++) {
        if (!recording || fscanf(recording, "%lf", &number) != 1)
            return EXIT_FAILURE;
        typical[input < 0 ? 0 : input] = REAL(number);
    }
    fclose(recording);
    for (int step = 0; step < steps; step++) {
        sphere_mpc_inputs inputs;
        sphere_mpc_outputs outputs, again;
        unsigned status;
        if (step % 100 == 0) {
            sphere_mpc_init(&controller);
            for (int leg = 0; leg < SPHERE_MPC_LEGS; leg++)
                levels[leg] = SMPC_REST_LEVEL;
        }
        memcpy(values, typical, sizeof values);
        for (unsigned changes = draw(4); changes > 0; changes--)
            values[draw(SPHERE_MPC_INPUTS)] = REAL(extremes[draw(sizeof extremes / sizeof *extremes)] * (draw(2) ? 1 : -1));
        memcpy(&inputs, values, sizeof inputs);
        copy = controller;
        status = sphere_mpc_step(&controller, &inputs, &outputs);
        faults += status == SPHERE_MPC_FAULT;
        if (sphere_mpc_step(&copy, &inputs, &again) != status || outputs.nodes > SPHERE_MPC_MOST_NODES)
            return printf("step %d: the copy differs, or the work is past its bound\n", step), EXIT_FAILURE;
        for (int leg = 0; leg < SPHERE_MPC_LEGS; leg++) {
            int level = level_of(outputs.positions[leg]);
            if (level < 0 || abs(level - levels[leg]) > SMPC_MAX_STEP || again.positions[leg] != outputs.positions[leg])
                return printf("step %d: leg %d is at a position that it may not take\n", step, leg), EXIT_FAILURE;
            levels[leg] = level;
        }
    }
    printf("%d abusive steps, %d of them faults\n", steps, faults);
    return faults > 0 && faults < steps ? EXIT_SUCCESS : EXIT_FAILURE;
}
