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
    uint_least8_t shift[SMPC_POSITIONS];    /* the class of each position's voltage */
    uint_least8_t twins[SMPC_POSITIONS][3]; /* the positions of the same voltage, made up to three with position 27 */
    uint16_t switching[SMPC_POSITIONS + 1][SMPC_ROW];
} smpc_geometry;

extern const smpc_geometry smpc_torus;

/* lattice_table.c and lattice_search.c */
void smpc_lattice_prepare(smpc_side *s, smpc_scratch *scratch);
void smpc_lattice_search(smpc_side *s, smpc_scratch *scratch, long budget);
void smpc_lattice_bound_moves(const smpc_side *s, smpc_real bounds[SMPC_POSITIONS]);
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

#define SMPC_SPACING (smpc_levels[1] - smpc_levels[0])

/* The lattice at the end of a step of the model. Moving a leg by one level adds its phase's axis there. */
static inline smpc_frame smpc_frame_of(const smpc_model *m, int step)
{
    const smpc_real *alpha = m->input[SMPC_VARYING ? step : 0][0], *beta = m->input[SMPC_VARYING ? step : 0][1];
    smpc_vector along_real = smpc_scale(smpc_vec(alpha[0], beta[0]), SMPC_SPACING);
    smpc_vector along_imaginary = smpc_scale(smpc_vec(alpha[1] - alpha[2], beta[1] - beta[2]), SMPC_SPACING / SMPC_SQRT3);
    smpc_real mean_square;
    smpc_frame frame;
    frame.gain = smpc_vec((along_real.re + along_imaginary.im) / 2, (along_real.im - along_imaginary.re) / 2);
    frame.mirror = smpc_sub(along_real, frame.gain);
    frame.per_determinant = 1 / (smpc_square(frame.gain) - smpc_square(frame.mirror));
    mean_square = smpc_square(frame.gain) + smpc_square(frame.mirror);
    frame.cost_unit = m->weights[0] * mean_square;
    frame.saliency = smpc_scale(smpc_times(frame.gain, smpc_conjugate(frame.mirror)), 2 / mean_square);
    return frame;
}

static inline smpc_vector smpc_point_of(const smpc_frame *frame, smpc_vector current)
{
    smpc_vector direct = smpc_times(smpc_conjugate(frame->gain), current), mirrored = smpc_times(frame->mirror, smpc_conjugate(current));
    return smpc_scale(smpc_sub(direct, mirrored), frame->per_determinant);
}

static inline int smpc_position_of(const smpc_level *move) { return (move[0] * SMPC_LEVELS + move[1]) * SMPC_LEVELS + move[2]; }

static inline void smpc_move_of(smpc_level *move, int position)
{
    move[0] = (smpc_level)(position / (SMPC_LEVELS * SMPC_LEVELS));
    move[1] = (smpc_level)(position / SMPC_LEVELS % SMPC_LEVELS);
    move[2] = (smpc_level)(position % SMPC_LEVELS);
}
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
    if (SMPC_BALANCING == SMPC_BAND && s->first_move_is_fixed)
        smpc_around(s->first_move[leg], SMPC_MAX_STEP * step, lowest, highest);
    else
        smpc_around(s->previous[leg], SMPC_MAX_STEP * (step + 1), lowest, highest);
}

#endif
