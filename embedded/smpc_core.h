/* The arithmetic that all the controller's sources share. */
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
#define SMPC_FORBIDDEN 0x4000 /* the switching of a move that the step limit rules out */

/* Microsoft's compiler knows `restrict` only in its C11 mode. */
#ifdef _MSC_VER
#define SMPC_RESTRICT __restrict
#else
#define SMPC_RESTRICT restrict
#endif

/* list.c */
smpc_level *smpc_make_room(smpc_list *list, smpc_real cost);

/* How much more a listed sequence costs than the cheapest, in J. */
static inline smpc_real smpc_extra_cost(const smpc_list *list, int offer) { return (list->cost[offer] - list->cost[0]) * list->cost_unit; }

static inline uint16_t smpc_lesser(uint16_t a, uint16_t b) { return a < b ? a : b; }
static inline uint16_t smpc_saturating_sum(uint16_t a, uint16_t b) { return (uint16_t)(smpc_lesser(a, (uint16_t)~b) + b); }
static inline smpc_real smpc_min(smpc_real a, smpc_real b) { return a < b ? a : b; }
static inline smpc_real smpc_max(smpc_real a, smpc_real b) { return a > b ? a : b; }
static inline smpc_real smpc_abs(smpc_real a) { return SMPC_MATH(fabs)(a); }
static inline smpc_real smpc_sqrt(smpc_real a) { return SMPC_MATH(sqrt)(a); }
static inline int smpc_is_finite(smpc_real a) { return smpc_abs(a) < SMPC_INFINITY; }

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
static inline smpc_vector smpc_times(smpc_vector a, smpc_vector b) { return smpc_vec(a.re * b.re - a.im * b.im, a.im * b.re + a.re * b.im); }
static inline smpc_vector smpc_conjugate(smpc_vector a) { return smpc_vec(a.re, -a.im); }
static inline smpc_real smpc_dot(smpc_vector a, smpc_vector b) { return a.re * b.re + a.im * b.im; }
static inline smpc_real smpc_square(smpc_vector a) { return smpc_dot(a, a); }
static inline smpc_vector smpc_load(const smpc_real *pair) { return smpc_vec(pair[0], pair[1]); }

/* x axisA + y axisB. */
static inline smpc_vector smpc_plane(smpc_real x, smpc_real y) { return smpc_vec(x - y / 2, SMPC_SQRT3 / 2 * y); }
static inline smpc_vector smpc_axis(int leg) { return smpc_plane(REAL((leg == 0) - (leg == 2)), REAL((leg == 1) - (leg == 2))); }
static inline int smpc_position(const smpc_level *move) { return 9 * move[0] + 3 * move[1] + move[2]; }
static inline smpc_vector smpc_voltage(int position) { return smpc_plane(REAL(position / 9 - position % 3), REAL(position / 3 % 3 - position % 3)); }

static inline smpc_axes smpc_to_axes(smpc_vector point)
{
    smpc_axes axes;
    axes.x = point.re + point.im * (1 / SMPC_SQRT3);
    axes.y = point.im * (2 / SMPC_SQRT3);
    return axes;
}

static inline void smpc_move(smpc_level *move, int position)
{
    move[0] = (smpc_level)(position / 9);
    move[1] = (smpc_level)(position / 3 % 3);
    move[2] = (smpc_level)(position % 3);
}

#endif
