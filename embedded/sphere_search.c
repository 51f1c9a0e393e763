/* The K best sequences of any linear model in one depth-first pass, nearest child first, with the K-th cost as the radius.
   For any slopes g the cost is a constant, the distance from the centre of f - g, and terms 2g (u - edge) that are never negative.
   The slopes of the relaxation over the box bring a far centre back into the box, where the sphere prunes again. */
#include "smpc_side.h"

/* Most problems need no shift, so a search first gets some nodes an entry without one. On a microcontroller the worst step counts,
   and a small problem does best with an early, rough shift. */
#define IS_SMALL (SMPC_MICROCONTROLLER && SMPC_SIZE < 28)
#define UNSHIFTED_NODES (IS_SMALL ? 1 + SMPC_SIZE * SMPC_SIZE / 64 : 12)
#define MAX_SWEEPS (IS_SMALL ? 1 + SMPC_SIZE * SMPC_SIZE / 96 : 100)
#define OVER_RELAXATION REAL(1.5)

#define NO_SLOPES 0
#define ACTIVE_SLOPES 1
#define ALL_SLOPES 2

static void offer_new(smpc_list *list, smpc_real cost, const smpc_level *sequence)
{
    if (!(cost < list->radius))
        return;
    for (int rank = list->first; rank < list->count; rank++)
        if (memcmp(list->sequence[rank], sequence, SMPC_SIZE * sizeof *sequence) == 0)
            return;
    memcpy(smpc_make_room(list, cost), sequence, SMPC_SIZE * sizeof *sequence);
}

static inline void find_choices(const smpc_side *s, const smpc_level *sequence, int entry, int *lowest, int *highest)
{
    if (SMPC_HORIZON == 1 || entry < SMPC_LEGS)
        smpc_reach(s, entry, lowest, highest);
    else
        smpc_around(sequence[entry - SMPC_LEGS], SMPC_MAX_STEP, lowest, highest);
}

/* Offers a sequence at its cost straight from Q, if its first move is in reach. */
static void offer_guess(smpc_side *s, const smpc_level *guess)
{
    smpc_real pull[SMPC_SIZE], cost = 0;
    for (int leg = 0, lowest, highest; leg < SMPC_LEGS; leg++) {
        smpc_reach(s, leg, &lowest, &highest);
        if (guess[leg] < lowest || guess[leg] > highest)
            return;
    }
    for (int entry = 0; entry < SMPC_SIZE; entry++)
        pull[entry] = 2 * s->sphere.linear[entry];
    for (int row = 0; row < SMPC_SIZE; row++)
        for (int entry = 0; entry < SMPC_SIZE; entry++)
            pull[entry] += smpc_levels[guess[row]] * s->sphere.hessian[row][entry];
    for (int entry = 0; entry < SMPC_SIZE; entry++)
        cost += smpc_levels[guess[entry]] * pull[entry];
    offer_new(&s->list, cost, guess);
}

/* Minimises the cost roughly with each entry anywhere in its reach. The search is exact whatever comes out. An entry in a sweep
   is as much work as a node, and takes one off the budget, of which enough is left for a dive. */
static void relax(const smpc_side *s, smpc_real *SMPC_RESTRICT gradient, smpc_real *SMPC_RESTRICT point, long *budget)
{
    const smpc_real *levels = smpc_levels;
    smpc_real largest = SMPC_INFINITY;
    memcpy(gradient, s->sphere.linear, sizeof s->sphere.linear);
    memset(point, 0, SMPC_SIZE * sizeof *point);
    for (int sweep = 0; sweep < MAX_SWEEPS && *budget >= 2 * SMPC_SIZE && largest > REAL(1e-3) * (levels[SMPC_LEVELS - 1] - levels[0]); sweep++) {
        largest = 0;
        *budget -= SMPC_SIZE;
        for (int entry = 0, lowest, highest; entry < SMPC_SIZE; entry++) {
            const smpc_real *row = s->sphere.hessian[entry];
            smpc_real moved, change;
            smpc_reach(s, entry, &lowest, &highest);
            moved = smpc_clamp(point[entry] - OVER_RELAXATION / row[entry] * gradient[entry], levels[lowest], levels[highest]);
            change = moved - point[entry];
            point[entry] = moved;
            largest = smpc_max(largest, smpc_abs(change));
            for (int other = 0; other < SMPC_SIZE; other++)
                gradient[other] += change * row[other];
        }
    }
}

