/* Power control of a grid converter, through an RL or an LCL filter. */
#include "smpc_sides.h"

/* Follows the voltage's positive sequence in its own turning frame, and locks on the first sample. */
static smpc_vector lock_phase(const smpc_power_law *p, smpc_loops *loops, smpc_vector voltage)
{
    smpc_vector frame, aligned;
    smpc_real lag;
    if (!loops->started) {
        loops->pll_angle = SMPC_MATH(atan2)(voltage.im, voltage.re);
        loops->pll_magnitude = smpc_sqrt(smpc_square(voltage));
    }
    frame = smpc_turn(loops->pll_angle);
    aligned = smpc_mul(voltage, smpc_conj(frame));
    lag = smpc_clamp(aligned.im * p->per_volt, -1, 1);
    loops->pll_magnitude += p->pll_gain * (aligned.re - loops->pll_magnitude);
    loops->pll_extra_turn += p->pll_gain * p->pll_gain * lag;
    loops->pll_angle += p->pll_turn + loops->pll_extra_turn + 2 * p->pll_gain * lag;
    loops->pll_angle -= SMPC_TAU * SMPC_MATH(rint)(loops->pll_angle / SMPC_TAU);
    return smpc_scale(frame, loops->pll_magnitude);
}

smpc_grid_reference smpc_power_update(const smpc_power_law *p, smpc_loops *loops, smpc_vector emf, smpc_real demand, smpc_real reactive, smpc_real link_voltage)
{
    smpc_grid_reference r;
    smpc_vector voltage = p->has_pll ? lock_phase(p, loops, emf) : emf;
    smpc_real room, limit;
    r.voltage_squared = smpc_max(smpc_square(voltage), p->least_voltage_squared);

    /* P gets what Q leaves of the current limit. */
    room = REAL(2.25) * r.voltage_squared * p->current_limit * p->current_limit - reactive * reactive;
    limit = smpc_min(p->power_limit, smpc_sqrt(smpc_max(room, 0)));
    r.power = p->holds_link ? smpc_pi_update(&p->link_loop, &loops->link_integral, link_voltage - demand, limit, link_voltage, -loops->machine_power)
                            : smpc_clamp(demand, -limit, limit);
    r.current = smpc_scale(smpc_mul(smpc_vec(r.power, -reactive), voltage), 1 / (REAL(1.5) * r.voltage_squared));
    if (smpc_square(r.current) > p->current_limit * p->current_limit)
        r.current = smpc_scale(r.current, p->current_limit / smpc_sqrt(smpc_square(r.current)));
    return r;
}

smpc_vector smpc_rl_predict(const smpc_rl_grid *p, smpc_model *m, smpc_vector current, smpc_vector emf, smpc_grid_reference reference, smpc_real link_voltage)
{
    smpc_store(m->state, current);
    smpc_inductor_fill(&p->filter, m, emf, reference.current, p->speed, p->turn, link_voltage, p->error_in_watts ? REAL(2.25) * reference.voltage_squared : p->weight);
    return smpc_inductor_steady(&p->filter, reference.current, emf, p->speed);
}

#if SMPC_STATES == 6
smpc_vector smpc_lcl_predict(const smpc_lcl_grid *p, smpc_model *m, smpc_vector current, smpc_vector capacitor, smpc_vector grid_current, smpc_vector emf,
                             smpc_grid_reference reference)
{
    smpc_vector wanted[3], steady_voltage;
    for (int part = 0; part < 3; part++)
        wanted[part] = smpc_add(smpc_mul(p->per_volt[part], emf), smpc_mul(p->per_ampere[part], reference.current));
    steady_voltage = wanted[2];
    wanted[2] = reference.current;
    smpc_store(m->state, current);
    smpc_store(m->state + 2, capacitor);
    smpc_store(m->state + 4, grid_current);
    for (int step = 0; step < SMPC_STEPS; step++, emf = smpc_mul(emf, p->turn))
        for (int part = 0; part < 3; part++) {
            smpc_store(m->drift[step] + 2 * part, smpc_mul(p->drift_per_volt[part], emf));
            smpc_store(m->reference[step] + 2 * part, wanted[part] = smpc_mul(wanted[part], p->turn));
        }
    return steady_voltage;
}
#endif
