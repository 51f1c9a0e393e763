/* What the machine and grid sides share. */
#include "smpc_sides.h"

/* scale * PI(error) + feed_forward within the limit. The integrator stands still while it would only push further into it. */
smpc_real smpc_pi_update(const smpc_pi *pi, smpc_real *integral, smpc_real error, smpc_real limit, smpc_real scale, smpc_real feed_forward)
{
    smpc_real wanted = scale * (pi->proportional * error + *integral) + feed_forward;
    if (smpc_abs(wanted) <= limit || wanted * error < 0)
        *integral += pi->integral_per_step * error;
    return smpc_clamp(wanted, -limit, limit);
}

smpc_vector smpc_inductor_steady(const smpc_inductor *l, smpc_vector current, smpc_vector emf, smpc_real speed)
{
    return smpc_add(emf, smpc_mul(smpc_vec(l->resistance, speed * l->inductance), current));
}

/* `turn` is how far the EMF and the reference turn in a step. */
void smpc_inductor_fill(const smpc_inductor *l, smpc_model *m, smpc_vector emf, smpc_vector reference, smpc_real speed, smpc_vector turn,
                        smpc_real link_voltage, smpc_real weight)
{
    smpc_real pitch = l->gain * link_voltage * REAL(1.0 / 3);
    smpc_vector drift = smpc_scale(emf, -l->gain);
    m->changed |= pitch != m->input[0][0][0] || weight != m->weights[0];
    m->weights[0] = m->weights[1] = weight;
    for (int leg = 0; leg < 3; leg++) {
        m->input[0][0][leg] = pitch * smpc_axis(leg).re;
        m->input[0][1][leg] = pitch * smpc_axis(leg).im;
    }

    /* The exact expression tends to the plain one as the speed falls, and then divides nothing by nothing. */
    if (l->exact && smpc_abs(turn.im) > (SMPC_SINGLE ? REAL(3e-4) : REAL(1e-8))) {
        smpc_vector impedance = smpc_vec(l->resistance, speed * l->inductance);
        drift = smpc_scale(smpc_mul(smpc_mul(emf, smpc_vec(turn.re - l->decay, turn.im)), smpc_conj(impedance)), -1 / smpc_square(impedance));
    }
    for (int step = 0; step < SMPC_STEPS; step++) {
        smpc_store(m->drift[step], drift);
        smpc_store(m->reference[step], reference = smpc_mul(reference, turn));
        drift = smpc_mul(drift, turn);
    }
}