/* Sets the slopes, the centre and the cost's constant. Returns whether the centre is near enough to keep the distances' digits. */
static int centre(const smpc_side *s, smpc_scratch *scratch, int slopes, smpc_real *constant)
{
    const smpc_sphere *q = &s->sphere;
    const smpc_real *levels = smpc_levels;
    smpc_real *z = scratch->descent.targets[0], offset = 0, at_edges = 0;
    smpc_real largest = smpc_max(smpc_abs(levels[0]), smpc_abs(levels[SMPC_LEVELS - 1]));
    for (int entry = 0, lowest, highest; entry < SMPC_SIZE; entry++) {
        smpc_branch *b = &scratch->descent.branches[entry];
        smpc_real slope = 0;
        b->edge = b->pull = 0;
        if (slopes != NO_SLOPES) {
            smpc_reach(s, entry, &lowest, &highest);
            b->edge = levels[scratch->descent.gradient[entry] > 0 ? lowest : highest];
            slope = slopes == ALL_SLOPES || scratch->descent.point[entry] == b->edge ? scratch->descent.gradient[entry] : 0;
            b->pull = slope / q->factor[entry][entry];
            at_edges += 2 * slope * b->edge;
        }
        b->slope = 2 * slope;
        z[entry] = q->linear[entry] - slope;
    }
    for (int entry = SMPC_SIZE - 1; entry >= 0; entry--) {
        smpc_real solved = z[entry];
        for (int other = 0; other < entry; other++)
            z[other] -= solved * q->factor[entry][other];
        z[entry] = -solved / q->factor[entry][entry];
        offset -= z[entry] * solved;
    }
    *constant = at_edges - offset;
    return offset <= 4 * largest * largest * q->magnitude;
}

/* Starts on an entry, and returns its nearest level. */
static inline int open_entry(const smpc_side *s, smpc_scratch *scratch, const smpc_level *path, int entry, smpc_real distance)
{
    smpc_branch *b = &scratch->descent.branches[entry];
    int level = 0;
    b->distance = distance;
    b->target = scratch->descent.targets[entry][entry];
    find_choices(s, path, entry, &b->lowest, &b->highest);
    for (int above = 1; above < SMPC_LEVELS; above++)
        level += smpc_levels[above - 1] + smpc_levels[above] < 2 * (b->target - b->pull);
    level = level < b->lowest ? b->lowest : level > b->highest ? b->highest : level;
    b->below = level - 1;
    b->above = level + 1;
    return level;
}

/* The nearest level not yet tried, or -1. */
static inline int next_level(smpc_branch *b)
{
    if (b->below < b->lowest)
        return b->above <= b->highest ? b->above++ : -1;
    return b->above > b->highest || smpc_levels[b->below] + smpc_levels[b->above] >= 2 * (b->target - b->pull) ? b->below-- : b->above++;
}

/* Fixes an entry, which moves the targets of all later ones. */
static inline void fix_entry(const smpc_side *s, smpc_scratch *scratch, int entry, smpc_real value)
{
    const smpc_real *SMPC_RESTRICT now = scratch->descent.targets[entry], *SMPC_RESTRICT column = s->sphere.factor[entry];
    smpc_real *SMPC_RESTRICT next = scratch->descent.targets[entry + 1];
    for (int later = 0; later < SMPC_SIZE; later++)
        next[later] = now[later] - value * column[later];
}

/* Returns whether it ran to its end, and takes its nodes off the budget. */
static int descend(smpc_side *s, smpc_scratch *scratch, smpc_real constant, long *budget)
{
    smpc_level path[SMPC_SIZE] = {0};
    int entry = 0, level = open_entry(s, scratch, path, 0, 0);
    for (;;) {
        smpc_branch *b = &scratch->descent.branches[entry];
        smpc_real value = smpc_levels[level < 0 ? 0 : level], miss = value - b->target;
        smpc_real distance = b->distance + s->sphere.factor[entry][entry] * miss * miss + b->slope * (value - b->edge);
        if (level < 0 || !(distance < s->list.radius - constant)) {
            /* The distance is convex in the level, so the children left are no nearer. */
            if (--entry < 0)
                return 1;
            level = next_level(b - 1);
            continue;
        }
        if (*budget == 0)
            return 0;
        --*budget;
        path[entry] = (smpc_level)level;
        if (entry >= SMPC_SIZE - 1) {
            offer_new(&s->list, distance + constant, path);
            level = next_level(b);
        } else {
            fix_entry(s, scratch, entry, value);
            level = open_entry(s, scratch, path, ++entry, distance);
        }
    }
}

/* A budget only cuts the same work short. One dive is fixed work, since there must be a sequence. */
void smpc_sphere_search(smpc_side *s, smpc_scratch *scratch, long budget)
{
    /* The band rule may ask for any number of first moves, and each search has its guesses to cost. */
    long set_up = s->first_move_is_fixed ? SMPC_LEGS * s->sphere.guess_count : 0, given = budget > set_up ? budget - set_up : 0;
    long whole = given > SMPC_SIZE ? given : SMPC_SIZE, allowance = UNSHIFTED_NODES * (long)(SMPC_SIZE + s->list.wanted);
    long left = allowance < whole ? allowance : whole, held_back = whole - left;
    smpc_real constant;
    int proven;
    for (int guess = 0; guess < s->sphere.guess_count; guess++)
        offer_guess(s, s->sphere.guesses[guess]);
    proven = centre(s, scratch, NO_SLOPES, &constant) && descend(s, scratch, constant, &left);
    left += held_back;
    if (!proven && left >= SMPC_SIZE) {
        relax(s, scratch->descent.gradient, scratch->descent.point, &left);
        if (!centre(s, scratch, ACTIVE_SLOPES, &constant))
            centre(s, scratch, ALL_SLOPES, &constant);
        proven = descend(s, scratch, constant, &left);
    }
    s->list.proven &= proven;
    s->list.nodes += whole - left < given ? set_up + whole - left : budget;
}
