/* The K best sequences by the lattice's table, best first in dives: take the open child with the least bound, and follow the best
   children down to a leaf. A node is a sequence of voltages, and stands for all the sequences of positions that give them. */
#include "smpc_lattice.h"

#define CLOSED UINT16_MAX

/* A bound or a sum of switching is packed above a position, so that the lesser number is the better choice. */
#define POSITION_BITS 7
#define POSITION_MASK 127

typedef struct {
    int node;
    int32_t way;
} fork_in_walk;

static inline void find_best(smpc_node *n)
{
    int32_t best = INT32_MAX;
    for (int32_t position = 0; position < SMPC_ROW; position++) {
        int32_t packed = (int32_t)n->bounds[position] << POSITION_BITS | position;
        best = packed < best ? packed : best;
    }
    n->best = best;
}

static inline smpc_real bound_of(const smpc_node *n)
{
    return n->best >> POSITION_BITS == CLOSED ? SMPC_INFINITY : n->floor + n->slope * REAL(n->best >> POSITION_BITS);
}

/* Adds to the table the switching that each position needs beyond what the node's floor has counted. */
static inline void find_bounds(const smpc_lattice *l, smpc_node *SMPC_RESTRICT n, uint16_t switched)
{
    uint16_t column[SMPC_ROW] = {0}, most = l->most_switching, each = l->switch_cost;
    for (int position = 0; position < SMPC_MOVES; position++)
        column[position] = l->table[n->step][position][n->class_of];
    for (int position = 0; position < SMPC_ROW; position++) {
        uint16_t extra = (uint16_t)(smpc_lesser((uint16_t)(n->switching[position] - switched), most) * each);
        uint16_t bound = (uint16_t)(smpc_lesser(column[position], (uint16_t)(CLOSED - 1 - extra)) + extra);
        n->bounds[position] = (uint16_t)(bound | (n->switching[position] == SMPC_FORBIDDEN ? CLOSED : 0));
    }
    n->slope = l->losses[n->step].share * l->unit;
    find_best(n);
}

static void open_root(const smpc_side *s, smpc_node *root)
{
    const uint16_t *switching = smpc_torus.switching[smpc_position(s->previous)];
    int only = s->first_move_is_fixed ? smpc_position(s->first_move) : -1;
    memset(root, 0, sizeof *root);
    for (int position = 0; position < SMPC_ROW; position++)
        root->switching[position] = only < 0 || position == only ? switching[position] : SMPC_FORBIDDEN;
    root->free = s->path.steps[0].drift;
    root->parent = -1;
    find_bounds(&s->lattice, root, 0);
}

static inline void open_child(const smpc_side *s, smpc_node *SMPC_RESTRICT n, const smpc_node *SMPC_RESTRICT parent, int position, smpc_vector error)
{
    const smpc_loss_bound *loss = &s->lattice.losses[parent->step + 1];
    const uint16_t *onward[SMPC_LEVELS];
    uint16_t ways[SMPC_LEVELS], switched = SMPC_FORBIDDEN;
    smpc_vector carried;
    for (int slot = 0; slot < SMPC_LEVELS; slot++) {
        onward[slot] = smpc_torus.switching[smpc_torus.twins[position][slot]];
        ways[slot] = parent->switching[smpc_torus.twins[position][slot]];
        switched = smpc_lesser(switched, ways[slot]);
    }
    for (int next = 0; next < SMPC_ROW; next++) {
        uint16_t least = SMPC_FORBIDDEN;
        for (int slot = 0; slot < SMPC_LEVELS; slot++)
            least = smpc_lesser(least, (uint16_t)(ways[slot] + onward[slot][next]));
        n->switching[next] = least;
    }
    n->last = (int16_t)position;
    n->step = (int16_t)(parent->step + 1);
    n->class_of = (int16_t)((unsigned)(parent->class_of + smpc_torus.shift[position]) % SMPC_CLASSES);
    n->slow = parent->slow;
    carried = smpc_carried(&s->path, n->step, error, &n->slow);
    n->free = smpc_add(carried, s->path.steps[n->step].drift);
    n->gap = smpc_add(parent->gap, smpc_sub(error, carried));
    n->floor = n->tracking + s->path.penalty * REAL(switched) - loss->gap_weight * smpc_square(n->gap);
    if (SMPC_HAS_SLOW_VECTOR)
        n->floor -= loss->slow_weight * smpc_square(n->slow);
    find_bounds(&s->lattice, n, switched);
}

static inline void close_voltage(smpc_node *n, int position)
{
    uint16_t twins[SMPC_LEVELS];
    for (int slot = 0; slot < SMPC_LEVELS; slot++)
        twins[slot] = smpc_torus.twins[position][slot];
    for (uint16_t other = 0; other < SMPC_ROW; other++) {
        uint16_t closed = 0;
        for (int slot = 0; slot < SMPC_LEVELS; slot++)
            closed |= (uint16_t)(other == twins[slot] ? CLOSED : 0);
        n->bounds[other] |= closed;
    }
    find_best(n);
}

