/* The references of a user's own linear model: offset + amplitude cos(angle + phase) for each output. */
#include "smpc_sides.h"

smpc_real smpc_state_space_reference(const smpc_state_space *p, smpc_model *m, int output, smpc_vector now, smpc_real offset, smpc_real amplitude)
{
    /* The sinusoid shrinks to fit the limit, so that it keeps its shape. */
    smpc_real centre = smpc_clamp(offset, -p->limit, p->limit), room = p->limit - smpc_abs(centre);
    smpc_vector present = smpc_scale(smpc_mul(now, p->phases[output]), smpc_clamp(amplitude, -room, room)), swing = present;
    for (int step = 0; step < SMPC_STEPS; step++) {
        swing = smpc_mul(swing, p->turn);
        m->reference[step][output] = centre + swing.re;
    }
    return centre + present.re;
}
