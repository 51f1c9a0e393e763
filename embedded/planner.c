/* The first stage for one side: lists the cheapest sequences of its model, and follows them for the second stage. */
#include "smpc_side.h"

void smpc_start_side(smpc_side *s, void *scratch)
{
    for (int leg = 0; leg < SMPC_LEGS; leg++)
        s->previous[leg] = SMPC_REST_LEVEL;
#if SMPC_LOOKAHEAD
    smpc_lookahead_start(&s->lookahead);
#endif
#if !SMPC_ON_LATTICE && !SMPC_CHANGING
    smpc_sphere_factor(s, scratch);
#endif
    (void)scratch;
}

/* Starts a control step, once the model is filled. Returns whether it can be searched. */
int smpc_begin(smpc_side *s, void *scratch)
{
    s->list.nodes = 0;
    s->list.proven = 1;
#if SMPC_LIMITS
    s->threshold = -1;
#endif
    if (SMPC_DELAY) {
        /* The last decision is only now taking effect, so the horizon starts after it. */
        memcpy(s->present, s->model.state, sizeof s->present);
        smpc_advance(&s->model, 0, s->model.state, s->previous);
    }
#if SMPC_LOOKAHEAD
    s->list.looked_ahead = smpc_lookahead_prepare(s);
    s->list.cost_unit = s->list.table_unit;
    if (s->list.looked_ahead)
        return 1;
#endif
#if SMPC_ON_LATTICE
    smpc_lattice_prepare(s, scratch);
    return 1;
#else
    s->list.cost_unit = 1;
    return smpc_sphere_prepare(s, scratch);
#endif
}

static void search(smpc_side *s, void *scratch, int first, int wanted, smpc_real ceiling)
{
    long budget = s->list.nodes < SMPC_NODE_BUDGET ? SMPC_NODE_BUDGET - s->list.nodes : 0;
    s->list.first = s->list.count = first;
    s->list.wanted = wanted;
    s->list.radius = ceiling;
#if SMPC_LOOKAHEAD
    if (s->list.looked_ahead) {
        smpc_lookahead_search(s, budget);
        return;
    }
#endif
#if SMPC_ON_LATTICE
    smpc_lattice_search(s, scratch, budget);
#else
    smpc_sphere_search(s, scratch, budget);
#endif
}

#if SMPC_LIMITS
/* If the list has a move that the limits rule out, fills it up again from a search of each allowed move. */
static void keep_limits(smpc_side *s, void *scratch, int wanted)
{
    smpc_list *list = &s->list;
    smpc_real radius = SMPC_INFINITY;
    int kept = 0;
    while (kept < list->count && smpc_allows(s, list->sequence[kept]))
        kept++;
    if (kept == list->count)
        return;
    list->count = kept = 0;
    for (int number = 0, end; number < SMPC_FIRST_MOVES; number++) {
        if (!smpc_allows_move(s, number))
            continue;
        if (kept > 0 && list->nodes + SMPC_HORIZON > SMPC_NODE_BUDGET) {
            list->proven = 0;
            return;
        }
        s->first_move_is_fixed = smpc_first_move(s, number, s->first_move);
        search(s, scratch, wanted, wanted, radius);
        s->first_move_is_fixed = 0;
        end = list->count;
        list->first = 0;
        list->count = kept;
        list->radius = radius;
        for (int found = wanted; found < end && list->cost[found] < list->radius; found++)
            memcpy(smpc_make_room(list, list->cost[found]), list->sequence[found], sizeof list->sequence[found]);
        kept = list->count;
        radius = list->radius;
    }
}
#endif

/* Returns whether there is a sequence at all, which there is not if the model's numbers are not finite. */
int smpc_list_best(smpc_side *s, void *scratch, int count)
{
    search(s, scratch, 0, count, SMPC_INFINITY);
#if SMPC_LIMITS
    keep_limits(s, scratch, count);
#endif
    s->list.listed = s->list.count;
    s->list.chosen = 0;
    return s->list.count > 0 && smpc_is_finite(s->list.cost[0]);
}

#if SMPC_BALANCING == SMPC_BAND
/* Adds the cheapest sequence with a given first move to the list, and returns whether it was under the ceiling. */
int smpc_list_starting_with(smpc_side *s, void *scratch, int position, smpc_real ceiling)
{
    if (s->list.nodes + SMPC_HORIZON > SMPC_NODE_BUDGET)
        return s->list.proven = 0;
    smpc_move(s->first_move, position);
    s->first_move_is_fixed = 1;
    search(s, scratch, s->list.count, 1, s->list.cost[0] + ceiling / s->list.cost_unit);
    s->first_move_is_fixed = 0;
#if SMPC_LIMITS
    if (s->list.count > s->list.first && !smpc_allows(s, s->list.sequence[s->list.first]))
        s->list.count = s->list.first;
#endif
    return s->list.count > s->list.first;
}

