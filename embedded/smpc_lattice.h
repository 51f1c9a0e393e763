/* What the searches on the lattice of a three-phase converter's voltages share. */
#ifndef SMPC_LATTICE_H
#define SMPC_LATTICE_H

#include "smpc_side.h"

#define SMPC_SPACING (smpc_levels[1] - smpc_levels[0])

static inline smpc_vector smpc_voltage(const smpc_level *move) { return smpc_plane(REAL(move[0] - move[2]), REAL(move[1] - move[2])); }

/* What a voltage on the lattice adds to a space vector, given that vector's two rows of B. */
static inline smpc_map smpc_response(const smpc_real *alpha, const smpc_real *beta)
{
    return smpc_map_scaled(smpc_map_of(alpha[0], (alpha[1] - alpha[2]) * (1 / SMPC_SQRT3), beta[0], (beta[1] - beta[2]) * (1 / SMPC_SQRT3)), SMPC_SPACING);
}

/* The frame at the end of a step of the model. */
static inline smpc_frame smpc_frame_of(const smpc_model *m, int step)
{
    smpc_frame frame;
    frame.to_current = smpc_response(m->input[SMPC_VARYING ? step : 0][0], m->input[SMPC_VARYING ? step : 0][1]);
    frame.to_point = smpc_inverse(frame.to_current);
    frame.weight = smpc_map_scaled(smpc_product(smpc_transposed(frame.to_current), frame.to_current), m->weights[0]);
    return frame;
}

/* What an error of one pitch costs in J, on average over its directions. */
static inline smpc_real smpc_cost_unit(const smpc_frame *frame) { return (frame->weight.xx + frame->weight.yy) / 2; }

#if SMPC_ON_LATTICE
static inline smpc_vector smpc_weighted(const smpc_path_step *p, smpc_vector error) { return SMPC_FIRST_ORDER ? error : smpc_mapped(p->weight, error); }

/* The error and the toll of a voltage. */
static inline smpc_real smpc_step_cost(const smpc_path_step *p, smpc_vector free, smpc_vector voltage)
{
    smpc_vector error = smpc_add(free, voltage);
    return smpc_dot(error, smpc_weighted(p, error)) + (smpc_dot(p->slope, voltage) - p->least_toll);
}

/* What the error before a step leaves after it. The slow vector is moved through the step too. */
static inline smpc_vector smpc_carried(const smpc_path *path, int step, smpc_vector error, smpc_vector *slow)
{
    const smpc_map *carry = &path->steps[step].carry;
    smpc_vector carried = SMPC_FIRST_ORDER ? smpc_scale(error, carry->xx) : smpc_mapped(*carry, error);
    if (SMPC_HAS_SLOW_VECTOR) {
        carried = smpc_add(carried, smpc_mapped(path->coupling, *slow));
        *slow = smpc_add(smpc_mapped(path->keep, *slow), smpc_mapped(path->feed, error));
    }
    return carried;
}
#endif

#endif
