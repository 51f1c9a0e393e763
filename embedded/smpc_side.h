/* What the sources of one side share. Each calls only those above it here. */
#ifndef SMPC_SIDE_H
#define SMPC_SIDE_H

#include "smpc_core.h"
#include "smpc_side_types.h"

static const smpc_real smpc_levels[SMPC_LEVELS] = SMPC_LEVEL_VALUES;

#if SMPC_CLASSES
/* lattice_geometry.c. The lattice wrapped into classes: x axisA + y axisB is in class x + twist y. */
typedef struct {
    float nearest_x[2 * SMPC_CLASSES], nearest_y[2 * SMPC_CLASSES], others_floor[2 * SMPC_CLASSES]; /* twice over */
    int twist;
    uint16_t shift[SMPC_MOVES];                   /* the class of each position's voltage */
    uint_least8_t twins[SMPC_MOVES][SMPC_LEVELS]; /* the positions of the same voltage, made up with the one past the last */
    uint16_t switching[SMPC_MOVES + 1][SMPC_ROW];
} smpc_geometry;

extern const smpc_geometry smpc_torus;
#endif

#if SMPC_ON_LATTICE
/* lattice_path.c */
void smpc_follow_path(smpc_side *s);

/* lattice_table.c and lattice_search.c, or else lattice_steps.c */
void smpc_lattice_prepare(smpc_side *s, smpc_scratch *scratch);
void smpc_lattice_search(smpc_side *s, smpc_scratch *scratch, long budget);
void smpc_lattice_bound_moves(const smpc_side *s, smpc_real bounds[SMPC_MOVES]);
#else
/* sphere_cost.c and sphere_search.c */
void smpc_sphere_factor(smpc_side *s, smpc_scratch *scratch);
int smpc_sphere_prepare(smpc_side *s, smpc_scratch *scratch);
void smpc_sphere_search(smpc_side *s, smpc_scratch *scratch, long budget);
#endif

#if SMPC_LOOKAHEAD
/* lookahead_table.c and lookahead_search.c */
void smpc_lookahead_start(smpc_lookahead *t);
void smpc_lookahead_forget(smpc_lookahead *t);
void smpc_lookahead_advance(smpc_lookahead *t, const smpc_ripple *now);
int smpc_lookahead_prepare(smpc_side *s);
void smpc_lookahead_search(smpc_side *s, long budget);
void smpc_lookahead_bound_moves(const smpc_side *s, smpc_real bounds[SMPC_MOVES]);
#endif

#if SMPC_LIMITS
/* move_filter.c */
int smpc_first_move(const smpc_side *s, int number, smpc_level *move);
int smpc_allows_move(smpc_side *s, int number);
int smpc_allows(smpc_side *s, const smpc_level *sequence);
#endif

/* planner.c: all that the second stage may ask of a side. Those that take positions return how many they took. */
void smpc_start_side(smpc_side *s, void *scratch);
int smpc_begin(smpc_side *s, void *scratch);
int smpc_list_best(smpc_side *s, void *scratch, int count);
int smpc_list_starting_with(smpc_side *s, void *scratch, int position, smpc_real ceiling);
void smpc_bound_other_moves(const smpc_side *s, smpc_real untried[SMPC_POSITIONS]);
smpc_real smpc_after_decided_step(const smpc_side *s, smpc_real imbalance);
void smpc_roll_imbalance(smpc_side *s, smpc_real start);
void smpc_roll_out(const smpc_side *s, int offer, smpc_candidate *candidate);
int smpc_apply(smpc_side *s, smpc_real *positions);
int smpc_rest(smpc_side *s, smpc_real *positions);
int smpc_take_positions(smpc_side *s, smpc_real *positions);

/* Moves x through one step of the model. Without a move, it is the free response. */
static inline void smpc_advance(const smpc_model *m, int step, smpc_real x[SMPC_STATES], const smpc_level *move)
{
    int matrix = SMPC_VARYING ? step : 0;
    smpc_real next[SMPC_STATES];
    for (int row = 0; row < SMPC_STATES; row++) {
        next[row] = m->drift[step][row];
        for (int column = 0; column < SMPC_STATES; column++)
            next[row] += m->transition[matrix][row][column] * x[column];
        for (int leg = 0; move && leg < SMPC_LEGS; leg++)
            next[row] += m->input[matrix][row][leg] * smpc_levels[move[leg]];
    }
    memcpy(x, next, sizeof next);
}

static inline void smpc_around(int level, int places, int *lowest, int *highest)
{
    *lowest = level > places ? level - places : 0;
    *highest = level + places < SMPC_LEVELS ? level + places : SMPC_LEVELS - 1;
}

/* The levels that an entry of a sequence can take at all. */
static inline void smpc_reach(const smpc_side *s, int entry, int *lowest, int *highest)
{
    int step = entry / SMPC_LEGS, leg = entry % SMPC_LEGS;
    if (SMPC_FIXES_MOVES && s->first_move_is_fixed)
        smpc_around(s->first_move[leg], SMPC_MAX_STEP * step, lowest, highest);
    else
        smpc_around(s->previous[leg], SMPC_MAX_STEP * (step + 1), lowest, highest);
}

/* Positions of three legs are numbered by their levels, with leg a as the highest digit. */
static inline int smpc_position(const smpc_level *move) { return (move[0] * SMPC_LEVELS + move[1]) * SMPC_LEVELS + move[2]; }

static inline void smpc_move(smpc_level *move, int position)
{
    move[0] = (smpc_level)(position / (SMPC_LEVELS * SMPC_LEVELS));
    move[1] = (smpc_level)(position / SMPC_LEVELS % SMPC_LEVELS);
    move[2] = (smpc_level)(position % SMPC_LEVELS);
}

#endif
