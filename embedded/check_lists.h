/* For check.c: costs each offered sequence by its definition, which owes nothing to the searches, and compares the lists.
   Under the look-ahead, a sequence's cost is the one that the table gives it. */
#ifndef CHECK_LISTS_H
#define CHECK_LISTS_H

#include <stdlib.h>

#include "smpc_step.h"

#define TOLERANCE (SMPC_SINGLE ? 5e-3 : 1e-8)

/* The look-ahead's table rounds each column to whole units, and in single precision any column may round the other way. */
#define TABLE_UNITS (SMPC_SINGLE ? SMPC_LOOKAHEAD : 2)

/* How far that may move a cost in the present step. */
static double table_rounding;

typedef struct {
    double cost, sequence_hash, move_hash;
} offer;

/* The first `listed` are the K best. The band rule adds the best for other first moves. */
typedef struct {
    offer each[SMPC_OFFERS];
    int listed, count, chosen, looked_ahead;
} offers;

typedef struct {
    offers sides[SMPC_SIDES];
    double margin, rating;
    double limit_margin; /* in the recording, how near a move was to the other side of what the limits allow */
    int took_cheapest;
} decision;

/* A side of any size. Its arrays are read through their bytes. */
typedef struct {
    const smpc_list *list;
    const smpc_real *levels;
    int legs, level_count, max_step, states, outputs, varying, terminal;
    const void *state, *transition, *input, *output, *weights, *drift, *reference, *terminal_weight, *terminal_state;
} side_view;

#define VIEW_OF(side, suffix)                                                                                             \
    {&c->side.list, smpc_levels##suffix, SMPC_LEGS##suffix, SMPC_LEVELS##suffix, SMPC_MAX_STEP##suffix,                   \
     SMPC_STATES##suffix, SMPC_OUTPUTS##suffix, SMPC_VARYING##suffix, SMPC_TERMINAL##suffix, c->side.model.state,         \
     c->side.model.transition, c->side.model.input, c->side.model.output, c->side.model.weights, c->side.model.drift,     \
     c->side.model.reference, c->side.model.terminal_weight, c->side.model.terminal_state},

static double entry_of(const void *array, int index)
{
    smpc_real value;
    memcpy(&value, (const char *)array + (size_t)index * sizeof value, sizeof value);
    return (double)value;
}

static int agree(double ours, double theirs, double scale) { return ours == theirs || fabs(ours - theirs) <= TOLERANCE * scale; }

static double cost_scale(double cost) { return fabs(cost) + (double)SMPC_PENALTY + table_rounding / TOLERANCE; }

static void advance_view(const side_view *s, int step, double *x, const smpc_level *move)
{
    double next[SMPC_MAX_STATES];
    for (int row = 0; row < s->states; row++) {
        int matrix_row = (s->varying ? step : 0) * s->states + row;
        next[row] = entry_of(s->drift, step * s->states + row);
        for (int column = 0; column < s->states; column++)
            next[row] += entry_of(s->transition, matrix_row * s->states + column) * x[column];
        for (int leg = 0; leg < s->legs; leg++)
            next[row] += entry_of(s->input, matrix_row * s->legs + leg) * (double)s->levels[move[leg]];
    }
    memcpy(x, next, (size_t)s->states * sizeof *x);
}

static double cost_of(const side_view *s, const sphere_mpc_real *previous, const smpc_level *sequence)
{
    double x[SMPC_MAX_STATES], cost = 0;
    for (int state = 0; state < s->states; state++)
        x[state] = entry_of(s->state, state);
    for (int step = SMPC_DELAY; step < SMPC_STEPS; step++) {
        advance_view(s, step, x, sequence + (step - SMPC_DELAY) * s->legs);
        for (int output = 0; output < s->outputs; output++) {
            double error = -entry_of(s->reference, step * s->outputs + output);
            for (int state = 0; state < s->states; state++)
                error += entry_of(s->output, output * s->states + state) * x[state];
            cost += entry_of(s->weights, output) * error * error;
        }
    }
    for (int at = 0; s->terminal && at < s->states * s->states; at++) {
        int row = at / s->states, column = at % s->states;
        cost += entry_of(s->terminal_weight, at) * (x[row] - entry_of(s->terminal_state, row)) * (x[column] - entry_of(s->terminal_state, column));
    }
    for (int entry = 0; entry < s->legs * SMPC_HORIZON; entry++) {
        double change = (double)(s->levels[sequence[entry]] - (entry < s->legs ? previous[entry] : s->levels[sequence[entry - s->legs]]));
        cost += (double)SMPC_PENALTY * change * change;
    }
    return cost;
}

