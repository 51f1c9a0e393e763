/* The wind turbine's whole control step by the paper's Algorithm 2, with the paper's parameters. CANDIDATES is K. */
#include "sphere.h"
#include <complex.h>

#define TS 50e-6
#define PENALTY 0.1
#define SQRT3 1.7320508075688772

typedef struct {
    double decay, gain;
    double gram[SIZE][SIZE]; /* the tracking part of Q for a pitch of one, which never changes */
    Decoder decoder;
    Sequence list[CANDIDATES];
    double imbalance[CANDIDATES][HORIZON];
} Side;

static const double complex axes[3] = {1, -0.5 + SQRT3 / 2 * I, -0.5 - SQRT3 / 2 * I};
static Side sides[2];
static double speed_integral, link_integral;
static double complex grid_turn;
static int started;

/* Written out, because C's own product checks for infinities. */
static inline double complex times(double complex a, double complex b)
{
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double dot(double complex a, double complex b) { return creal(a) * creal(b) + cimag(a) * cimag(b); }

static inline double complex clarke(const double *abc) { return CMPLX((2 * abc[0] - abc[1] - abc[2]) * (1.0 / 3), (abc[1] - abc[2]) * (1 / SQRT3)); }

static void set_up(Side *s, double resistance, double inductance)
{
    memset(s, 0, sizeof *s);
    s->decay = 1 - resistance * TS / inductance;
    s->gain = TS / inductance;
    s->decoder.found = s->list;
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j <= i; j++)
            for (int k = i / 3; k < HORIZON; k++)
                s->gram[i][j] += pow(s->decay, 2 * k - i / 3 - j / 3) * dot(axes[i % 3], axes[j % 3]);
}

void baseline_reset(void)
{
    set_up(&sides[0], 0.1379, 0.019);
    set_up(&sides[1], 0.156, 0.02);
    grid_turn = cexp(100 * M_PI * TS * I);
    link_integral = started = 0;
}

static double limited_pi(double *integral, double error, double kp, double ki, double scale, double feed_forward, double limit)
{
    double wanted = scale * (kp * error + *integral) + feed_forward;
    if (fabs(wanted) <= limit || wanted * error < 0)
        *integral += ki * TS * error;
    return wanted > limit ? limit : wanted < -limit ? -limit : wanted;
}

static void plan(Side *s, double complex current, double complex emf, double complex reference, double complex turn, double vdc, const double *previous)
{
    Decoder *d = &s->decoder;
    double pitch = s->gain * vdc * (1.0 / 3), q[SIZE][SIZE], f[SIZE];
    double complex drift[HORIZON], error[HORIZON], free = current, sum = 0;

    /* The link voltage moves, so the factor changes in every step. */
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j <= i; j++)
            q[i][j] = pitch * pitch * s->gram[i][j];
    add_switching(q, PENALTY);
    factor(d, q);
    for (int k = 0; k < HORIZON; k++, emf = times(emf, turn)) {
        drift[k] = -s->gain * emf;
        free = s->decay * free + drift[k];
        reference = times(reference, turn);
        error[k] = free - reference;
    }
    for (int k = HORIZON - 1; k >= 0; k--) {
        sum = s->decay * sum + error[k];
        for (int leg = 0; leg < 3; leg++)
            f[3 * k + leg] = pitch * dot(axes[leg], sum) - (k == 0 ? PENALTY * previous[leg] : 0);
    }
    find_centre(d, f);

    for (int leg = 0; leg < 3; leg++)
        d->previous[leg] = (signed char)previous[leg];
    start_from(d, &s->list[0]);
    for (d->found_count = 0; d->found_count < CANDIDATES; d->found_count++) {
        decode(d, 0, 0);
        s->list[d->found_count] = d->best;
        d->best = d->displaced;
        d->displaced.distance = INFINITY;
    }

    for (int rank = 0; rank < CANDIDATES; rank++) {
        double complex i = current;
        double change = 0;
        for (int k = 0; k < HORIZON; k++) {
            const signed char *u = s->list[rank].u + 3 * k;
            change -= TS / 1100e-6 * dot(u[0] * u[0] * axes[0] + u[1] * u[1] * axes[1] + u[2] * u[2] * axes[2], i);
            s->imbalance[rank][k] = change;
            i = s->decay * i + pitch * (u[0] * axes[0] + u[1] * axes[1] + u[2] * axes[2]) + drift[k];
        }
    }
}

/* In: Vdc, the speed reference, the machine's currents, angle and speed, the grid's currents and voltages, Vdc*, Q* and Vo.
   Out: six positions, then how much each side's list spreads in cost. Returns the nodes. */
long long baseline_step(const double *in, const double *previous, double *out)
{
    double vdc = in[0], speed = in[6] * (M_PI / 30), electrical = 3 * speed, flux = 0.42675;
    double complex rotor = CMPLX(cos(in[5]), sin(in[5])), current = clarke(in + 2), emf = clarke(in + 10);
    if (!started++)
        speed_integral = 4.5 * flux * cimag(times(current, conj(rotor)));
    double torque = limited_pi(&speed_integral, in[1] * (M_PI / 30) - speed, 1, 25, 1, 0, 30);
    double power = limited_pi(&link_integral, vdc - in[13], 0.2, 20, vdc, -speed * torque, 8000);
    sides[0].decoder.nodes = sides[1].decoder.nodes = 0;
    plan(&sides[0], current, times(CMPLX(0, electrical * flux), rotor), times(CMPLX(0, torque / (4.5 * flux)), rotor),
         CMPLX(cos(electrical * TS), sin(electrical * TS)), vdc, previous);
    plan(&sides[1], clarke(in + 7), emf, times(CMPLX(power, -in[14]), emf) / (1.5 * dot(emf, emf)), grid_turn, vdc, previous + 3);

    int best[2] = {0, 0};
    double least = INFINITY, cheapest = INFINITY;
    for (int m = 0; m < CANDIDATES; m++)
        for (int n = 0; n < CANDIDATES; n++) {
            double squares = 0, cost = sides[0].list[m].distance + sides[1].list[n].distance;
            for (int k = 0; k < HORIZON; k++) {
                double vo = in[15] + sides[0].imbalance[m][k] + sides[1].imbalance[n][k];
                squares += vo * vo;
            }
            if (squares < least || (squares == least && cost < cheapest))
                least = squares, cheapest = cost, best[0] = m, best[1] = n;
        }
    for (int side = 0; side < 2; side++) {
        for (int leg = 0; leg < 3; leg++)
            out[3 * side + leg] = sides[side].list[best[side]].u[leg];
        out[6 + side] = sides[side].list[CANDIDATES - 1].distance - sides[side].list[0].distance;
    }
    return sides[0].decoder.nodes + sides[1].decoder.nodes;
}
