/* The two stages of a control step, once the sides have filled their models. */
#include "smpc_core.h"

void smpc_reset(smpc_controller *c)
{
    memset(c, 0, sizeof *c);
    for (int side = 0; side < SMPC_SIDES; side++) {
        memset(c->sides[side].previous, smpc_config.rest_level, SMPC_LEGS);
        c->sides[side].on_lattice = smpc_config.on_lattice[side];
        c->sides[side].cost_unit = 1;
    }
}

/* Moves each leg as far towards its rest level as one step allows. */
unsigned smpc_rest(smpc_controller *c)
{
    for (smpc_side *s = c->sides; s < c->sides + SMPC_SIDES; s++) {
        for (int leg = 0; leg < SMPC_LEGS; leg++) {
            int lowest, highest, rest = smpc_config.rest_level;
            smpc_around(s->previous[leg], SMPC_MAX_STEP, &lowest, &highest);
            s->previous[leg] = (uint8_t)(rest < lowest ? lowest : rest > highest ? highest : rest);
        }
        s->list.count = s->listed = 0;
        s->nodes = 0;
    }
    return SMPC_FAULT;
}

/* Moves x through one step of the model. Without a move, it is the free response. */
void smpc_advance(const smpc_model *m, int step, smpc_real x[SMPC_STATES], const uint8_t *move)
{
    int matrix = SMPC_VARYING && m->varying ? step : 0;
    smpc_real next[SMPC_STATES];
    for (int row = 0; row < SMPC_STATES; row++) {
        next[row] = m->drift[step][row];
        for (int column = 0; column < SMPC_STATES; column++)
            next[row] += m->transition[matrix][row][column] * x[column];
        for (int leg = 0; move && leg < SMPC_LEGS; leg++)
            next[row] += m->input[matrix][row][leg] * smpc_config.levels[move[leg]];
    }
    memcpy(x, next, sizeof next);
}

/* Returns the place for a sequence that costs less than the radius. Of two at one cost, the earlier stays ahead. */
uint8_t *smpc_make_room(smpc_list *list, smpc_real cost)
{
    int full = list->first + list->wanted, rank = list->count < full ? list->count++ : full - 1;
    for (; SMPC_OFFERS > 1 && rank > list->first && list->cost[rank - 1] > cost; rank--) {
        list->cost[rank] = list->cost[rank - 1];
        memcpy(list->sequence[rank], list->sequence[rank - 1], SMPC_SIZE);
    }
    list->cost[rank] = cost;
    if (list->count == full)
        list->radius = list->cost[full - 1];
    return list->sequence[rank];
}

static void search(smpc_controller *c, smpc_side *s, int first, int wanted, smpc_real ceiling)
{
    long budget = s->nodes < smpc_config.node_budget ? smpc_config.node_budget - s->nodes : 0;
    s->list.first = s->list.count = first;
    s->list.wanted = wanted;
    s->list.radius = ceiling;
#if SMPC_CLASSES
    if (s->on_lattice)
        smpc_lattice_search(s, &c->scratch, budget);
#endif
#if SMPC_SPHERE
    if (!s->on_lattice)
        smpc_sphere_search(s, &c->scratch, budget);
#endif
}

void smpc_list_best(smpc_controller *c, smpc_side *s, int count)
{
    search(c, s, 0, count, SMPC_INFINITY);
    s->listed = s->list.count;
}

#if SMPC_BALANCING == SMPC_BAND
/* Adds the cheapest sequence with a given first move to the list, and returns whether it was under the ceiling. */
int smpc_list_starting_with(smpc_controller *c, smpc_side *s, int position, smpc_real ceiling)
{
    smpc_move(s->first_move, position);
    s->first_move_is_fixed = 1;
    search(c, s, s->list.count, 1, ceiling);
    s->first_move_is_fixed = 0;
    return s->list.count > s->list.first;
}
#endif

static int prepare(smpc_controller *c, smpc_side *s)
{
    s->nodes = 0;
    s->proven = 1;
#if SMPC_CLASSES
    if (s->on_lattice)
        smpc_lattice_prepare(s, &c->scratch);
#endif
#if SMPC_SPHERE
    if (!s->on_lattice)
        return smpc_sphere_prepare(s, &c->scratch);
#endif
    return 1;
}

/* Leaves the chosen first moves in `previous`. Numbers that overflow the precision end in a fault. */
unsigned smpc_decide(smpc_controller *c, smpc_real imbalance)
{
    int chosen[2] = {0, 0}, usable = 1;
    unsigned status = 0;
    for (smpc_side *s = c->sides; s < c->sides + SMPC_SIDES; s++) {
        /* Under a delay the last decision is only now taking effect, so the horizon starts after it. */
#if SMPC_DELAY && SMPC_BALANCING != SMPC_NONE
        smpc_vector measured = smpc_load(s->model.state);
        smpc_advance(&s->model, 0, s->model.state, s->previous);
        imbalance += smpc_imbalance_change(s->previous, measured, s->model.state);
#elif SMPC_DELAY
        smpc_advance(&s->model, 0, s->model.state, s->previous);
#endif
        usable &= prepare(c, s);
    }
#if SMPC_BALANCING == SMPC_NONE
    (void)imbalance;
    for (smpc_side *s = c->sides; usable && s < c->sides + SMPC_SIDES; s++) {
        smpc_list_best(c, s, 1);
        usable = s->listed > 0;
    }
#else
    usable = usable && smpc_balance(c, imbalance, chosen);
#endif
    if (!usable)
        return smpc_rest(c);
    for (int side = 0; side < SMPC_SIDES; side++) {
        memcpy(c->sides[side].previous, c->sides[side].list.sequence[chosen[side]], SMPC_LEGS);
        status |= c->sides[side].proven ? 0u : SMPC_UNPROVEN;
    }
    return status;
}
