/* The second stage on a split link: picks a listed sequence for each side by the link's imbalance Vo. */
#include "smpc_step.h"

/* A system with one converter has an absent second one, with one offer that costs and changes nothing. */
static inline int offers_of(const smpc_controller *c, int side) { return side < SMPC_SIDES ? SMPC_LIST(c, side)->count : 1; }
static inline int chosen_of(const smpc_controller *c, int side) { return side < SMPC_SIDES ? SMPC_LIST(c, side)->chosen : 0; }

static inline smpc_real pair_cost(const smpc_controller *c, int one, int other)
{
    return smpc_extra_cost(SMPC_LIST(c, 0), one) + (SMPC_SIDES > 1 ? smpc_extra_cost(SMPC_LIST(c, 1), other) : 0);
}

static inline smpc_real pair_imbalance(const smpc_controller *c, int one, int other, int step)
{
    return SMPC_LIST(c, 0)->imbalance[one][step] + (SMPC_SIDES > 1 ? SMPC_LIST(c, 1)->imbalance[other][step] : 0);
}

static inline void choose_pair(smpc_controller *c, int one, int other)
{
    SMPC_LIST(c, SMPC_SIDES - 1)->chosen = other;
    SMPC_LIST(c, 0)->chosen = one;
}

/* Vo at the start of the horizon. */
static smpc_real first_imbalance(const smpc_controller *c, const sphere_mpc_inputs *in)
{
    smpc_real imbalance = in->dc_imbalance_v;
    for (int side = 0; side < SMPC_SIDES; side++)
        imbalance = SMPC_CALL(c, side, smpc_after_decided_step, imbalance);
    return imbalance;
}

/* The first side's share of Vo includes the value that it starts from. */
static void roll(smpc_controller *c, int side, smpc_real imbalance) { SMPC_CALL(c, side, smpc_roll_imbalance, side == 0 ? imbalance : 0); }

/* Lists the K best of each side, or only the best. Returns whether each has any. */
static int list_and_roll(smpc_controller *c, smpc_real imbalance, int only_best)
{
    for (int side = 0; side < SMPC_SIDES; side++) {
        if (!SMPC_CALL(c, side, smpc_list_best, &c->scratch, only_best ? 1 : SMPC_CANDIDATES_OF(side)))
            return 0;
        roll(c, side, imbalance);
    }
    return 1;
}

#if SMPC_BALANCING == SMPC_SEQUENTIAL

static inline smpc_rating rate_pair(const smpc_controller *c, int one, int other)
{
    smpc_rating squares = {0, 0};
    for (int step = 0; step < SMPC_HORIZON; step++)
        squares.cost += pair_imbalance(c, one, other, step) * pair_imbalance(c, one, other, step);
    return squares;
}

/* The pair with the least sum of Vo squared, and the cheaper in a tie. */
int smpc_choose(smpc_controller *c, const sphere_mpc_inputs *in)
{
    smpc_real least = SMPC_INFINITY;
    int best_one = 0, best_other = 0;
    if (!list_and_roll(c, first_imbalance(c, in), 0))
        return 0;
    for (int one = 0; one < offers_of(c, 0); one++)
        for (int other = 0; other < offers_of(c, 1); other++) {
            smpc_real squares = rate_pair(c, one, other).cost;
            if (squares < least || (squares == least && pair_cost(c, one, other) < pair_cost(c, best_one, best_other))) {
                least = squares;
                best_one = one;
                best_other = other;
            }
        }
    choose_pair(c, best_one, best_other);
    return 1;
}

#else

#define EDGE_COST 4 /* what riding the edge throughout costs, in switchings */

typedef struct {
    smpc_real excess, cost;
    int one, other;
} band_choice;

static inline smpc_rating rate_pair(const smpc_controller *c, int one, int other)
{
    smpc_real nearness = 0, per_limit = 1 / c->band_limit;
    smpc_rating rating;
    for (int step = 0; step < SMPC_IMBALANCE_STEPS; step++) {
        smpc_real part = pair_imbalance(c, one, other, step) * per_limit;
        nearness += part * part * (part * part);
    }
    rating.margin = smpc_abs(pair_imbalance(c, one, other, 0)) - c->band_limit;
    rating.cost = pair_cost(c, one, other) + EDGE_COST * SMPC_SWITCHING_COST / SMPC_IMBALANCE_STEPS * nearness;
    return rating;
}

static inline void consider(const smpc_controller *c, band_choice *best, int one, int other)
{
    smpc_rating rating;
    smpc_real excess;
    if (best->excess == 0 && pair_cost(c, one, other) >= best->cost)
        return;
    rating = rate_pair(c, one, other);
    excess = smpc_max(rating.margin, 0);
    if (excess < best->excess || (excess == best->excess && rating.cost < best->cost)) {
        best->excess = excess;
        best->cost = rating.cost;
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

static smpc_real ceiling_of(const band_choice *best) { return best->excess == 0 ? smpc_min(best->cost, SMPC_MAX_MOVE_COST) : SMPC_MAX_MOVE_COST; }

/* Searches the other first moves in the order of their bounds, while one could still win. */
static void try_other_moves(smpc_controller *c, band_choice *best, smpc_real imbalance)
{
    smpc_real untried[SMPC_SIDES * SMPC_POSITIONS];
    for (int side = 0; side < SMPC_SIDES; side++)
        SMPC_CALL(c, side, smpc_bound_other_moves, untried + side * SMPC_POSITIONS);
    for (;;) {
        int next = 0, side, added;
        for (int move = 1; move < SMPC_SIDES * SMPC_POSITIONS; move++)
            next = untried[move] < untried[next] ? move : next;
        if (!(untried[next] < ceiling_of(best)))
            return;
        untried[next] = SMPC_INFINITY;
        side = next / SMPC_POSITIONS;
        added = offers_of(c, side);
        if (!SMPC_CALL(c, side, smpc_list_starting_with, &c->scratch, next % SMPC_POSITIONS, ceiling_of(best)))
            continue;
        roll(c, side, imbalance);
        for (int offer = 0; offer < offers_of(c, 1 - side); offer++)
            consider(c, best, side == 0 ? added : offer, side == 0 ? offer : added);
    }
}

/* The cheapest pair whose first move keeps |Vo| inside the band, with a cost on nearing its edge. From outside, |Vo| may not grow. */
int smpc_choose(smpc_controller *c, const sphere_mpc_inputs *in)
{
    band_choice best = {0, 0, 0, 0};
    smpc_real imbalance = first_imbalance(c, in);
    c->band_limit = smpc_abs(imbalance) > SMPC_OUTER_BAND ? smpc_abs(imbalance) : SMPC_INNER_BAND;
    if (!list_and_pair(c, &best, imbalance, 1))
        return 0;
    c->took_cheapest = !(best.excess > 0 || best.cost > SMPC_NEGLIGIBLE_COST);
    if (!c->took_cheapest) {
        if (!list_and_pair(c, &best, imbalance, 0))
            return 0;
        try_other_moves(c, &best, imbalance);
    }
    choose_pair(c, best.one, best.other);
    return 1;
}

#endif

smpc_rating smpc_rate_choice(const smpc_controller *c) { return rate_pair(c, chosen_of(c, 0), chosen_of(c, 1)); }
