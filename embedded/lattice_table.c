/* Lower bounds on the remaining cost of a first-order model, by step, position and class of the lattice. In units of the pitch,
   the error follows e(k+1) = a e(k) + voltage + d(k). The project's docs/search.md proves each bound. */
#include "smpc_side.h"

#define INSIDE_HEXAGON 3 /* the square of the largest voltage that exists in every direction */
#define WITHIN_RIPPLE 7  /* ripple alone asks for a little more in the first step */
#define ROW_SIZE (SMPC_CLASSES * sizeof(uint16_t))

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

/* Splits the error into the path that continuous voltages would leave and a small rest. What the path adds to the cost is a
   toll on each step's voltage, which is never negative. */
static void follow_relaxed_path(smpc_side *s)
{
    const smpc_model *m = &s->model;
    smpc_lattice *l = &s->lattice;
    smpc_vector before = smpc_load(m->state), error = {0, 0}, offset = {0, 0}, slope = {0, 0};
    smpc_real per_pitch = 1 / m->input[0][0][0];
    l->tolled_steps = 0;
    for (int step = 0; step < SMPC_HORIZON; step++) {
        smpc_path_step *p = &l->path[step];
        smpc_vector reference = smpc_load(m->reference[step + SMPC_DELAY]);
        smpc_vector d = smpc_sub(smpc_add(smpc_scale(before, l->decay), smpc_load(m->drift[step + SMPC_DELAY])), reference);
        smpc_vector free = p->drift = smpc_add(smpc_scale(error, l->decay), smpc_scale(d, per_pitch));
        if (!(smpc_square(free) <= (step == 0 ? WITHIN_RIPPLE : INSIDE_HEXAGON))) {
            p->drift = smpc_scale(nearest_voltage(s, step, smpc_scale(free, -1)), -1);
            l->tolled_steps = step + 1;
        }
        error = smpc_sub(free, p->drift);
        p->slope = smpc_scale(error, 2);
        p->offset = offset = smpc_add(offset, p->drift);
        p->least_toll = 0;
        before = reference;
    }
    for (int step = l->tolled_steps - 1; step >= 0; step--) {
        smpc_path_step *p = &l->path[step];
        p->slope = slope = smpc_add(p->slope, smpc_scale(slope, l->decay));
        for (int leg = 0; leg < 3; leg++) {
            int lowest, highest;
            smpc_real along = smpc_dot(slope, smpc_axis(leg));
            smpc_reach(s, 3 * step + leg, &lowest, &highest);
            p->least_toll += along * REAL(along > 0 ? lowest : highest);
        }
    }
}

/* The table is that of a = 1. With the two problems' errors a gap apart, the real cost is at least share * h - gap_weight * gap^2. */
static void allow_for_loss(smpc_lattice *l)
{
    smpc_real rho = 1 - l->decay, t = smpc_clamp(3 * rho, SMPC_SINGLE ? REAL(1e-5) : REAL(1e-9), REAL(0.5));
    for (int step = 0; step < SMPC_HORIZON; step++) {
        smpc_real left = REAL(SMPC_HORIZON - step), growth = 1 + rho * (left - 1) + rho * rho * left * (left - 1) / 2;
        l->path[step].share = (1 - t) / growth;
        l->path[step].gap_weight = left / (t * growth);
    }
}

/* For each class, a whole number no greater than scale * |member + offset|^2 for any of its members. */
static void find_error_costs(uint16_t *SMPC_RESTRICT costs, smpc_vector offset, float scale)
{
    smpc_real y = offset.im * (2 / SMPC_SQRT3), whole_y = SMPC_MATH(rint)(y), whole_x = SMPC_MATH(rint)(offset.re + y / 2);
    smpc_vector rest = smpc_sub(offset, smpc_plane(whole_x, whole_y));
    int turn = (int)((unsigned)((int)whole_x + smpc_torus.twist * (int)whole_y) % SMPC_CLASSES);
    const float *near_x = smpc_torus.nearest_x + turn, *near_y = smpc_torus.nearest_y + turn, *others = smpc_torus.others_floor + turn;
    float rest_x = (float)rest.re, rest_y = (float)rest.im;
    for (int c = 0; c < SMPC_CLASSES; c++) {
        float dx = near_x[c] + rest_x, dy = near_y[c] + rest_y, square = dx * dx + dy * dy;
        int32_t cost = (int32_t)((square < others[c] ? square : others[c]) * scale - 0.125f);
        costs[c] = (uint16_t)(cost < UINT16_MAX ? cost : UINT16_MAX);
    }
}

