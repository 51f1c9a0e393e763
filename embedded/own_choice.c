/* The second stage where no goal joins the sides: each takes its cheapest sequence, or the one that its own law rates best. */
#include "smpc_step.h"

#if SMPC_RATED
/* The cheaper wins a tie. Returns whether every rating is a number. */
static int choose_best_rated(smpc_controller *c, const sphere_mpc_inputs *in, int side)
{
    smpc_list *list = SMPC_LIST(c, side);
    smpc_candidate candidate;
    for (int offer = 0; offer < list->count; offer++) {
        SMPC_CALL(c, side, smpc_roll_out, offer, &candidate);
        candidate.rating = 0;
        smpc_rate(c, in, side, &candidate);
        if (!(candidate.rating <= SMPC_INFINITY))
            return 0;
        list->rating[offer] = candidate.rating;
        if (candidate.rating < list->rating[list->chosen])
            list->chosen = offer;
    }
    return 1;
}
#endif

int smpc_choose(smpc_controller *c, const sphere_mpc_inputs *in)
{
    for (int side = 0; side < SMPC_SIDES; side++) {
        if (!SMPC_CALL(c, side, smpc_list_best, &c->scratch, SMPC_CANDIDATES_OF(side)))
            return 0;
#if SMPC_RATED
        if (!choose_best_rated(c, in, side))
            return 0;
#endif
    }
    (void)in;
    return 1;
}

smpc_rating smpc_rate_choice(const smpc_controller *c)
{
    smpc_rating sum = {0, 0};
#if SMPC_RATED
    for (int side = 0; side < SMPC_SIDES; side++)
        sum.cost += SMPC_LIST(c, side)->rating[SMPC_LIST(c, side)->chosen];
#endif
    (void)c;
    return sum;
}
