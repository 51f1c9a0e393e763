/* The K best sequences of a first-order model, best first in dives: take the open child with the least bound, and follow the best
   children down to a leaf. A node is a sequence of voltages, and stands for all the sequences of positions that give them. */
#include "smpc_side.h"

#define CLOSED UINT16_MAX

/* A bound or a sum of switching is packed above a position, so that the lesser number is the better choice. */
#define POSITION_BITS 5
#define POSITION_MASK 31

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
    for (int position = 0; position < SMPC_POSITIONS; position++)
        column[position] = l->table[n->step][position][n->class_of];
    for (int position = 0; position < SMPC_ROW; position++) {
        uint16_t extra = (uint16_t)(smpc_lesser((uint16_t)(n->switching[position] - switched), most) * each);
        uint16_t bound = (uint16_t)(smpc_lesser(column[position], (uint16_t)(CLOSED - 1 - extra)) + extra);
        n->bounds[position] = (uint16_t)(bound | (n->switching[position] == SMPC_FORBIDDEN ? CLOSED : 0));
    }
    n->slope = l->path[n->step].share * l->unit;
    find_best(n);
}

static void open_root(const smpc_side *s, smpc_node *root)
{
    const uint16_t *switching = smpc_torus.switching[smpc_position(s->previous)];
    int only = s->first_move_is_fixed ? smpc_position(s->first_move) : -1;
    memset(root, 0, sizeof *root);
    for (int position = 0; position < SMPC_ROW; position++)
        root->switching[position] = only < 0 || position == only ? switching[position] : SMPC_FORBIDDEN;
    root->free = s->lattice.path[0].drift;
    root->parent = -1;
    find_bounds(&s->lattice, root, 0);
}

static inline void open_child(const smpc_lattice *l, smpc_node *SMPC_RESTRICT n, const smpc_node *SMPC_RESTRICT parent, int position, smpc_vector error)
{
    const uint_least8_t *twins = smpc_torus.twins[position];
    const uint16_t *from_x = smpc_torus.switching[twins[0]], *from_y = smpc_torus.switching[twins[1]], *from_z = smpc_torus.switching[twins[2]];
    uint16_t x = parent->switching[twins[0]], y = parent->switching[twins[1]], z = parent->switching[twins[2]], switched = smpc_lesser(x, smpc_lesser(y, z));
    for (int next = 0; next < SMPC_ROW; next++)
        n->switching[next] = smpc_lesser(smpc_lesser((uint16_t)(x + from_x[next]), (uint16_t)(y + from_y[next])), smpc_lesser((uint16_t)(z + from_z[next]), SMPC_FORBIDDEN));
    n->last = (int16_t)position;
    n->step = (int16_t)(parent->step + 1);
    n->class_of = (int16_t)((unsigned)(parent->class_of + smpc_torus.shift[position]) % SMPC_CLASSES);
    n->free = smpc_add(smpc_scale(error, l->decay), l->path[n->step].drift);
    n->gap = smpc_add(parent->gap, smpc_scale(error, 1 - l->decay));
    n->floor = n->tracking + l->penalty * REAL(switched) - l->path[n->step].gap_weight * smpc_square(n->gap);
    find_bounds(l, n, switched);
}

static inline void close_voltage(smpc_node *n, int position)
{
    const uint_least8_t *twins = smpc_torus.twins[position];
    uint16_t x = twins[0], y = twins[1], z = twins[2];
    for (uint16_t other = 0; other < SMPC_ROW; other++)
        n->bounds[other] |= (uint16_t)(((other == x) | (other == y) | (other == z)) ? CLOSED : 0);
    find_best(n);
}

/* Returns the cheapest twin of a voltage after a node, given the next position and the switching from there on, and stacks the
   others that are below a limit. */
static inline int32_t branch(const smpc_node *nodes, int node, int voltage, int next, int32_t after, int32_t limit, fork_in_walk **top)
{
    int32_t ways[3], better, best;
    for (int slot = 0; slot < 3; slot++) {
        int twin = smpc_torus.twins[voltage][slot];
        ways[slot] = (nodes[node].switching[twin] + after + smpc_torus.switching[next][twin]) << POSITION_BITS | twin;
    }
    better = ways[0] < ways[1] ? ways[0] : ways[1];
    best = better < ways[2] ? better : ways[2];
    ways[1] += ways[0] - better;
    ways[0] = better + ways[2] - best;
    for (int slot = 0; slot < 2; slot++) {
        (*top)->node = node;
        (*top)->way = ways[slot];
        *top += ways[slot] < limit;
    }
    return best;
}

static inline int32_t limit_of(smpc_real room, smpc_real penalty) { return (int32_t)smpc_clamp(room / penalty + 1, 0, SMPC_FORBIDDEN) << POSITION_BITS; }

/* Walks back from a leaf, and lists the sequences of positions behind its voltages that are inside the radius. */
static void offer_realisations(smpc_side *s, const smpc_node *nodes, int node, int voltage, smpc_real tracking)
{
    fork_in_walk forks[2 * SMPC_HORIZON + 1], *top = forks;
    smpc_level sequence[SMPC_SIZE];
    smpc_real penalty = s->lattice.penalty;
    int32_t limit = limit_of(s->list.radius - tracking, penalty);

    /* Nothing follows the last step, and the row of position 27 is all zeros. */
    int32_t way = branch(nodes, node, voltage, SMPC_POSITIONS, 0, limit, &top);
    for (;;) {
        smpc_real cost = tracking + penalty * REAL(way >> POSITION_BITS);
        if (cost < s->list.radius) {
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
            return;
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
    const smpc_lattice *l = &s->lattice;
    smpc_node *nodes = scratch->tree.nodes;
    long visited = 0;
    open_root(s, nodes);
    for (int count = 1, node = 0; node >= 0; node = next_open(scratch->tree.keys, &count, s->list.radius)) {
        if (visited > 0 && SMPC_HORIZON - nodes[node].step > budget - visited) {
            s->list.proven = 0;
            break;
        }
        for (;; node = count++) {
            smpc_node *n = &nodes[node], *child = &nodes[count];
            int position = n->best & POSITION_MASK;
            smpc_vector voltage = smpc_voltage(position), error = smpc_add(n->free, voltage);
            smpc_real tracking = n->tracking + smpc_square(error);
            if (n->step < l->tolled_steps)
                tracking += smpc_dot(l->path[n->step].slope, voltage) - l->path[n->step].least_toll;
            close_voltage(n, position);
            scratch->tree.keys[node] = bound_of(n);
            visited++;
            if (n->step >= SMPC_HORIZON - 1) {
                offer_realisations(s, nodes, node, position, tracking);
                break;
            }
            child->parent = (int16_t)node;
            child->tracking = tracking;
            open_child(l, child, n, position, error);
            if (!(bound_of(child) < s->list.radius))
                break;
        }
    }
    s->list.nodes += visited;
}

void smpc_lattice_bound_moves(const smpc_side *s, smpc_real bounds[SMPC_POSITIONS])
{
    smpc_node root;
    open_root(s, &root);
    for (int position = 0; position < SMPC_POSITIONS; position++)
        bounds[position] = root.slope * REAL(root.bounds[position]);
}
