/* Condenses any linear model's tracking error and switching into u'Qu + 2f'u, and factors Q. */
#include "smpc_core.h"

static inline void add_scaled(smpc_real *restrict sum, smpc_real scale, const smpc_real *restrict row)
{
    for (int entry = 0; entry < SMPC_SIZE; entry++)
        sum[entry] += scale * row[entry];
}

/* For each output at each step, its response to every input. */
static void find_responses(smpc_side *s, smpc_scratch *scratch)
{
    const smpc_model *m = &s->model;
    memset(scratch->state_response, 0, sizeof scratch->state_response);
    memset(s->sphere.response, 0, sizeof s->sphere.response);
    for (int step = 0; step < SMPC_HORIZON; step++) {
        int matrix = SMPC_VARYING && m->varying ? step + SMPC_DELAY : 0;
        for (int row = 0; row < SMPC_STATES; row++) {
            smpc_real *next = scratch->state_response[(step + 1) % 2][row];
            memset(next, 0, SMPC_SIZE * sizeof *next);
            for (int column = 0; column < SMPC_STATES; column++)
                add_scaled(next, m->transition[matrix][row][column], scratch->state_response[step % 2][column]);
            memcpy(next + step * SMPC_LEGS, m->input[matrix][row], sizeof m->input[matrix][row]);
            for (int output = 0; output < SMPC_OUTPUTS; output++)
                add_scaled(s->sphere.response[step][output], m->output[output][row], next);
        }
    }
}

static void fill_hessian(smpc_side *s)
{
    smpc_sphere *q = &s->sphere;
    memset(q->hessian, 0, sizeof q->hessian);
    q->magnitude = 0;
    for (int row = 0; row < SMPC_SIZE; row++) {
        smpc_real *entries = q->hessian[row];
        for (int step = row / SMPC_LEGS; step < SMPC_HORIZON; step++)
            for (int output = 0; output < SMPC_OUTPUTS; output++)
                add_scaled(entries, s->model.weights[output] * q->response[step][output][row], q->response[step][output]);
        for (int column = row % SMPC_LEGS; column < SMPC_SIZE; column += SMPC_LEGS)
            if (column == row)
                entries[column] += row + SMPC_LEGS < SMPC_SIZE ? 2 * smpc_config.penalty : smpc_config.penalty;
            else if (column == row - SMPC_LEGS || column == row + SMPC_LEGS)
                entries[column] -= smpc_config.penalty;
        for (int column = 0; column < SMPC_SIZE; column++)
            q->magnitude += smpc_abs(entries[column]);
    }
}

/* Follows the model's matrices if they have changed. Returns whether Q is positive definite to working precision. */
int smpc_sphere_factor(smpc_side *s, smpc_scratch *scratch)
{
    smpc_sphere *q = &s->sphere;
    if (!s->model.changed)
        return q->definite;
    s->model.changed = q->definite = 0;
    find_responses(s, scratch);
    fill_hessian(s);
    memcpy(q->factor, q->hessian, sizeof q->factor);
    for (int last = SMPC_SIZE - 1; last >= 0; last--) {
        smpc_real *row = q->factor[last], pivot = row[last];
        if (!(pivot > 2 * SMPC_EPSILON * SMPC_SIZE * q->hessian[last][last]))
            return 0;
        for (int other = 0; other < last; other++) {
            smpc_real *restrict target = q->factor[other], share = row[other] / pivot;
            for (int column = 0; column <= other; column++)
                target[column] -= share * row[column];
            target[last] = share;
        }
        for (int other = 0; other < last; other++)
            row[other] = q->factor[other][last];
    }
    return q->definite = 1;
}

/* Finds f, and moves the last list one step on as guesses. */
int smpc_sphere_prepare(smpc_side *s, smpc_scratch *scratch)
{
    const smpc_model *m = &s->model;
    smpc_sphere *q = &s->sphere;
    smpc_real free[SMPC_STATES], linear[SMPC_SIZE] = {0};
    if (!smpc_sphere_factor(s, scratch))
        return 0;
    for (int leg = 0; leg < SMPC_LEGS; leg++)
        linear[leg] = -smpc_config.penalty * smpc_config.levels[s->previous[leg]];
    memcpy(free, m->state, sizeof free);
    for (int step = 0; step < SMPC_HORIZON; step++) {
        smpc_advance(m, step + SMPC_DELAY, free, NULL);
        for (int output = 0; output < SMPC_OUTPUTS; output++) {
            smpc_real error = -m->reference[step + SMPC_DELAY][output];
            for (int state = 0; state < SMPC_STATES; state++)
                error += m->output[output][state] * free[state];
            add_scaled(linear, m->weights[output] * error, q->response[step][output]);
        }
    }
    memcpy(q->linear, linear, sizeof linear);
    for (q->guess_count = 0; q->guess_count < s->listed; q->guess_count++)
        for (int entry = 0; entry < SMPC_SIZE; entry++)
            q->guesses[q->guess_count][entry] = s->list.sequence[q->guess_count][entry + SMPC_LEGS < SMPC_SIZE ? entry + SMPC_LEGS : entry];
    return 1;
}
