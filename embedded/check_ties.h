/* For check.c: when two controllers with equally good lists may apply different positions.

   Either the second stage rates both choices alike, or one rates better only because it was offered a sequence in whose place
   the other had one of the same cost. The band rule has thresholds besides, and a figure that is at one may fall on either side.
   A controller's own rating can be trusted here, since it is held to the simulator's whenever both choose the same. */
#ifndef CHECK_TIES_H
#define CHECK_TIES_H

#include "check_lists.h"

static const offer *choice_of(const offers *side) { return &side->each[side->chosen]; }

static int cost_the_same(const offer *one, const offer *other) { return agree(one->cost, other->cost, cost_scale(other->cost)); }

static int is_at_handover(const smpc_list *list) { return agree((double)list->handover, 1, 1); }

static int chose_the_same(const decision *ours, const decision *theirs)
{
    for (int side = 0; side < SMPC_SIDES; side++)
        if (choice_of(&ours->sides[side])->sequence_hash != choice_of(&theirs->sides[side])->sequence_hash)
            return 0;
    return 1;
}

/* A rating that holds differences of costs is only as accurate as those costs. */
static double rating_scale(const decision *made)
{
#if SMPC_BALANCING == SMPC_SEQUENTIAL
    return made->rating + SMPC_HORIZON * (double)(SMPC_VOLTS_PER_AMPERE * SMPC_VOLTS_PER_AMPERE);
#else
    double scale = cost_scale(made->rating);
    for (int side = 0; side < SMPC_SIDES; side++)
        scale += made->sides[side].each[0].cost;
    return scale;
#endif
}

#if SMPC_BALANCING == SMPC_BAND
#define MARGIN_SCALE ((double)SMPC_OUTER_BAND / 100)
#else
#define MARGIN_SCALE 1.0
#endif

static int rate_alike(const decision *ours, const decision *theirs)
{
    return agree(ours->rating, theirs->rating, rating_scale(theirs)) && agree(ours->margin, theirs->margin, MARGIN_SCALE + fabs(theirs->margin));
}

static int rates_better(const decision *one, const decision *other)
{
    double excess = fmax(one->margin, 0), other_excess = fmax(other->margin, 0);
    return excess < other_excess || (excess == other_excess && one->rating < other->rating);
}

/* Whether the loser had, in place of the winner's choice, another sequence of the same cost: at the end of its list, or as the
   best for the same first move. */
static int had_stand_in(const offers *winner, const offers *loser)
{
    const offer *missing = choice_of(winner);
    int at_end_of_list = cost_the_same(missing, &loser->each[loser->listed - 1]);
    for (const offer *each = loser->each; each < loser->each + loser->count; each++)
        if (cost_the_same(each, missing) && !is_among(winner, winner->listed, each) && (at_end_of_list || each->move_hash == missing->move_hash))
            return 1;
#if SMPC_BALANCING == SMPC_BAND
    return agree(missing->cost - winner->each[0].cost, (double)SMPC_MAX_MOVE_COST, cost_scale(missing->cost));
#else
    return 0;
#endif
}

static int won_by_a_tie_in_the_lists(const decision *winner, const decision *loser)
{
    int missing = 0;
    for (int side = 0; side < SMPC_SIDES; side++) {
        if (is_on_offer(&loser->sides[side], choice_of(&winner->sides[side])))
            continue;
        if (!had_stand_in(&winner->sides[side], &loser->sides[side]))
            return 0;
        missing++;
    }
    return missing > 0;
}

#if SMPC_BALANCING == SMPC_BAND
static int is_at_edge(const decision *made) { return agree(made->margin, 0, MARGIN_SCALE); }

/* One took the cheapest pair at once and the other looked further: that pair was at a threshold, or not the same pair. */
static int looked_further_by_a_tie(const decision *quick, const decision *thorough)
{
    for (int side = 0; side < SMPC_SIDES; side++) {
        const offers *all = &thorough->sides[side];
        const offer *cheapest = &quick->sides[side].each[0];
        for (const offer *each = all->each; each < all->each + all->count; each++)
            if (cost_the_same(each, cheapest) && each->sequence_hash != cheapest->sequence_hash)
                return 1;
    }
    return agree(quick->rating, (double)SMPC_NEGLIGIBLE_COST, (double)SMPC_NEGLIGIBLE_COST) || is_at_edge(quick);
}
#endif

static int is_tie(const decision *ours, const decision *theirs)
{
    const decision *winner = rates_better(ours, theirs) ? ours : theirs, *loser = winner == ours ? theirs : ours;
#if SMPC_BALANCING == SMPC_BAND
    if (ours->took_cheapest != theirs->took_cheapest)
        return ours->took_cheapest ? looked_further_by_a_tie(ours, theirs) : looked_further_by_a_tie(theirs, ours);
    if (is_at_edge(ours->rating < theirs->rating ? ours : theirs))
        return 1;
    if (loser->margin > 0 && agree(loser->margin, winner->margin, MARGIN_SCALE + loser->margin))
        return 1;
#endif
    if (loser->margin <= 0 && agree(ours->rating, theirs->rating, rating_scale(theirs)))
        return 1;
    return won_by_a_tie_in_the_lists(winner, loser);
}

#endif
