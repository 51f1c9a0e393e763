/* The memory of one side, in that side's own sizes. */
#ifndef SMPC_SIDE_TYPES_H
#define SMPC_SIDE_TYPES_H

#include "smpc_types.h"

#define SMPC_SIZE (SMPC_LEGS * SMPC_HORIZON)
#define SMPC_REACH (2 * SMPC_MAX_STEP + 1 < SMPC_LEVELS ? 2 * SMPC_MAX_STEP + 1 : SMPC_LEVELS) /* the levels open to a leg, at most */
#define SMPC_MATRICES (SMPC_VARYING ? SMPC_STEPS : 1)

/* x(k+1) = A x(k) + B u(k) + drift(k), at a cost of weight * (C x(k+1) - reference(k))^2 for each output. */
typedef struct {
    smpc_real state[SMPC_STATES];
    smpc_real transition[SMPC_MATRICES][SMPC_STATES][SMPC_STATES], input[SMPC_MATRICES][SMPC_STATES][SMPC_LEGS];
    smpc_real output[SMPC_OUTPUTS][SMPC_STATES], weights[SMPC_OUTPUTS];
    smpc_real drift[SMPC_STEPS][SMPC_STATES], reference[SMPC_STEPS][SMPC_OUTPUTS];

    /* The cost of the last state's distance from the terminal one. */
    smpc_real terminal_weight[SMPC_TERMINAL ? SMPC_STATES : 1][SMPC_STATES], terminal_state[SMPC_STATES];

    smpc_real turn[2]; /* of the reference in a step, for the look-ahead */
} smpc_model;

/* The lattice of the converter's voltages, where moving a leg by one level adds its phase's axis. A point z costs z' weight z. */
typedef struct {
    smpc_map to_current, to_point, weight;
} smpc_frame;

#define SMPC_ON_LATTICE (SMPC_CLASSES || SMPC_STEPWISE)
#define SMPC_HAS_SLOW_VECTOR (SMPC_STATES == 4)
#define SMPC_MOVES (SMPC_LEVELS * SMPC_LEVELS * SMPC_LEVELS) /* the positions of three legs */

#if SMPC_LOOKAHEAD

#define SMPC_LIFETIME (SMPC_LOOKAHEAD / 2)          /* the steps that one table serves */
#define SMPC_KEPT (SMPC_LIFETIME + SMPC_DEPTH - 1)  /* the columns that those steps read */
#define SMPC_AT_WALL (3 * (UINT16_MAX / 4))         /* a cost above this has met the wall */
#define SMPC_SLOT_LENGTH (SMPC_MOVES * SMPC_PATCH_LENGTH + SMPC_PATCH_GUARD)
#define SMPC_POOL_LENGTH (SMPC_PATCH_GUARD + SMPC_SLOTS * SMPC_SLOT_LENGTH)

/* An error in pitches at a steady operating point: z(k+1) = z(k) + voltage + drift turn^k. `free` lacks the first voltage. */
typedef struct {
    smpc_vector free, drift, saliency, turn;
    smpc_real penalty;
} smpc_ripple;

/* For one step, the cost from arriving at each point with each position to the end of the look-ahead. */
typedef struct {
    long rows;         /* where they start in the pool */
    smpc_axes offset;  /* how far its points lie off the lattice */
    smpc_vector drift; /* of the step that arrives in it */
} smpc_column;

typedef struct {
    smpc_real cost[SMPC_MOVES], least;
    int position[SMPC_MOVES], count;
} smpc_moves;

/* A row holds the lattice points around zero: x axisA + y axisB is x + width y entries from its middle. */
typedef struct {
    uint16_t pool[SMPC_POOL_LENGTH], errors[SMPC_PATCH_LENGTH], zeros[SMPC_PATCH_LENGTH], walls[SMPC_PATCH_LENGTH];
    float real_parts[SMPC_PATCH_LENGTH], imaginary_parts[SMPC_PATCH_LENGTH];
    smpc_vector voltages[SMPC_MOVES], saliency, turn, free;
    smpc_column columns[2][SMPC_KEPT], newest;
    smpc_moves first_moves;
#if SMPC_DEPTH > 1
    smpc_list starts[2];
#endif
    long spare[SMPC_SLOTS], spare_count, age;
    int shifts[SMPC_MOVES], in_use, has_table, is_ready, next_is_sound;
    uint16_t floor, switch_cost, next_switch_cost;
} smpc_lookahead;

#endif

#if SMPC_ON_LATTICE

/* One step of e(k+1) = carry e(k) + voltage + drift, which costs e' weight e, and a toll of slope . voltage - least_toll. */
typedef struct {
    smpc_map carry, weight;
    smpc_vector drift, slope, offset; /* the offset is the sum of the drifts so far */
    smpc_real least_toll;
    smpc_real later_misses; /* for the search without a table: what the steps after this one cost at least */
} smpc_path_step;