/* For each level of one leg, the best of staying, moving one level and moving two. The leg's rows lie `apart` positions apart. */
static inline void spread(uint16_t *SMPC_RESTRICT to, const uint16_t *SMPC_RESTRICT from, int apart, uint16_t one, uint16_t two)
{
    const int gap = apart * SMPC_CLASSES;
    for (int first = 0; first < SMPC_POSITIONS * SMPC_CLASSES; first += 3 * gap)
        for (int at = first; at < first + gap; at++) {
            uint16_t low = from[at], middle = from[at + gap], high = from[at + 2 * gap];
            uint16_t rail = smpc_lesser(low, high), leave = SMPC_MAX_STEP > 1 ? smpc_lesser(smpc_saturating_sum(middle, one), smpc_saturating_sum(rail, two)) : smpc_saturating_sum(middle, one);
            to[at] = smpc_lesser(low, leave);
            to[at + gap] = smpc_lesser(middle, smpc_saturating_sum(rail, one));
            to[at + 2 * gap] = smpc_lesser(high, leave);
        }
}

static void build_step(smpc_lattice *l, smpc_scratch *scratch, int step, smpc_real scale)
{
    uint16_t errors[SMPC_CLASSES], one = l->switch_cost, two = (uint16_t)(4 * one);
    uint16_t *ahead = (uint16_t *)scratch->table.spread[0], *halfway = (uint16_t *)scratch->table.spread[1];
    const smpc_path_step *p = &l->path[step];
    find_error_costs(errors, p->offset, (float)scale);
    if (step < SMPC_HORIZON - 1) {
        spread(ahead, (const uint16_t *)l->table[step + 1], 1, one, two);
        spread(halfway, ahead, 3, one, two);
        spread(ahead, halfway, 9, one, two);
    } else {
        memset(ahead, 0, SMPC_POSITIONS * ROW_SIZE);
    }

    /* A row is written twice over, so that one copy rotates it by its position's voltage. */
    for (int position = 0; position < SMPC_POSITIONS; position++) {
        uint16_t *SMPC_RESTRICT row = scratch->table.arrivals[position];
        for (int c = 0; c < SMPC_CLASSES; c++)
            row[c] = row[c + SMPC_CLASSES] = smpc_saturating_sum(scratch->table.spread[0][position][c], errors[c]);
    }
    for (int position = 0; position < SMPC_POSITIONS; position++)
        memcpy(l->table[step][position], scratch->table.arrivals[position] + smpc_torus.shift[position], ROW_SIZE);
    for (int position = 0; step < l->tolled_steps && position < SMPC_POSITIONS; position++) {
        uint16_t toll = (uint16_t)smpc_clamp((smpc_dot(p->slope, smpc_voltage(position)) - p->least_toll) * scale, 0, UINT16_MAX);
        for (int c = 0; c < SMPC_CLASSES; c++)
            l->table[step][position][c] = smpc_saturating_sum(l->table[step][position][c], toll);
    }
}

void smpc_lattice_prepare(smpc_side *s, smpc_scratch *scratch)
{
    smpc_lattice *l = &s->lattice;
    smpc_real pitch = s->model.input[0][0][0], range, scale;
    s->list.cost_unit = s->model.weights[0] * pitch * pitch;
    l->penalty = SMPC_PENALTY / s->list.cost_unit;
    if (l->decay != s->model.transition[0][0][0]) {
        l->decay = s->model.transition[0][0][0];
        allow_for_loss(l);
    }
    follow_relaxed_path(s);

    /* Sixteen bits should span the costs worth listing. A cost past them is still bounded, only less tightly. */
    range = 8 + 6 * l->penalty + SMPC_HORIZON * (REAL(0.4) + l->penalty);
    if (l->tolled_steps == SMPC_HORIZON)
        range += 2 * smpc_sqrt(smpc_square(l->path[SMPC_HORIZON - 1].slope));
    scale = smpc_clamp(UINT16_MAX / range, 0, UINT16_MAX);
    l->unit = range * REAL(1.0 / UINT16_MAX);
    l->switch_cost = (uint16_t)smpc_clamp(l->penalty * scale, 0, UINT16_MAX / 4);
    l->most_switching = UINT16_MAX / 2;
    for (unsigned cost = l->switch_cost; cost > 1; cost /= 2)
        l->most_switching /= 2;
    for (int step = SMPC_HORIZON - 1; step >= 0; step--)
        build_step(l, scratch, step, scale);
}
