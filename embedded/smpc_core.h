/* What the controller's sources share. */
#ifndef SMPC_CORE_H
#define SMPC_CORE_H

#include <float.h>
#include <math.h>
#include <string.h>

#include "smpc_types.h"

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "The searches and the fault check rely on infinity and NaN: compile without -ffast-math."
#endif

#if SMPC_SINGLE
#define SMPC_MATH(name) name##f
#define SMPC_EPSILON FLT_EPSILON
#else
#define SMPC_MATH(name) name
#define SMPC_EPSILON DBL_EPSILON
#endif

#define REAL(x) ((smpc_real)(x))
#define SMPC_INFINITY REAL(INFINITY)
#define SMPC_SQRT3 REAL(1.7320508075688772)
#define SMPC_TAU REAL(6.283185307179586)
#define SMPC_FORBIDDEN 0x4000 /* the switching of a move that the step limit rules out */

/* The same as in sphere_mpc.h. */
enum { SMPC_UNPROVEN = 1, SMPC_VOLTAGE_LIMITED = 2, SMPC_FAULT = 4 };

typedef struct {
    smpc_real levels[SMPC_LEVELS], penalty;
    long node_budget;
    int rest_level, candidates[SMPC_SIDES], on_lattice[SMPC_SIDES];
    smpc_real volts_per_ampere, lead; /* how far a current moves Vo in a step, and how far into the step it is taken */
    smpc_real band, inner_band, switching, dearest;
} smpc_settings;

#if SMPC_CLASSES
/* The lattice wrapped into classes: x axisA + y axisB is in class x + twist y. Tables by class are there twice over. */
typedef struct {
    float nearest_x[2 * SMPC_CLASSES], nearest_y[2 * SMPC_CLASSES], others_floor[2 * SMPC_CLASSES];
    int twist;
    uint8_t shift[SMPC_POSITIONS];    /* the class of each position's voltage */
    uint8_t twins[SMPC_POSITIONS][3]; /* the positions of the same voltage, made up to three with position 27 */
    uint16_t switching[SMPC_POSITIONS + 1][SMPC_ROW];
} smpc_geometry;

extern const smpc_geometry smpc_torus;
#endif

extern const smpc_settings smpc_config;

/* controller.c */
void smpc_reset(smpc_controller *c);
unsigned smpc_decide(smpc_controller *c, smpc_real imbalance);
unsigned smpc_rest(smpc_controller *c);
void smpc_advance(const smpc_model *m, int step, smpc_real x[SMPC_STATES], const uint8_t *move);
uint8_t *smpc_make_room(smpc_list *list, smpc_real cost);
void smpc_list_best(smpc_controller *c, smpc_side *s, int count);
int smpc_list_starting_with(smpc_controller *c, smpc_side *s, int position, smpc_real ceiling);

/* lattice_table.c and lattice_search.c */
void smpc_lattice_prepare(smpc_side *s, smpc_scratch *scratch);
void smpc_lattice_search(smpc_side *s, smpc_scratch *scratch, long budget);
void smpc_lattice_bound_moves(const smpc_side *s, smpc_real bounds[SMPC_POSITIONS]);

/* sphere_cost.c and sphere_search.c */
int smpc_sphere_factor(smpc_side *s, smpc_scratch *scratch);
int smpc_sphere_prepare(smpc_side *s, smpc_scratch *scratch);
void smpc_sphere_search(smpc_side *s, smpc_scratch *scratch, long budget);

/* balancing.c */
smpc_real smpc_imbalance_change(const uint8_t *move, smpc_vector before, const smpc_real *after);
int smpc_balance(smpc_controller *c, smpc_real imbalance, int chosen[2]);

static inline smpc_real smpc_min(smpc_real a, smpc_real b) { return a < b ? a : b; }
static inline smpc_real smpc_max(smpc_real a, smpc_real b) { return a > b ? a : b; }
static inline smpc_real smpc_abs(smpc_real a) { return SMPC_MATH(fabs)(a); }
static inline smpc_real smpc_sqrt(smpc_real a) { return SMPC_MATH(sqrt)(a); }

/* NaN gives the lowest value, so the result is always safe to convert to an integer. */
static inline smpc_real smpc_clamp(smpc_real x, smpc_real lowest, smpc_real highest) { return smpc_min(smpc_max(x, lowest), highest); }

static inline smpc_vector smpc_vec(smpc_real re, smpc_real im)
{
    smpc_vector v;
    v.re = re;
    v.im = im;
    return v;
}

static inline smpc_vector smpc_add(smpc_vector a, smpc_vector b) { return smpc_vec(a.re + b.re, a.im + b.im); }
static inline smpc_vector smpc_sub(smpc_vector a, smpc_vector b) { return smpc_vec(a.re - b.re, a.im - b.im); }
static inline smpc_vector smpc_scale(smpc_vector a, smpc_real factor) { return smpc_vec(factor * a.re, factor * a.im); }
static inline smpc_vector smpc_mul(smpc_vector a, smpc_vector b) { return smpc_vec(a.re * b.re - a.im * b.im, a.im * b.re + a.re * b.im); }
static inline smpc_vector smpc_conj(smpc_vector a) { return smpc_vec(a.re, -a.im); }
static inline smpc_real smpc_dot(smpc_vector a, smpc_vector b) { return a.re * b.re + a.im * b.im; }
static inline smpc_real smpc_square(smpc_vector a) { return smpc_dot(a, a); }
static inline smpc_vector smpc_turn(smpc_real angle) { return smpc_vec(SMPC_MATH(cos)(angle), SMPC_MATH(sin)(angle)); }
static inline smpc_vector smpc_load(const smpc_real *pair) { return smpc_vec(pair[0], pair[1]); }

static inline void smpc_store(smpc_real *pair, smpc_vector v)
{
    pair[0] = v.re;
    pair[1] = v.im;
}

/* The amplitude-invariant Clarke transform. */
static inline smpc_vector smpc_clarke(smpc_real a, smpc_real b, smpc_real c) { return smpc_vec((2 * a - b - c) * REAL(1.0 / 3), (b - c) * (1 / SMPC_SQRT3)); }

/* x axisA + y axisB. */
static inline smpc_vector smpc_plane(smpc_real x, smpc_real y) { return smpc_vec(x - y / 2, SMPC_SQRT3 / 2 * y); }
static inline smpc_vector smpc_axis(int leg) { return smpc_plane(REAL((leg == 0) - (leg == 2)), REAL((leg == 1) - (leg == 2))); }
static inline int smpc_position(const uint8_t *move) { return 9 * move[0] + 3 * move[1] + move[2]; }
static inline smpc_vector smpc_voltage(int position) { return smpc_plane(REAL(position / 9 - position % 3), REAL(position / 3 % 3 - position % 3)); }

static inline void smpc_move(uint8_t *move, int position)
{
    move[0] = (uint8_t)(position / 9);
    move[1] = (uint8_t)(position / 3 % 3);
    move[2] = (uint8_t)(position % 3);
}

static inline void smpc_around(int level, int places, int *lowest, int *highest)
{
    *lowest = level > places ? level - places : 0;
    *highest = level + places < SMPC_LEVELS ? level + places : SMPC_LEVELS - 1;
}

/* The levels that an entry of a sequence can take at all. */
static inline void smpc_reach(const smpc_side *s, int entry, int *lowest, int *highest)
{
    int step = entry / SMPC_LEGS, leg = entry % SMPC_LEGS;
    smpc_around(s->first_move_is_fixed ? s->first_move[leg] : s->previous[leg], SMPC_MAX_STEP * (step + !s->first_move_is_fixed), lowest, highest);
}

#endif
