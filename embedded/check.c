/* Replays steps recorded from the simulator, and fails unless this controller makes the same decisions or ones of equal cost.

   In every step the status must agree, and each of the K best sequences must cost what the simulator's did, within the tolerance.
   The positions may then differ only if the two lists broke a tie differently, or the second stage rates both choices alike.
   A step that reached the node budget in either is not compared. */
#include <stdio.h>
#include <stdlib.h>

#include "smpc_core.h"
#include "sphere_mpc.h"

#define TOLERANCE (SMPC_SINGLE ? 5e-3 : 1e-8) /* of the cost plus the switching penalty */

typedef struct {
    sphere_mpc_inputs inputs;
    sphere_mpc_real previous[SPHERE_MPC_LEGS], positions[SPHERE_MPC_LEGS];
    double status, fingerprint, rating, listed[SMPC_SIDES], costs[SMPC_SIDES][SMPC_CANDIDATES];
} recorded_step;

static sphere_mpc controller;

static double read_number(FILE *file)
{
    double value;
    if (fscanf(file, "%lf", &value) != 1) {
        fprintf(stderr, "FAILED: the recording is cut short or damaged.\n");
        exit(EXIT_FAILURE);
    }
    return value;
}

/* The positions of the step before stay in it from the last call. */
static void read_step(FILE *file, recorded_step *step)
{
    sphere_mpc_real values[SPHERE_MPC_INPUTS];
    for (int input = 0; input < SPHERE_MPC_INPUTS; input++)
        values[input] = REAL(read_number(file));
    memcpy(&step->inputs, values, sizeof values);
    memcpy(step->previous, step->positions, sizeof step->previous);
    for (int leg = 0; leg < SPHERE_MPC_LEGS; leg++)
        step->positions[leg] = REAL(read_number(file));
    step->status = read_number(file);
    step->fingerprint = read_number(file);
    step->rating = read_number(file);
    for (int side = 0; side < SMPC_SIDES; side++) {
        step->listed[side] = read_number(file);
        for (int rank = 0; rank < step->listed[side] && rank < SMPC_CANDIDATES; rank++)
            step->costs[side][rank] = read_number(file);
    }
}

/* A sequence's cost by its definition, which owes nothing to the searches. */
static double cost_of(const smpc_model *m, const sphere_mpc_real *previous, const uint8_t *sequence)
{
    smpc_real state[SMPC_STATES];
    double cost = 0;
    memcpy(state, m->state, sizeof state);
    for (int step = 0; step < SMPC_HORIZON; step++) {
        smpc_advance(m, step + SMPC_DELAY, state, sequence + step * SMPC_LEGS);
        for (int output = 0; output < SMPC_OUTPUTS; output++) {
            smpc_real error = -m->reference[step + SMPC_DELAY][output];
            for (int entry = 0; entry < SMPC_STATES; entry++)
                error += m->output[output][entry] * state[entry];
            cost += (double)(m->weights[output] * error * error);
        }
    }
    for (int entry = 0; entry < SMPC_SIZE; entry++) {
        smpc_real change = smpc_config.levels[sequence[entry]] - (entry < SMPC_LEGS ? previous[entry] : smpc_config.levels[sequence[entry - SMPC_LEGS]]);
        cost += (double)(smpc_config.penalty * change * change);
    }
    return cost;
}

/* The sum of the FNV-1a hashes of all the sequences that the second stage was offered. */
static double fingerprint(void)
{
    uint32_t sum = 0;
    for (int side = 0; side < SMPC_SIDES; side++)
        for (int offer = 0; offer < controller.sides[side].list.count; offer++) {
            uint32_t hash = 2166136261u;
            for (int entry = 0; entry < SMPC_SIZE; entry++)
                hash = (hash ^ controller.sides[side].list.sequence[offer][entry]) * 16777619u;
            sum += hash;
        }
    return sum;
}

static double gap(double ours, double theirs) { return fabs(ours - theirs) / (fabs(theirs) + (double)smpc_config.penalty); }

/* Returns what is wrong with the step just run, or NULL. */
static const char *judge(const recorded_step *step, unsigned status, int same, double *widest_gap)
{
    if ((status & SPHERE_MPC_FAULT) != ((unsigned)step->status & SPHERE_MPC_FAULT) || (!SMPC_SINGLE && status != step->status))
        return "the status differs";
    if (status & SPHERE_MPC_FAULT)
        return same ? NULL : "the positions of a fault differ";
    for (int side = 0; side < SMPC_SIDES; side++) {
        const smpc_side *s = &controller.sides[side];
        if (SMPC_BALANCING != SMPC_BAND && s->listed != step->listed[side])
            return "a list has another length";
        for (int rank = 0; rank < s->listed && rank < step->listed[side]; rank++) {
            double apart = gap(cost_of(&s->model, step->previous + side * SMPC_LEGS, s->list.sequence[rank]), step->costs[side][rank]);
            if (!(apart <= TOLERANCE))
                return "a listed sequence has another cost";
            *widest_gap = apart > *widest_gap ? apart : *widest_gap;
        }
    }
    if (same || fingerprint() != step->fingerprint || (SMPC_BALANCING != SMPC_NONE && gap((double)controller.rating, step->rating) <= TOLERANCE))
        return NULL;
    return "the same sequences were on offer, but another was applied";
}

int main(int argc, char **argv)
{
    static recorded_step step;
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    long steps, identical = 0, tied = 0, unproven = 0;
    double widest_gap = 0;
    if (!file) {
        fprintf(stderr, "usage: check replay.txt\n");
        return EXIT_FAILURE;
    }
    steps = (long)read_number(file);
    sphere_mpc_init(&controller);
    for (int leg = 0; leg < SPHERE_MPC_LEGS; leg++)
        step.positions[leg] = smpc_config.levels[smpc_config.rest_level];
    for (long index = 0; index < steps; index++) {
        sphere_mpc_outputs outputs;
        unsigned status;
        int same = 1;
        const char *wrong = NULL;
        read_step(file, &step);

        /* The recorded measurements followed the simulator's decisions, whatever this controller made of a tie. */
        sphere_mpc_set_positions(&controller, step.previous);
        status = sphere_mpc_step(&controller, &step.inputs, &outputs);
        for (int leg = 0; leg < SPHERE_MPC_LEGS; leg++)
            same &= outputs.positions[leg] == step.positions[leg];
        if (outputs.nodes > SPHERE_MPC_MOST_NODES)
            wrong = "it took more nodes than SPHERE_MPC_MOST_NODES";
        else if ((status | (unsigned)step.status) & SPHERE_MPC_UNPROVEN)
            ++*(same ? &identical : &unproven);
        else if (!(wrong = judge(&step, status, same, &widest_gap)))
            ++*(same ? &identical : &tied);
        if (wrong) {
            fprintf(stderr, "FAILED in step %ld: %s.\n", index, wrong);
            return EXIT_FAILURE;
        }
    }
    fclose(file);
    printf("%ld steps: %ld identical, %ld of equal cost, %ld at the node budget and not compared. Costs agree to %.1e; the tolerance is %.0e.\n",
           steps, identical, tied, unproven, widest_gap, TOLERANCE);
    if (identical > steps / 2)
        return EXIT_SUCCESS;
    fprintf(stderr, "FAILED: ties and the node budget cannot explain so many other decisions.\n");
    return EXIT_FAILURE;
}
