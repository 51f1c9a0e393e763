/* The memory of a controller. Include sphere_mpc.h, not this: nothing here is kept from one version to the next. */
#ifndef SMPC_TYPES_H
#define SMPC_TYPES_H

#include <stdint.h>

#define SMPC_NONE 0
#define SMPC_SEQUENTIAL 1
#define SMPC_BAND 2

#include "smpc_sizes.h"

#define SMPC_SIZE (SMPC_LEGS * SMPC_HORIZON)
#define SMPC_STEPS (SMPC_HORIZON + SMPC_DELAY)
#define SMPC_POSITIONS 27 /* of three three-level legs, numbered 9a + 3b + c by their levels */
#define SMPC_ROW 32       /* the positions, rounded up to whole vectors */

/* The band rule may add one sequence for each first move to a list. */
#define SMPC_OFFERS (SMPC_CANDIDATES + (SMPC_BALANCING == SMPC_BAND ? SMPC_POSITIONS : 0))

/* With more nodes than this the lattice search goes on depth first, which frees them as it goes. */
#define SMPC_ROOMY_NODES (6 * SMPC_HORIZON + 16)

#if SMPC_SINGLE
typedef float smpc_real;
#else
typedef double smpc_real;
#endif

typedef struct {
    smpc_real re, im;
} smpc_vector;

/* x(k+1) = A x(k) + B u(k) + drift(k), at a cost of weight * (C x(k+1) - reference(k))^2 for each output. */
typedef struct {
    smpc_real state[SMPC_STATES];
    smpc_real transition[SMPC_VARYING ? SMPC_STEPS : 1][SMPC_STATES][SMPC_STATES];
    smpc_real input[SMPC_VARYING ? SMPC_STEPS : 1][SMPC_STATES][SMPC_LEGS];
    smpc_real output[SMPC_OUTPUTS][SMPC_STATES], weights[SMPC_OUTPUTS];
    smpc_real drift[SMPC_STEPS][SMPC_STATES], reference[SMPC_STEPS][SMPC_OUTPUTS];
    int varying; /* whether A and B differ from step to step */
    int changed; /* whether A, B or the weights have changed since the Hessian was factored */
} smpc_model;

/* Sequences of level indices. A search fills the entries from `first`, cheapest first, and leaves those before it alone. */
typedef struct {
    smpc_real cost[SMPC_OFFERS], radius;
    uint8_t sequence[SMPC_OFFERS][SMPC_SIZE];
    int first, count, wanted;
} smpc_list;

typedef struct {
    smpc_vector drift, slope, offset;
    smpc_real least_toll, share, doubt;
} smpc_path_step;

typedef struct {
    uint16_t switching[SMPC_ROW]; /* for each next position, the least switching of any way to it */
    uint16_t bounds[SMPC_ROW];    /* for each next position, the table's bound with the switching to it */
    smpc_vector free, gap;
    smpc_real tracking, floor, slope;
    int32_t best; /* the open child with the least bound: that bound above its position */
    int16_t parent, step, class_of, last;
} smpc_node;

#if SMPC_CLASSES
typedef struct {
    uint16_t table[SMPC_HORIZON][SMPC_POSITIONS][SMPC_CLASSES];
    smpc_path_step path[SMPC_HORIZON];
    smpc_real decay, penalty, unit;
    int tolled_steps;
    uint16_t switch_cost, most_switching;
} smpc_lattice;
#endif

typedef struct {
    smpc_real slope, edge, pull, target, distance;
    int below, above, lowest, highest;
} smpc_branch;

typedef struct {
    smpc_real hessian[SMPC_SIZE][SMPC_SIZE];
    smpc_real factor[SMPC_SIZE][SMPC_SIZE]; /* Q = L'DL: L below the diagonal, D on it, and L' above it */
    smpc_real response[SMPC_HORIZON][SMPC_OUTPUTS][SMPC_SIZE];
    smpc_real linear[SMPC_SIZE], magnitude;
    uint8_t guesses[SMPC_CANDIDATES][SMPC_SIZE];
    int guess_count, definite;
} smpc_sphere;

/* One converter. */
typedef struct {
    smpc_model model;
    smpc_list list;
    smpc_real cost_unit;
#if SMPC_BALANCING != SMPC_NONE
    smpc_real imbalance[SMPC_OFFERS][SMPC_HORIZON]; /* each listed sequence's share of Vo */
#endif
#if SMPC_CLASSES
    smpc_lattice lattice;
#endif
#if SMPC_SPHERE
    smpc_sphere sphere;
#endif
    long nodes;
    int listed; /* how many of the list are the K best */
    int on_lattice, proven, first_move_is_fixed;
    uint8_t previous[SMPC_LEGS], first_move[SMPC_LEGS];
} smpc_side;

/* What only one search at a time needs. */
typedef union {
#if SMPC_CLASSES
    struct {
        uint16_t arrivals[SMPC_POSITIONS][2 * SMPC_CLASSES], spread[2][SMPC_POSITIONS][SMPC_CLASSES];
    } table;
    struct {
        smpc_node nodes[SMPC_ROOMY_NODES + SMPC_HORIZON + 1];
        smpc_real keys[SMPC_ROOMY_NODES + SMPC_HORIZON + 1];
    } tree;
#endif
#if SMPC_SPHERE
    smpc_real state_response[2][SMPC_STATES][SMPC_SIZE];
    struct {
        smpc_real targets[SMPC_SIZE][SMPC_SIZE], gradient[SMPC_SIZE], point[SMPC_SIZE];
        smpc_branch branches[SMPC_SIZE];
    } descent;
#endif
} smpc_scratch;

/* What the outer loops remember. */
typedef struct {
    smpc_real speed_integral, machine_power, link_integral;
    smpc_real pll_angle, pll_magnitude, pll_extra_turn;
    smpc_vector flux, last_current;
    int started;
} smpc_loops;

typedef struct {
    smpc_side sides[SMPC_SIDES];
    smpc_scratch scratch;
    smpc_loops loops;
    smpc_real rating; /* what the second stage made of its choice */
} smpc_controller;

#endif