static int keeps_limits(const side_view *s, const sphere_mpc_real *previous, const smpc_level *sequence)
{
    for (int entry = 0; entry < s->legs * SMPC_HORIZON; entry++) {
        int before = entry < s->legs ? 0 : sequence[entry - s->legs];
        while (entry < s->legs && before < s->level_count - 1 && s->levels[before] != previous[entry])
            before++;
        if (sequence[entry] >= s->level_count || abs(sequence[entry] - before) > s->max_step)
            return 0;
    }
    return 1;
}

/* FNV-1a. */
static double hash_of(const smpc_level *levels, int count)
{
    uint32_t hash = 2166136261u;
    for (int entry = 0; entry < count; entry++)
        hash = (hash ^ levels[entry]) * 16777619u;
    return hash;
}

static int is_among(const offers *side, int count, const offer *sought)
{
    for (const offer *each = side->each; each < side->each + count; each++)
        if (each->sequence_hash == sought->sequence_hash)
            return 1;
    return 0;
}

static int is_on_offer(const offers *side, const offer *sought) { return is_among(side, side->count, sought); }

static const char *describe_offers(const side_view *s, const sphere_mpc_real *previous, const sphere_mpc_real *applied, offers *side)
{
    side->listed = s->list->listed;
    side->chosen = s->list->chosen;
    side->looked_ahead = s->list->looked_ahead;
    table_rounding += side->looked_ahead ? TABLE_UNITS * (double)s->list->table_unit : 0;
    for (side->count = 0; side->count < s->list->count; side->count++) {
        const smpc_level *sequence = s->list->sequence[side->count];
        offer *each = &side->each[side->count];
        if (!keeps_limits(s, previous, sequence))
            return "a listed sequence breaks the step limit";
        each->cost = side->looked_ahead ? (double)(s->list->cost[side->count] * s->list->cost_unit) : cost_of(s, previous, sequence);
        each->sequence_hash = hash_of(sequence, s->legs * SMPC_HORIZON);
        each->move_hash = hash_of(sequence, s->legs);
        if (is_on_offer(side, each))
            return "a sequence is listed twice";
    }
    for (int leg = 0; leg < s->legs; leg++)
        if (side->chosen >= side->count || applied[leg] != s->levels[s->list->sequence[side->chosen][leg]])
            return "the positions are not the first move of the chosen sequence";
    return NULL;
}

/* Describes the step just run as the recording does. Returns what is wrong with it in itself, or NULL. */
static const char *describe_decision(const sphere_mpc *c, const sphere_mpc_real *previous, const sphere_mpc_real *applied, decision *made)
{
    const side_view views[SMPC_SIDES] = {SMPC_EACH_SIDE(VIEW_OF)};
    const char *wrong = NULL;
    table_rounding = 0;
    for (int side = 0, leg = 0; !wrong && side < SMPC_SIDES; leg += views[side++].legs)
        wrong = describe_offers(&views[side], previous + leg, applied + leg, &made->sides[side]);
    if (wrong)
        return wrong;
    made->margin = (double)smpc_rate_choice(c).margin;
    made->rating = (double)smpc_rate_choice(c).cost;
    made->took_cheapest = c->took_cheapest;
    return NULL;
}

/* The K best must cost the same, rank by rank. */
static const char *compare_lists(const decision *ours, const decision *theirs, double *widest_gap)
{
    for (int side = 0; side < SMPC_SIDES; side++) {
        const offers *own = &ours->sides[side], *other = &theirs->sides[side];
        if (ours->took_cheapest == theirs->took_cheapest && own->listed != other->listed)
            return "a list has another length";
        for (int rank = 0; rank < own->listed && rank < other->listed; rank++) {
            double gap = fabs(own->each[rank].cost - other->each[rank].cost) / cost_scale(other->each[rank].cost);
            if (!(gap <= TOLERANCE))
                return "a listed sequence has another cost";
            *widest_gap = fmax(gap, *widest_gap);
        }
    }
    return NULL;
}

#endif
