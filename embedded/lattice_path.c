/* Writes a model's error in pitches of the voltages' lattice, and splits it into the path that continuous voltages would leave and
   a small rest. What the path adds to the cost is a toll on each step's voltage, which is never negative. */
#include "smpc_lattice.h"

#define INRADIUS (SMPC_SQRT3 / 2 * (SMPC_LEVELS - 1)) /* the largest voltage that exists in every direction */
#define WITHIN_RIPPLE (INRADIUS + REAL(0.9137))       /* ripple alone asks for a little more in the first step */

#if SMPC_FIRST_ORDER

static void follow_model(smpc_side *s)
{
    const smpc_model *m = &s->model;
    smpc_real decay = m->transition[0][0][0], pitch = m->input[0][0][0] * SMPC_SPACING, per_pitch = 1 / pitch;
    smpc_vector before = smpc_load(m->state);
    s->list.cost_unit = m->weights[0] * pitch * pitch;
    for (int step = 0; step < SMPC_HORIZON; step++) {
        smpc_vector reference = smpc_load(m->reference[step + SMPC_DELAY]);
        smpc_vector free = smpc_add(smpc_scale(before, decay), smpc_load(m->drift[step + SMPC_DELAY]));
        s->path.steps[step].carry = smpc_map_of(decay, 0, 0, decay);
        s->path.steps[step].drift = smpc_scale(smpc_sub(free, reference), per_pitch);
        before = reference;
    }
}

#else

static inline smpc_map block_of(const smpc_model *m, int step, int row, int column)
{
    const smpc_real *first = m->transition[SMPC_VARYING ? step : 0][row] + column, *second = m->transition[SMPC_VARYING ? step : 0][row + 1] + column;
    return smpc_map_of(first[0], first[1], second[0], second[1]);
}

#if SMPC_HAS_SLOW_VECTOR

/* The slow vector is counted less the part that a step's voltage adds to it, so that only the error drives it. The drifts are those
   of a current that follows its reference, with the slow vector that this gives. */
static void follow_model(smpc_side *s)
{
    const smpc_model *m = &s->model;
    smpc_path *path = &s->path;
    smpc_frame frame = smpc_frame_of(m, 0);
    smpc_map own = block_of(m, 0, 0, 0), from_slow = block_of(m, 0, 0, 2), to_slow = block_of(m, 0, 2, 0), slow_own = block_of(m, 0, 2, 2);
    smpc_map direct = smpc_response(m->input[0][2], m->input[0][3]);
    smpc_map carry = smpc_product(frame.to_point, smpc_map_sum(smpc_product(own, frame.to_current), smpc_product(from_slow, direct)));
    smpc_map whole_feed = smpc_map_sum(smpc_product(to_slow, frame.to_current), smpc_product(slow_own, direct));
    smpc_vector current = smpc_load(m->state), flux = smpc_load(m->state + 2);
    s->list.cost_unit = smpc_cost_unit(&frame);
    path->coupling = smpc_product(frame.to_point, from_slow);
    path->feed = smpc_map_difference(whole_feed, smpc_product(direct, carry));
    path->keep = smpc_map_difference(slow_own, smpc_product(direct, path->coupling));
    for (int step = 0; step < SMPC_HORIZON; step++) {
        const smpc_real *drift = m->drift[step + SMPC_DELAY];
        smpc_path_step *p = &path->steps[step];
        smpc_vector reference = smpc_load(m->reference[step + SMPC_DELAY]);
        smpc_vector free = smpc_add(smpc_add(smpc_mapped(own, current), smpc_mapped(from_slow, flux)), smpc_load(drift));
        smpc_vector free_flux = smpc_add(smpc_add(smpc_mapped(to_slow, current), smpc_mapped(slow_own, flux)), smpc_load(drift + 2));
        p->carry = carry;
        p->weight = smpc_map_scaled(frame.weight, 1 / s->list.cost_unit);
        p->drift = smpc_mapped(frame.to_point, smpc_sub(free, reference));
        flux = smpc_sub(free_flux, smpc_mapped(direct, p->drift));
        current = reference;
    }
}

#else

