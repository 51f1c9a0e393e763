/* Stator current control of an induction machine at constant speed, oriented on a rotor flux that it works out from the currents. */
#include "smpc_sides.h"

static smpc_real torque_current(const smpc_induction *p, smpc_real torque, smpc_real flux)
{
    return smpc_clamp(torque / (p->torque_constant * flux), -p->most_torque_current, p->most_torque_current);
}

/* The trapezoid rule in the rotor's frame. The first current is taken to have been turning at the slip that the torque needs. */
static void estimate_flux(const smpc_induction *p, smpc_loops *loops, smpc_vector current, smpc_real demand)
{
    if (loops->started) {
        smpc_vector added = smpc_scale(loops->last_current, p->flux_gain);
        smpc_vector turned = smpc_mul(p->flux_change, smpc_add(loops->flux, added));
        loops->flux = smpc_add(loops->flux, smpc_add(turned, smpc_add(added, smpc_scale(current, p->flux_gain))));
    } else {
        smpc_vector lead = smpc_vec(1, torque_current(p, demand, p->magnetizing_inductance * p->magnetizing_current) / p->magnetizing_current);
        loops->flux = smpc_scale(smpc_mul(current, smpc_conj(lead)), p->magnetizing_inductance / smpc_square(lead));
    }
    loops->last_current = current;
}

smpc_vector smpc_induction_predict(const smpc_induction *p, smpc_loops *loops, smpc_model *m, smpc_vector current, smpc_real demand, smpc_real *torque)
{
    smpc_real size, working, iq, speed;
    smpc_vector reference, ahead, turn;
    estimate_flux(p, loops, current, demand);

    /* An unmagnetised machine has no direction yet, and would ask for any current at all. */
    size = smpc_sqrt(smpc_square(loops->flux));
    working = smpc_max(size, p->magnetizing_inductance * p->magnetizing_current / 2);
    iq = torque_current(p, demand, working);
    speed = p->rotor_speed + p->rotor_resistance * p->coupling * iq / working;
    *torque = p->torque_constant * working * iq;
    ahead = reference = smpc_mul(smpc_vec(p->magnetizing_current, iq), size > 0 ? smpc_scale(loops->flux, 1 / size) : smpc_vec(1, 0));
    turn = smpc_turn(speed * p->period);
    smpc_store(m->state, current);
    smpc_store(m->state + 2, loops->flux);
    for (int step = 0; step < SMPC_STEPS; step++)
        smpc_store(m->reference[step], ahead = smpc_mul(ahead, turn));
    return smpc_add(smpc_mul(smpc_vec(p->stator_resistance, speed * p->transient_inductance), reference), smpc_mul(smpc_vec(0, speed * p->coupling), loops->flux));
}
