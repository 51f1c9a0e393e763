/* The second stage: picks a listed sequence for each converter by the link's imbalance Vo, where C dVo/dt = -sum |u| i. */
#include "smpc_core.h"

#define LOOKAHEAD (SMPC_BALANCING == SMPC_BAND && SMPC_HORIZON > 5 ? 5 : SMPC_HORIZON)

/* A system with one converter has an absent second one, with one offer that costs and changes nothing. */
static inline int offers_of(const smpc_controller *c, int side) { return side < SMPC_SIDES ? c->sides[side].list.count : 1; }

/* Costs count from the side's cheapest. */
static inline smpc_real extra_cost(const smpc_side *s, int offer) { return (s->list.cost[offer] - s->list.cost[0]) * s->cost_unit; }

static inline smpc_real pair_cost(const smpc_controller *c, int one, int other)
{
    return extra_cost(&c->sides[0], one) + (SMPC_SIDES > 1 ? extra_cost(&c->sides[SMPC_SIDES - 1], other) : 0);
}

static inline smpc_real pair_imbalance(const smpc_controller *c, int one, int other, int step)
{
    return c->sides[0].imbalance[one][step] + (SMPC_SIDES > 1 ? c->sides[SMPC_SIDES - 1].imbalance[other][step] : 0);
}

smpc_real smpc_imbalance_change(const uint8_t *move, smpc_vector before, const smpc_real *after)
{
    int a = move[0] != 1, b = move[1] != 1, c = move[2] != 1;
    smpc_vector current = smpc_add(before, smpc_scale(smpc_sub(smpc_load(after), before), smpc_config.lead));
    return -smpc_config.volts_per_ampere * smpc_dot(smpc_plane(REAL(a - c), REAL(b - c)), current);
}

/* Follows Vo along the sequences that the last search added. The first side's share includes the present Vo. */
static void roll(smpc_controller *c, int side, smpc_real start)
{
    smpc_side *s = &c->sides[side];
    for (int offer = s->list.first; offer < s->list.count; offer++) {
        smpc_real state[SMPC_STATES], imbalance = side == 0 ? start : 0;
        memcpy(state, s->model.state, sizeof state);
        for (int step = 0; step < LOOKAHEAD; step++) {
            const uint8_t *move = s->list.sequence[offer] + 3 * step;
            smpc_vector before = smpc_load(state);
            smpc_advance(&s->model, step + SMPC_DELAY, state, move);
            s->imbalance[offer][step] = imbalance += smpc_imbalance_change(move, before, state);
        }
    }
}

/* Lists the K best of each side, or only the best. Returns whether each has any. */
static int list_and_roll(smpc_controller *c, smpc_real imbalance, int only_best)
{
    for (int side = 0; side < SMPC_SIDES; side++) {
        smpc_list_best(c, &c->sides[side], only_best ? 1 : smpc_config.candidates[side]);
        if (c->sides[side].listed == 0)
            return 0;
        roll(c, side, imbalance);
    }
    return 1;
}

#if SMPC_BALANCING == SMPC_SEQUENTIAL

/* The pair with the least sum of Vo squared, and the cheaper in a tie. */
int smpc_balance(smpc_controller *c, smpc_real imbalance, int chosen[2])
{
    if (!list_and_roll(c, imbalance, 0))
        return 0;
    c->rating = SMPC_INFINITY;
    for (int one = 0; one < offers_of(c, 0); one++)
        for (int other = 0; other < offers_of(c, 1); other++) {
            smpc_real squares = 0;
            for (int step = 0; step < SMPC_HORIZON; step++)
                squares += pair_imbalance(c, one, other, step) * pair_imbalance(c, one, other, step);
            if (squares < c->rating || (squares == c->rating && pair_cost(c, one, other) < pair_cost(c, chosen[0], chosen[1]))) {
                c->rating = squares;
                chosen[0] = one;
                chosen[1] = other;
            }
        }
    return 1;
}

#elif SMPC_BALANCING == SMPC_BAND

#define EDGE_COST 4                /* what riding the edge throughout the lookahead costs, in switchings */
#define NEGLIGIBLE_COST REAL(0.1) /* the two cheapest sequences are taken at once if their nearness costs less */

typedef struct {
    smpc_real limit, excess, cost;
    int one, other;
} band_choice;