/* For each first move that is in reach and not in the list, a lower bound on its extra cost; otherwise infinity. */
void smpc_bound_other_moves(const smpc_side *s, smpc_real untried[SMPC_POSITIONS])
{
    const smpc_list *list = &s->list;
    smpc_real end_of_list = smpc_extra_cost(list, list->listed - 1);
    for (int position = 0; position < SMPC_POSITIONS; position++)
        untried[position] = -SMPC_INFINITY;
#if SMPC_LOOKAHEAD
    if (list->looked_ahead)
        smpc_lookahead_bound_moves(s, untried);
#endif
#if SMPC_ON_LATTICE
    if (!list->looked_ahead)
        smpc_lattice_bound_moves(s, untried);
#endif
    for (int position = 0; position < SMPC_POSITIONS; position++) {
        smpc_level move[3];
        smpc_move(move, position);
        untried[position] = smpc_max((untried[position] - list->cost[0]) * list->cost_unit, end_of_list);
        for (int leg = 0; leg < 3; leg++)
            if (move[leg] > s->previous[leg] + SMPC_MAX_STEP || move[leg] + SMPC_MAX_STEP < s->previous[leg])
                untried[position] = SMPC_INFINITY;
    }
    for (int offer = 0; offer < list->listed; offer++)
        untried[smpc_position(list->sequence[offer])] = SMPC_INFINITY;
}
#endif

#if SMPC_BALANCING != SMPC_NONE
/* C dVo/dt = -sum |u| i, with the current taken part of the way through the step. */
static inline smpc_real imbalance_change(const smpc_level *move, smpc_vector before, const smpc_real *after)
{
    int a = move[0] != 1, b = move[1] != 1, c = move[2] != 1;
    smpc_vector current = smpc_add(before, smpc_scale(smpc_sub(smpc_load(after), before), SMPC_LEAD));
    return -SMPC_VOLTS_PER_AMPERE * smpc_dot(smpc_plane(REAL(a - c), REAL(b - c)), current);
}

smpc_real smpc_after_decided_step(const smpc_side *s, smpc_real imbalance)
{
    return SMPC_DELAY ? imbalance + imbalance_change(s->previous, smpc_load(s->present), s->model.state) : imbalance;
}

/* Follows this side's share of Vo along the sequences that the last search added. */
void smpc_roll_imbalance(smpc_side *s, smpc_real start)
{
    for (int offer = s->list.first; offer < s->list.count; offer++) {
        smpc_real state[SMPC_STATES], imbalance = start;
        memcpy(state, s->model.state, sizeof state);
        for (int step = 0; step < SMPC_IMBALANCE_STEPS; step++) {
            const smpc_level *move = s->list.sequence[offer] + 3 * step;
            smpc_vector before = smpc_load(state);
            smpc_advance(&s->model, step + SMPC_DELAY, state, move);
            s->list.imbalance[offer][step] = imbalance += imbalance_change(move, before, state);
        }
    }
}
#elif SMPC_RATED
void smpc_roll_out(const smpc_side *s, int offer, smpc_candidate *candidate)
{
    memcpy(candidate->states[0], SMPC_DELAY ? s->present : s->model.state, sizeof s->present);
    for (int step = 0; step < SMPC_STEPS; step++) {
        const smpc_level *move = step < SMPC_DELAY ? s->previous : s->list.sequence[offer] + SMPC_LEGS * (step - SMPC_DELAY);
        for (int leg = 0; leg < SMPC_LEGS; leg++)
            candidate->positions[step][leg] = smpc_levels[move[leg]];
        memcpy(candidate->states[step + 1], candidate->states[step], sizeof s->present);
        smpc_advance(&s->model, step, candidate->states[step + 1], move);
    }
    candidate->extra_cost = smpc_extra_cost(&s->list, offer);
}
#endif

static int write_positions(const smpc_side *s, smpc_real *positions)
{
    for (int leg = 0; leg < SMPC_LEGS; leg++)
        positions[leg] = smpc_levels[s->previous[leg]];
    return SMPC_LEGS;
}

/* Takes the first move of the chosen sequence. */
int smpc_apply(smpc_side *s, smpc_real *positions)
{
    memcpy(s->previous, s->list.sequence[s->list.chosen], sizeof s->previous);
    return write_positions(s, positions);
}

/* Moves each leg as far towards its rest level as one step allows. */
int smpc_rest(smpc_side *s, smpc_real *positions)
{
    for (int leg = 0, lowest, highest; leg < SMPC_LEGS; leg++) {
        smpc_around(s->previous[leg], SMPC_MAX_STEP, &lowest, &highest);
        s->previous[leg] = (smpc_level)(SMPC_REST_LEVEL < lowest ? lowest : SMPC_REST_LEVEL > highest ? highest : SMPC_REST_LEVEL);
    }
    s->list.count = s->list.listed = 0;
#if SMPC_LOOKAHEAD
    smpc_lookahead_forget(&s->lookahead);
#endif
    return write_positions(s, positions);
}

/* Rounds positions to the nearest levels, and takes them as the last ones applied. */
int smpc_take_positions(smpc_side *s, smpc_real *positions)
{
    for (int leg = 0; leg < SMPC_LEGS; leg++) {
        smpc_level nearest = 0;
        while (nearest < SMPC_LEVELS - 1 && smpc_levels[nearest] + smpc_levels[nearest + 1] < 2 * positions[leg])
            nearest++;
        s->previous[leg] = nearest;
    }
    return write_positions(s, positions);
}
