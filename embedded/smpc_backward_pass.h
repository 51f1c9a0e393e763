/* One step of dynamic programming over three legs. A column has a row of lattice points for each position, and positions are
   numbered by their levels, with leg a as the highest digit. The switching cost is a sum over legs, so its minimum over all
   positions is a pass for each leg. The loops are in a form that compilers turn into vector code. */
#ifndef SMPC_BACKWARD_PASS_H
#define SMPC_BACKWARD_PASS_H

#include "smpc_side.h"

/* Gives each level the best of those in its reach, with the switching to it. The squares are sums of odd numbers, so a move of
   several levels is single moves that cost 1, 3, 5 and 7 times the first. */
static inline void smpc_spread(uint16_t leg[SMPC_LEVELS], uint16_t switch_cost)
{
#if SMPC_LEVELS == 3 && SMPC_MAX_STEP == 2
    /* In one round: a rail may take the cheaper rail's jump, since staying beats a jump to itself. */
    uint16_t rail = smpc_lesser(leg[0], leg[2]);
    uint16_t leave = smpc_lesser(smpc_saturating_sum(leg[1], switch_cost), smpc_saturating_sum(rail, (uint16_t)(4 * switch_cost)));
    leg[0] = smpc_lesser(leg[0], leave);
    leg[1] = smpc_lesser(leg[1], smpc_saturating_sum(rail, switch_cost));
    leg[2] = smpc_lesser(leg[2], leave);
#else
    for (int round = 0; round < SMPC_MAX_STEP; round++) {
        uint16_t cost = (uint16_t)((2 * round + 1) * switch_cost), below = leg[1];
        for (int level = 0; level < SMPC_LEVELS; level++) {
            uint16_t own = leg[level], neighbour = level + 1 < SMPC_LEVELS ? smpc_lesser(below, leg[level + 1]) : below;
            leg[level] = smpc_lesser(own, smpc_saturating_sum(neighbour, cost));
            below = own;
        }
    }
#endif
}

static inline void smpc_spread_leg_c(uint16_t *SMPC_RESTRICT rows, const uint16_t *const *next, long length, uint16_t switch_cost)
{
    const uint16_t *from[SMPC_LEVELS];
    memcpy(from, next, sizeof from);
    for (long at = 0; at < length; at++) {
        uint16_t leg[SMPC_LEVELS];
        for (int level = 0; level < SMPC_LEVELS; level++)
            leg[level] = from[level][at];
        smpc_spread(leg, switch_cost);
        for (int level = 0; level < SMPC_LEVELS; level++)
            rows[level * length + at] = leg[level];
    }
}

static inline void smpc_spread_leg_b(uint16_t *rows, long apart, uint16_t switch_cost)
{
    for (long at = 0; at < apart; at++) {
        uint16_t leg[SMPC_LEVELS];
        for (int level = 0; level < SMPC_LEVELS; level++)
            leg[level] = rows[level * apart + at];
        smpc_spread(leg, switch_cost);
        for (int level = 0; level < SMPC_LEVELS; level++)
            rows[level * apart + at] = leg[level];
    }
}

static inline uint16_t smpc_spread_leg_a(uint16_t *SMPC_RESTRICT rows, const uint16_t *errors, long length, uint16_t switch_cost, uint16_t floor)
{
    const long apart = SMPC_LEVELS * SMPC_LEVELS * length;
    uint16_t least = UINT16_MAX;
    for (long at = 0; at < length; at++) {
        uint16_t leg[SMPC_LEVELS], best = UINT16_MAX;
        for (int level = 0; level < SMPC_LEVELS; level++)
            leg[level] = rows[level * apart + at];
        smpc_spread(leg, switch_cost);
        for (int level = 0; level < SMPC_LEVELS; level++) {
            uint16_t cost = smpc_saturating_sum((uint16_t)(leg[level] - floor), errors[at]);
            rows[level * apart + at] = cost;
            best = smpc_lesser(best, cost);
        }
        least = smpc_lesser(least, best);
    }
    return least;
}

/* For each last position and point: the point's error, plus the best next position with the switching to it, less a floor that
   no next cost is below. `next` has each next position's row, moved along by its voltage. Returns the least cost. */
static inline uint16_t smpc_backward_pass(
    uint16_t *column, const uint16_t *const *next, const uint16_t *errors, long length, uint16_t switch_cost, uint16_t floor)
{
    uint16_t least = UINT16_MAX;
    for (int line = 0; line < SMPC_LEVELS * SMPC_LEVELS; line++)
        smpc_spread_leg_c(column + line * SMPC_LEVELS * length, next + line * SMPC_LEVELS, length, switch_cost);
    for (int plane = 0; plane < SMPC_LEVELS; plane++)
        smpc_spread_leg_b(column + plane * SMPC_LEVELS * SMPC_LEVELS * length, SMPC_LEVELS * length, switch_cost);
    for (int line = 0; line < SMPC_LEVELS * SMPC_LEVELS; line++)
        least = smpc_lesser(least, smpc_spread_leg_a(column + line * length, errors, length, switch_cost, floor));
    return least;
}

#endif