static void consider(const smpc_controller *c, band_choice *best, int one, int other)
{
    smpc_real cost = pair_cost(c, one, other), nearness = 0, excess, per_limit = 1 / best->limit;
    if (best->excess == 0 && cost >= best->cost)
        return;
    excess = smpc_max(smpc_abs(pair_imbalance(c, one, other, 0)) - best->limit, 0);
    for (int step = 0; step < LOOKAHEAD; step++) {
        smpc_real part = pair_imbalance(c, one, other, step) * per_limit;
        nearness += part * part * (part * part);
    }
    cost += EDGE_COST * smpc_config.switching / LOOKAHEAD * nearness;
    if (excess < best->excess || (excess == best->excess && cost < best->cost)) {
        best->excess = excess;
        best->cost = cost;
        best->one = one;
        best->other = other;
    }
}

static int list_and_pair(smpc_controller *c, band_choice *best, smpc_real imbalance, int only_best)
{
    if (!list_and_roll(c, imbalance, only_best))
        return 0;
    best->excess = SMPC_INFINITY;
    for (int one = 0; one < offers_of(c, 0); one++)
        for (int other = 0; other < offers_of(c, 1); other++)
            consider(c, best, one, other);
    return 1;
}

static smpc_real ceiling_of(const band_choice *best) { return best->excess == 0 ? smpc_min(best->cost, smpc_config.dearest) : smpc_config.dearest; }

/* For each first move that is in reach and not in the list, a lower bound on its extra cost; otherwise infinity. */
static void bound_other_moves(const smpc_side *s, smpc_real untried[SMPC_POSITIONS])
{
    smpc_real end_of_list = extra_cost(s, s->listed - 1);
#if SMPC_CLASSES
    if (s->on_lattice)
        smpc_lattice_bound_moves(s, untried);
#endif
    for (int position = 0; position < SMPC_POSITIONS; position++) {
        uint8_t move[3];
        smpc_move(move, position);
        untried[position] = s->on_lattice ? smpc_max((untried[position] - s->list.cost[0]) * s->cost_unit, end_of_list) : end_of_list;
        for (int leg = 0; leg < 3; leg++)
            if (move[leg] > s->previous[leg] + SMPC_MAX_STEP || move[leg] < s->previous[leg] - SMPC_MAX_STEP)
                untried[position] = SMPC_INFINITY;
    }
    for (int offer = 0; offer < s->listed; offer++)
        untried[smpc_position(s->list.sequence[offer])] = SMPC_INFINITY;
}

/* Searches the other first moves in the order of their bounds, while one could still win. */
static void try_other_moves(smpc_controller *c, band_choice *best, smpc_real imbalance)
{
    smpc_real untried[SMPC_SIDES * SMPC_POSITIONS];
    for (int side = 0; side < SMPC_SIDES; side++)
        bound_other_moves(&c->sides[side], untried + side * SMPC_POSITIONS);
    for (;;) {
        int next = 0, side;
        smpc_side *s;
        for (int move = 1; move < SMPC_SIDES * SMPC_POSITIONS; move++)
            next = untried[move] < untried[next] ? move : next;
        if (!(untried[next] < ceiling_of(best)))
            return;
        untried[next] = SMPC_INFINITY;
        s = &c->sides[side = next / SMPC_POSITIONS];
        if (s->nodes + SMPC_HORIZON > smpc_config.node_budget) {
            s->proven = 0;
        } else if (smpc_list_starting_with(c, s, next % SMPC_POSITIONS, s->list.cost[0] + ceiling_of(best) / s->cost_unit)) {
            roll(c, side, imbalance);
            for (int offer = 0; offer < offers_of(c, 1 - side); offer++)
                consider(c, best, side == 0 ? s->list.first : offer, side == 0 ? offer : s->list.first);
        }
    }
}

/* The cheapest pair whose first move keeps |Vo| inside the band, with a cost on nearing its edge. From outside, |Vo| may not grow. */
int smpc_balance(smpc_controller *c, smpc_real imbalance, int chosen[2])
{
    band_choice best = {0, 0, 0, 0, 0};
    best.limit = smpc_abs(imbalance) > smpc_config.band ? smpc_abs(imbalance) : smpc_config.inner_band;
    if (!list_and_pair(c, &best, imbalance, 1))
        return 0;
    if (best.excess > 0 || best.cost > NEGLIGIBLE_COST * smpc_config.switching) {
        if (!list_and_pair(c, &best, imbalance, 0))
            return 0;
        try_other_moves(c, &best, imbalance);
    }
    c->rating = best.excess > 0 ? best.excess : best.cost;
    chosen[0] = best.one;
    chosen[1] = best.other;
    return 1;
}

#endif
