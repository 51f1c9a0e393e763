/* Current control of a permanent-magnet machine, at the most torque per ampere. */
#include "smpc_sides.h"

#define RAD_PER_S_PER_RPM (SMPC_TAU / 60)
#define NEWTON_STEPS 5

static smpc_real torque_reference(const smpc_synchronous *p, smpc_loops *loops, smpc_real speed, smpc_real demand, smpc_vector aligned)
{
    smpc_real limit = p->torque_limit, wanted = demand;

    /* The loop takes over from whatever torque it finds, so a machine that is already running gets no bump. */
    if (!loops->started)
        loops->speed_integral = smpc_clamp(REAL(1.5) * p->pole_pairs * aligned.im * (p->flux - p->saliency * aligned.re), -limit, limit);
    if (p->torque_source == SMPC_SPEED_LOOP)
        wanted = smpc_pi_update(&p->speed_loop, &loops->speed_integral, demand * RAD_PER_S_PER_RPM - speed, limit, 1, 0);
    else if (p->torque_source == SMPC_MPPT_WIND)
        wanted = -p->mppt_gain * demand * demand;
    else if (p->torque_source == SMPC_MPPT_SPEED)
        wanted = -p->mppt_gain * speed * smpc_abs(speed);
    return smpc_clamp(wanted, -limit, limit);
}

static smpc_real root_of(const smpc_synchronous *p, smpc_real iq) { return smpc_sqrt(p->flux * p->flux + 4 * p->saliency * p->saliency * iq * iq); }

/* The least current for a torque. On that curve torque / (1.5 p) = iq (flux + root) / 2, which Newton's method solves from above. */
static smpc_vector current_for(const smpc_synchronous *p, smpc_real torque)
{
    smpc_real wanted = smpc_abs(torque) / (REAL(1.5) * p->pole_pairs), iq = wanted / p->flux;
    if (p->saliency == 0)
        return smpc_vec(0, torque < 0 ? -iq : iq);
    iq = smpc_min(iq, smpc_sqrt(wanted / smpc_abs(p->saliency)));
    for (int step = 0; step < NEWTON_STEPS; step++) {
        smpc_real root = root_of(p, iq);
        iq -= (iq * (p->flux + root) - 2 * wanted) / (p->flux + 2 * root - p->flux * p->flux / root);
    }
    return smpc_vec(-2 * p->saliency * iq * iq / (p->flux + root_of(p, iq)), torque < 0 ? -iq : iq);
}

#if SMPC_VARYING
/* The current of a flux linkage, where the inverse inductance is direct * x + mirrored * conj(x). */
static smpc_vector current_of(smpc_vector linkage, smpc_real direct, smpc_vector mirrored)
{
    return smpc_add(smpc_scale(linkage, direct), smpc_mul(mirrored, smpc_conj(linkage)));
}

/* In the stationary frame, the flux L(angle) i + magnets is the integral of v - R i. */
static void fill_salient(const smpc_synchronous *p, smpc_model *m, smpc_vector rotor, smpc_vector turn, smpc_vector reference, smpc_real link_voltage)
{
    smpc_real swing = -p->saliency / 2, mean = p->stator.inductance - swing, drop = p->stator.resistance * p->period;
    smpc_real after = mean + (p->stator.exact ? drop / 2 : 0), before = after - drop, inverse = 1 / (after * after - swing * swing);
    m->changed = 1;
    for (int step = 0; step < SMPC_STEPS; step++) {
        smpc_vector next = smpc_mul(rotor, turn), twice = smpc_scale(smpc_mul(rotor, rotor), swing);
        smpc_vector mirrored = smpc_scale(smpc_mul(next, next), -swing * inverse);
        for (int column = 0; column < 2; column++) {
            smpc_vector linkage = column == 0 ? smpc_vec(before + twice.re, twice.im) : smpc_vec(twice.im, before - twice.re);
            smpc_vector current = current_of(linkage, after * inverse, mirrored);
            m->transition[step][0][column] = current.re;
            m->transition[step][1][column] = current.im;
        }
        for (int leg = 0; leg < 3; leg++) {
            smpc_vector current = current_of(smpc_scale(smpc_axis(leg), p->period * link_voltage * REAL(1.0 / 3)), after * inverse, mirrored);
            m->input[step][0][leg] = current.re;
            m->input[step][1][leg] = current.im;
        }
        smpc_store(m->drift[step], current_of(smpc_scale(smpc_sub(rotor, next), p->flux), after * inverse, mirrored));
        smpc_store(m->reference[step], smpc_mul(reference, next));
        rotor = next;
    }
}
#endif

smpc_vector smpc_synchronous_predict(const smpc_synchronous *p, smpc_loops *loops, smpc_model *m, smpc_vector current, smpc_real angle,
                                     smpc_real speed_rpm, smpc_real demand, smpc_real link_voltage, smpc_real *torque)
{
    smpc_real speed = speed_rpm * RAD_PER_S_PER_RPM, electrical = p->pole_pairs * speed;
    smpc_vector rotor = smpc_turn(angle), turn = smpc_turn(electrical * p->period), wanted, emf;
    *torque = torque_reference(p, loops, speed, demand, smpc_mul(current, smpc_conj(rotor)));
    loops->machine_power = speed * *torque;
    wanted = current_for(p, *torque);
    emf = smpc_mul(smpc_vec(-electrical * p->saliency * wanted.im, electrical * p->flux), rotor);
    smpc_store(m->state, current);
#if SMPC_VARYING
    fill_salient(p, m, rotor, turn, wanted, link_voltage);
#else
    smpc_inductor_fill(&p->stator, m, emf, smpc_mul(wanted, rotor), electrical, turn, link_voltage, p->weight);
#endif
    return smpc_inductor_steady(&p->stator, smpc_mul(wanted, rotor), emf, electrical);
}