/* A slow vector s, such as a rotor's flux, adds coupling s to the error e in each step, and becomes keep s + feed e. */
typedef struct {
    smpc_path_step steps[SMPC_HORIZON];
    smpc_map coupling, feed, keep;
    smpc_real penalty, leak;
    int tolled_steps;
} smpc_path;

#endif

#if SMPC_STEPWISE

/* A position, with the cost of the sequence up to it. */
typedef struct {
    smpc_real cost;
    int levels; /* four bits for each leg */
} smpc_child;

typedef struct {
    smpc_child children[SMPC_REACH * SMPC_REACH * SMPC_REACH];
    smpc_vector free, slow; /* the step's error but for its voltage, and the slow vector that goes with it */
    smpc_real cost, reached; /* up to the step, and up to which its children have been found */
    int count;
} smpc_node;

typedef struct {
    smpc_node nodes[SMPC_HORIZON];
} smpc_scratch;

#elif SMPC_CLASSES

#define SMPC_ROW ((SMPC_MOVES + 16) / 16 * 16) /* the positions and one more, rounded up to whole vectors */

/* With more nodes than this the lattice search goes on depth first, which frees them as it goes. */
#define SMPC_ROOMY_NODES (6 * SMPC_HORIZON + 16)

typedef struct {
    uint16_t switching[SMPC_ROW]; /* for each next position, the least switching of any way to it */
    uint16_t bounds[SMPC_ROW];    /* for each next position, the table's bound with the switching to it */
    smpc_vector free, gap, slow;
    smpc_real tracking, floor, slope;
    int32_t best; /* the open child with the least bound: that bound above its position */
    int16_t parent, step, class_of, last;
} smpc_node;

/* The real cost from a step on is at least share * the table's - gap_weight * gap^2 - slow_weight * slow^2. */
typedef struct {
    smpc_real share, gap_weight, slow_weight;
} smpc_loss_bound;

typedef struct {
    uint16_t table[SMPC_HORIZON][SMPC_MOVES][SMPC_CLASSES];
    smpc_loss_bound losses[SMPC_HORIZON];
    smpc_real unit, known_decay;
    uint16_t switch_cost, most_switching;
} smpc_lattice;

/* What only one search at a time needs. */
typedef union {
    struct {
        uint16_t column[SMPC_MOVES * SMPC_CLASSES], arrivals[SMPC_MOVES][2 * SMPC_CLASSES];
    } table;
    struct {
        smpc_node nodes[SMPC_ROOMY_NODES + SMPC_HORIZON + 1];
        smpc_real keys[SMPC_ROOMY_NODES + SMPC_HORIZON + 1];
    } tree;
} smpc_scratch;

#else

typedef struct {
    smpc_real slope, edge, pull, target, distance;
    int below, above, lowest, highest;
} smpc_branch;

typedef struct {
    smpc_real hessian[SMPC_SIZE][SMPC_SIZE];
    smpc_real factor[SMPC_SIZE][SMPC_SIZE]; /* Q = L'DL: L below the diagonal, D on it, and L' above it */
    smpc_real response[SMPC_HORIZON][SMPC_OUTPUTS][SMPC_SIZE];
#if SMPC_TERMINAL
    smpc_real terminal_response[SMPC_STATES][SMPC_SIZE]; /* the last state's, times the terminal weight */
#endif
    smpc_real linear[SMPC_SIZE], magnitude;
    smpc_level guesses[SMPC_CANDIDATES][SMPC_SIZE];
    int guess_count, definite;
} smpc_sphere;

typedef union {
    smpc_real state_response[2][SMPC_STATES][SMPC_SIZE];
    struct {
        smpc_real targets[SMPC_SIZE][SMPC_SIZE], gradient[SMPC_SIZE], point[SMPC_SIZE];
        smpc_branch branches[SMPC_SIZE];
    } descent;
} smpc_scratch;

#endif

typedef struct {
    smpc_model model;
    smpc_list list;
#if SMPC_ON_LATTICE
    smpc_path path;
#else
    smpc_sphere sphere;
#endif
#if SMPC_CLASSES
    smpc_lattice lattice;
#endif
#if SMPC_LOOKAHEAD
    smpc_lookahead lookahead;
#endif
#if SMPC_LIMITS
    smpc_real excesses[SMPC_FIRST_MOVES], threshold; /* both squared; the threshold is negative until a step needs them */
#endif
    smpc_real present[SMPC_STATES]; /* the state now; under a delay, the model's is one step later */
    int first_move_is_fixed;
    smpc_level previous[SMPC_LEGS], first_move[SMPC_LEGS];
} smpc_side;

#endif