/* Each step of a salient machine has a frame of its own, in which the error is nearly lossless and its weight turns. */
static void follow_model(smpc_side *s)
{
    const smpc_model *m = &s->model;
    smpc_frame earlier = smpc_frame_of(m, SMPC_DELAY);
    smpc_vector before = smpc_load(m->state);
    s->list.cost_unit = smpc_cost_unit(&earlier);
    for (int step = 0; step < SMPC_HORIZON; step++) {
        smpc_path_step *p = &s->path.steps[step];
        smpc_frame frame = step == 0 ? earlier : smpc_frame_of(m, step + SMPC_DELAY);
        smpc_map transition = block_of(m, step + SMPC_DELAY, 0, 0);
        smpc_vector reference = smpc_load(m->reference[step + SMPC_DELAY]);
        smpc_vector free = smpc_add(smpc_mapped(transition, before), smpc_load(m->drift[step + SMPC_DELAY]));
        p->carry = smpc_product(smpc_product(frame.to_point, transition), earlier.to_current);
        p->weight = smpc_map_scaled(frame.weight, 1 / s->list.cost_unit);
        p->drift = smpc_mapped(frame.to_point, smpc_sub(free, reference));
        earlier = frame;
        before = reference;
    }
}

#endif
#endif

/* Centres the three legs within their reach and clips them, which is the projection onto the voltages in reach. */
static smpc_vector nearest_voltage(const smpc_side *s, int step, smpc_vector wanted)
{
    smpc_real legs[3], over = -SMPC_INFINITY, under = SMPC_INFINITY;
    int lowest[3], highest[3];
    for (int leg = 0; leg < 3; leg++) {
        smpc_reach(s, 3 * step + leg, &lowest[leg], &highest[leg]);
        legs[leg] = smpc_dot(wanted, smpc_axis(leg)) * REAL(2.0 / 3);
        over = smpc_max(over, legs[leg] - REAL(highest[leg]));
        under = smpc_min(under, legs[leg] - REAL(lowest[leg]));
    }
    for (int leg = 0; leg < 3; leg++)
        legs[leg] = smpc_clamp(legs[leg] - (over + under) / 2, REAL(lowest[leg]), REAL(highest[leg]));
    return smpc_plane(legs[0] - legs[2], legs[1] - legs[2]);
}

/* The voltage in reach that leaves about the least cost. A step down the weighted slope allows for saliency. */
static smpc_vector best_voltage(const smpc_side *s, int step, smpc_vector free)
{
    smpc_vector voltage = nearest_voltage(s, step, smpc_scale(free, -1));
    return SMPC_FIRST_ORDER ? voltage : nearest_voltage(s, step, smpc_sub(voltage, smpc_weighted(&s->path.steps[step], smpc_add(free, voltage))));
}

/* The slopes are the adjoint of the dynamics, run backwards. */
static void find_tolls(smpc_side *s)
{
    smpc_path *path = &s->path;
    smpc_vector later = {0, 0}, slow_slope = {0, 0};
    for (int step = path->tolled_steps - 1; step >= 0; step--) {
        smpc_path_step *p = &path->steps[step];
        p->slope = smpc_add(p->slope, later);
        for (int leg = 0, lowest, highest; leg < 3; leg++) {
            smpc_real along = smpc_dot(p->slope, smpc_axis(leg));
            smpc_reach(s, 3 * step + leg, &lowest, &highest);
            p->least_toll += along * REAL(along > 0 ? lowest : highest);
        }
        later = smpc_mapped(smpc_transposed(p->carry), p->slope);
        if (SMPC_HAS_SLOW_VECTOR) {
            later = smpc_add(later, smpc_mapped(smpc_transposed(path->feed), slow_slope));
            slow_slope = smpc_add(smpc_mapped(smpc_transposed(path->coupling), p->slope), smpc_mapped(smpc_transposed(path->keep), slow_slope));
        }
    }
}

void smpc_follow_path(smpc_side *s)
{
    smpc_path *path = &s->path;
    smpc_vector error = {0, 0}, offset = {0, 0}, slow = {0, 0};
    follow_model(s);
    path->penalty = SMPC_PENALTY * SMPC_SPACING * SMPC_SPACING / s->list.cost_unit;
    path->tolled_steps = 0;
    for (int step = 0; step < SMPC_HORIZON; step++) {
        smpc_path_step *p = &path->steps[step];
        smpc_vector free = p->drift = smpc_add(smpc_carried(path, step, error, &slow), p->drift);
        if (!(smpc_square(free) <= (step == 0 ? WITHIN_RIPPLE * WITHIN_RIPPLE : INRADIUS * INRADIUS))) {
            p->drift = smpc_scale(best_voltage(s, step, free), -1);
            path->tolled_steps = step + 1;
        }
        error = smpc_sub(free, p->drift);
        p->slope = smpc_scale(smpc_weighted(p, error), 2);
        p->offset = offset = smpc_add(offset, p->drift);
        p->least_toll = 0;
    }
    find_tolls(s);
}
