/* A control step: the laws fill each side's model, each side lists its best sequences, and the second stage picks among them. */
#include "smpc_step.h"

static void rest(smpc_controller *c)
{
    for (int side = 0, leg = 0; side < SMPC_SIDES; side++)
        leg += SMPC_CALL(c, side, smpc_rest, c->positions + leg);
}

void sphere_mpc_init(sphere_mpc *c)
{
    memset(c, 0, sizeof *c);
    smpc_set_up(c);
    for (int side = 0; side < SMPC_SIDES; side++)
        SMPC_CALL(c, side, smpc_start_side, &c->scratch);
    rest(c);
}

/* Returns whether each side has a sequence to apply. Numbers that overflow the precision leave none. */
static int decide(smpc_controller *c, const sphere_mpc_inputs *in, sphere_mpc_outputs *out)
{
    if (!smpc_in_range(in))
        return 0;
    if (!c->started)
        smpc_start_memory(c, in);
    smpc_predict(c, in, out);
    if (!smpc_is_finite(c->checksum))
        return 0;
    for (int side = 0; side < SMPC_SIDES; side++)
        if (!SMPC_CALL(c, side, smpc_begin, &c->scratch))
            return 0;
    return smpc_choose(c, in);
}

static unsigned apply(smpc_controller *c, sphere_mpc_outputs *out)
{
    unsigned status = c->voltage_margin < 0 ? SPHERE_MPC_VOLTAGE_LIMITED : 0u;
    c->memory = c->pending;
    c->started = 1;
    out->nodes = 0;
    for (int side = 0, leg = 0; side < SMPC_SIDES; side++) {
        leg += SMPC_CALL(c, side, smpc_apply, c->positions + leg);
        out->nodes += SMPC_LIST(c, side)->nodes;
        status |= SMPC_LIST(c, side)->proven ? 0u : SPHERE_MPC_UNPROVEN;
        status |= SMPC_LIST(c, side)->looked_ahead ? SPHERE_MPC_LOOKAHEAD : 0u;
    }
    return status;
}

static unsigned fault(smpc_controller *c, sphere_mpc_outputs *out)
{
    if (c->started) {
        smpc_coast(c);
        if (smpc_is_finite(c->checksum))
            c->memory = c->pending;
    }
    rest(c);
    memset(out, 0, sizeof *out);
    return SPHERE_MPC_FAULT;
}

unsigned sphere_mpc_step(sphere_mpc *c, const sphere_mpc_inputs *in, sphere_mpc_outputs *out)
{
    unsigned status = decide(c, in, out) ? apply(c, out) : fault(c, out);
    memcpy(out->positions, c->positions, sizeof out->positions);
    return status;
}

void sphere_mpc_set_positions(sphere_mpc *c, const sphere_mpc_real positions[SPHERE_MPC_LEGS])
{
    memcpy(c->positions, positions, sizeof c->positions);
    for (int side = 0, leg = 0; side < SMPC_SIDES; side++)
        leg += SMPC_CALL(c, side, smpc_take_positions, c->positions + leg);
}

size_t sphere_mpc_size(void) { return sizeof(sphere_mpc); }
