/* Finds the first moves that the limits allow. A move's excess is the root of the sum, over the limits and the next steps, of the
   squared part by which the value passes its limit if all later moves work against that. The moves of least excess are allowed. */
#include "smpc_side.h"

#define SLACK REAL(1e-3) /* excesses this close count as equal, so that rounding does not part redundant positions */
#define LOWEST SMPC_STATES
#define HIGHEST (SMPC_STATES + 1)

/* Each limit's weights on the states, and then its two bounds. */
static const smpc_real limits[SMPC_LIMITS][SMPC_STATES + 2] = SMPC_LIMIT_ROWS;

static int lowest_level(const smpc_side *s, int leg) { return s->previous[leg] > SMPC_MAX_STEP ? s->previous[leg] - SMPC_MAX_STEP : 0; }

/* For a step past the horizon, the last one is taken again. */
static int within_horizon(int step) { return step < SMPC_HORIZON ? step : SMPC_HORIZON - 1; }

static int keeps_bounds(const smpc_side *s, const smpc_level *sequence)
{
    smpc_real x[SMPC_STATES];
    memcpy(x, s->model.state, sizeof x);
    for (int step = 0; step < SMPC_LIMIT_STEPS; step++) {
        smpc_advance(&s->model, within_horizon(step) + SMPC_DELAY, x, sequence + within_horizon(step) * SMPC_LEGS);
        for (int limit = 0; limit < SMPC_LIMITS; limit++) {
            smpc_real value = 0;
            for (int state = 0; state < SMPC_STATES; state++)
                value += limits[limit][state] * x[state];
            if (value < limits[limit][LOWEST] || value > limits[limit][HIGHEST])
                return 0;
        }
    }
    return 1;
}

/* Works out what each position up to a step adds to a limited value at that step's end, and returns the rest of it. */
static smpc_real respond(const smpc_model *m, const smpc_real *limit, int last, smpc_real gains[SMPC_LIMIT_STEPS][SMPC_LEGS])
{
    smpc_real weights[SMPC_STATES], rest = 0;
    memcpy(weights, limit, sizeof weights);
    memset(gains, 0, SMPC_LIMIT_STEPS * sizeof *gains);
    for (int step = last; step >= 0; step--) {
        int known = within_horizon(step) + SMPC_DELAY, matrix = SMPC_VARYING ? known : 0;
        smpc_real earlier[SMPC_STATES] = {0};
        for (int row = 0; row < SMPC_STATES; row++) {
            rest += weights[row] * m->drift[known][row];
            for (int leg = 0; leg < SMPC_LEGS; leg++)
                gains[step][leg] += weights[row] * m->input[matrix][row][leg];
            for (int column = 0; column < SMPC_STATES; column++)
                earlier[column] += weights[row] * m->transition[matrix][row][column];
        }
        memcpy(weights, earlier, sizeof weights);
    }
    for (int row = 0; row < SMPC_STATES; row++)
        rest += weights[row] * m->state[row];
    return rest;
}

static void add_excesses(smpc_side *s, const smpc_real *limit, int last)
{
    smpc_real gains[SMPC_LIMIT_STEPS][SMPC_LEGS], least[SMPC_LEGS][SMPC_REACH] = {{0}}, most[SMPC_LEGS][SMPC_REACH] = {{0}};
    smpc_real rest = respond(&s->model, limit, last, gains);
    for (int leg = 0; leg < SMPC_LEGS; leg++)
        for (int up = 0, first = lowest_level(s, leg); up < SMPC_REACH && first < SMPC_LEVELS; up++, first++)
            for (int step = 0, lowest, highest; step <= last; step++) {
                smpc_around(first, step * SMPC_MAX_STEP, &lowest, &highest);
                least[leg][up] += smpc_min(gains[step][leg] * smpc_levels[lowest], gains[step][leg] * smpc_levels[highest]);
                most[leg][up] += smpc_max(gains[step][leg] * smpc_levels[lowest], gains[step][leg] * smpc_levels[highest]);
            }
    for (int number = 0; number < SMPC_FIRST_MOVES; number++) {
        smpc_real below = limit[LOWEST] - rest, above = rest - limit[HIGHEST], excess;
        for (int leg = SMPC_LEGS - 1, digits = number; leg >= 0; leg--, digits /= SMPC_REACH) {
            below -= most[leg][digits % SMPC_REACH];
            above += least[leg][digits % SMPC_REACH];
        }
        excess = smpc_max(smpc_max(below, above), 0);
        s->excesses[number] += excess * excess;
    }
}

/* The moves of a step are numbered by how far each leg is above the lowest level in its reach. Returns whether there is such a move. */
int smpc_first_move(const smpc_side *s, int number, smpc_level *move)
{
    int exists = 1;
    for (int leg = SMPC_LEGS - 1; leg >= 0; leg--, number /= SMPC_REACH) {
        int level = lowest_level(s, leg) + number % SMPC_REACH;
        exists &= level < SMPC_LEVELS && level <= s->previous[leg] + SMPC_MAX_STEP;
        move[leg] = (smpc_level)level;
    }
    return exists;
}

int smpc_allows_move(smpc_side *s, int number)
{
    if (s->threshold < 0) {
        smpc_level move[SMPC_LEGS];
        smpc_real least = SMPC_INFINITY;
        for (int each = 0; each < SMPC_FIRST_MOVES; each++)
            s->excesses[each] = smpc_first_move(s, each, move) ? 0 : SMPC_INFINITY;
        for (int limit = 0; limit < SMPC_LIMITS; limit++)
            for (int last = 0; last < SMPC_LIMIT_STEPS; last++)
                add_excesses(s, limits[limit], last);
        for (int each = 0; each < SMPC_FIRST_MOVES; each++)
            least = smpc_min(s->excesses[each], least);
        s->threshold = smpc_is_finite(least) ? (smpc_sqrt(least) + SLACK) * (smpc_sqrt(least) + SLACK) : 0;
    }
    return s->excesses[number] <= s->threshold;
}

/* Whether a sequence's first move is allowed. Most sequences show that by keeping the limits themselves. */
int smpc_allows(smpc_side *s, const smpc_level *sequence)
{
    int number = 0;
    for (int leg = 0; leg < SMPC_LEGS; leg++)
        number = number * SMPC_REACH + sequence[leg] - lowest_level(s, leg);
    return (s->threshold < 0 && keeps_bounds(s, sequence)) || smpc_allows_move(s, number);
}
