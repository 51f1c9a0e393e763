/* The outer loops and models of each kind of side. Each fills its model from one step's measurements, and returns the converter
   voltage that its reference needs in the steady state. Units are SI, and speeds are in rad/s unless they say rpm. */
#ifndef SMPC_SIDES_H
#define SMPC_SIDES_H

#include "smpc_core.h"

enum { SMPC_SPEED_LOOP, SMPC_TORQUE_REFERENCE, SMPC_MPPT_SPEED, SMPC_MPPT_WIND };

typedef struct {
    smpc_real proportional, integral_per_step;
} smpc_pi;

/* L di/dt = v - R i - e in steps: i' = decay i + gain (v - e), where an exact model lets e turn within the step. */
typedef struct {
    smpc_real resistance, inductance, decay, gain;
    int exact;
} smpc_inductor;

typedef struct {
    smpc_inductor stator; /* with the direct axis's inductance */
    smpc_real saliency;   /* Lq - Ld */
    smpc_real flux, pole_pairs, period, weight;
    int torque_source;
    smpc_pi speed_loop;
    smpc_real torque_limit, mppt_gain;
} smpc_synchronous;

typedef struct {
    smpc_real magnetizing_current, most_torque_current, magnetizing_inductance, transient_inductance;
    smpc_real stator_resistance, rotor_resistance, coupling, torque_constant, rotor_speed, period;
    smpc_vector flux_change; /* the flux estimate's turn and decay in a step, less one so that single precision keeps its digits */
    smpc_real flux_gain;
} smpc_induction;

typedef struct {
    int holds_link, has_pll;
    smpc_pi link_loop;
    smpc_real power_limit, current_limit, least_voltage_squared;
    smpc_real pll_gain, pll_turn, per_volt;
} smpc_power_law;

typedef struct {
    smpc_inductor filter;
    smpc_vector turn;
    smpc_real speed, weight;
    int error_in_watts;
} smpc_rl_grid;

/* In the steady state the converter's current, the capacitor's voltage and the converter's voltage are linear in the grid's. */
typedef struct {
    smpc_vector per_volt[3], per_ampere[3], drift_per_volt[3], turn;
} smpc_lcl_grid;

typedef struct {
    smpc_vector phases[SMPC_OUTPUTS], turn;
    smpc_real limit;
} smpc_state_space;

/* What the grid's outer loop found. */
typedef struct {
    smpc_vector current;
    smpc_real power, voltage_squared;
} smpc_grid_reference;

smpc_real smpc_pi_update(const smpc_pi *pi, smpc_real *integral, smpc_real error, smpc_real limit, smpc_real scale, smpc_real feed_forward);
smpc_vector smpc_inductor_steady(const smpc_inductor *l, smpc_vector current, smpc_vector emf, smpc_real speed);
void smpc_inductor_fill(const smpc_inductor *l, smpc_model *m, smpc_vector emf, smpc_vector reference, smpc_real speed, smpc_vector turn,
                        smpc_real link_voltage, smpc_real weight);

/* `demand` is the speed reference in rpm, the torque reference or the wind speed, as the torque source needs. */
smpc_vector smpc_synchronous_predict(const smpc_synchronous *p, smpc_loops *loops, smpc_model *m, smpc_vector current, smpc_real angle,
                                     smpc_real speed_rpm, smpc_real demand, smpc_real link_voltage, smpc_real *torque);
smpc_vector smpc_induction_predict(const smpc_induction *p, smpc_loops *loops, smpc_model *m, smpc_vector current, smpc_real demand, smpc_real *torque);

/* `demand` is the link voltage's reference if the converter holds the link, and otherwise the active power's. */
smpc_grid_reference smpc_power_update(const smpc_power_law *p, smpc_loops *loops, smpc_vector emf, smpc_real demand, smpc_real reactive, smpc_real link_voltage);
smpc_vector smpc_rl_predict(const smpc_rl_grid *p, smpc_model *m, smpc_vector current, smpc_vector emf, smpc_grid_reference reference, smpc_real link_voltage);
smpc_vector smpc_lcl_predict(const smpc_lcl_grid *p, smpc_model *m, smpc_vector current, smpc_vector capacitor, smpc_vector grid_current, smpc_vector emf,
                             smpc_grid_reference reference);

/* Describes one output's reference, and returns its present value. */
smpc_real smpc_state_space_reference(const smpc_state_space *p, smpc_model *m, int output, smpc_vector now, smpc_real offset, smpc_real amplitude);

/* Whether a steady voltage lies outside the largest circle that the converter can follow. */
static inline unsigned smpc_voltage_status(smpc_vector steady, smpc_real link_voltage)
{
    return 3 * smpc_square(steady) > link_voltage * link_voltage ? SMPC_VOLTAGE_LIMITED : 0u;
}

#endif