/* Returns the cheapest twin of a voltage after a node, given the next position and the switching from there on, and stacks the
   others that are below a limit. */
static inline int32_t branch(const smpc_node *nodes, int node, int voltage, int next, int32_t after, int32_t limit, fork_in_walk **top)
{
    int32_t losers[SMPC_LEVELS], best = INT32_MAX;
    for (int slot = 0; slot < SMPC_LEVELS; slot++) {
        int twin = smpc_torus.twins[voltage][slot];
        int32_t way = (after + nodes[node].switching[twin] + smpc_torus.switching[next][twin]) << POSITION_BITS | twin;
        losers[slot] = way < best ? best : way;
        best = way < best ? way : best;
    }
    for (int slot = SMPC_LEVELS - 1; slot > 0; slot--) {
        (*top)->node = node;
        (*top)->way = losers[slot];
        *top += losers[slot] < limit;
    }
    return best;
}

static inline int32_t limit_of(smpc_real room, smpc_real penalty) { return (int32_t)smpc_clamp(room / penalty + 1, 0, SMPC_FORBIDDEN) << POSITION_BITS; }

/* Walks back from a leaf, and lists the sequences of positions behind its voltages that are inside the radius. Each but the first
   takes a node off the budget. Returns whether the budget lasted. */
static int offer_realisations(smpc_side *s, const smpc_node *nodes, int node, int voltage, smpc_real tracking, long *budget)
{
    fork_in_walk forks[(SMPC_LEVELS - 1) * SMPC_HORIZON + 1], *top = forks;
    int is_first = 1;
    smpc_level sequence[SMPC_SIZE];
    smpc_real penalty = s->path.penalty;
    int32_t limit = limit_of(s->list.radius - tracking, penalty);

    /* Nothing follows the last step, and the row past the last position is all zeros. */
    int32_t way = branch(nodes, node, voltage, SMPC_MOVES, 0, limit, &top);
    for (;;) {
        smpc_real cost = tracking + penalty * REAL(way >> POSITION_BITS);
        if (cost < s->list.radius) {
            if (!is_first && *budget <= 0)
                return 0;
            *budget -= !is_first;
            is_first = 0;
            for (const smpc_node *n = &nodes[node];; n = &nodes[n->parent]) {
                int position = way & POSITION_MASK;
                smpc_move(sequence + 3 * n->step, position);
                if (n->parent < 0)
                    break;
                way = branch(nodes, n->parent, n->last, position, (way >> POSITION_BITS) - n->switching[position], limit, &top);
            }
            memcpy(smpc_make_room(&s->list, cost), sequence, SMPC_SIZE * sizeof *sequence);
            limit = limit_of(s->list.radius - tracking, penalty);
        }
        if (top == forks)
            return 1;
        top--;
        node = top->node;
        way = top->way;
    }
}

/* The node to dive from next, or -1. A child is newer than its parent, so the newest node can be freed once it is spent. */
static int next_open(const smpc_real *keys, int *count, smpc_real radius)
{
    int best = -1;
    for (; *count > SMPC_ROOMY_NODES; --*count)
        if (keys[*count - 1] < radius)
            return *count - 1;
    for (int node = 0; node < *count; node++) {
        best = keys[node] < radius ? node : best;
        radius = smpc_min(keys[node], radius);
    }
    return best;
}

void smpc_lattice_search(smpc_side *s, smpc_scratch *scratch, long budget)
{
    smpc_node *nodes = scratch->tree.nodes;
    long left = budget;
    int proven = 1;
    open_root(s, nodes);
    for (int count = 1, node = 0; proven && node >= 0; node = next_open(scratch->tree.keys, &count, s->list.radius)) {
        if (left < budget && SMPC_HORIZON - nodes[node].step > left) {
            proven = 0;
            break;
        }
        for (;; node = count++) {
            smpc_node *n = &nodes[node], *child = &nodes[count];
            int position = n->best & POSITION_MASK;
            smpc_level move[3];
            smpc_vector error;
            smpc_real tracking;
            smpc_move(move, position);
            error = smpc_add(n->free, smpc_voltage(move));
            tracking = n->tracking + smpc_step_cost(&s->path.steps[n->step], n->free, smpc_voltage(move));
            close_voltage(n, position);
            scratch->tree.keys[node] = bound_of(n);
            left--;
            if (n->step >= SMPC_HORIZON - 1) {
                proven = offer_realisations(s, nodes, node, position, tracking, &left);
                break;
            }
            child->parent = (int16_t)node;
            child->tracking = tracking;
            open_child(s, child, n, position, error);
            if (!(bound_of(child) < s->list.radius))
                break;
        }
    }
    s->list.nodes += budget - left;
    s->list.proven &= proven;
}

void smpc_lattice_bound_moves(const smpc_side *s, smpc_real bounds[SMPC_MOVES])
{
    smpc_node root;
    open_root(s, &root);
    for (int position = 0; position < SMPC_MOVES; position++)
        bounds[position] = root.slope * REAL(root.bounds[position]);
}
