/* Condenses any linear model's tracking error, terminal cost and switching into u'Qu + 2f'u, and factors Q. */
#include "smpc_side.h"

static inline void add_scaled(smpc_real *SMPC_RESTRICT sum, smpc_real scale, const smpc_real *SMPC_RESTRICT row)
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
        int matrix = SMPC_VARYING ? step + SMPC_DELAY : 0;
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
#if SMPC_TERMINAL
    memset(s->sphere.terminal_response, 0, sizeof s->sphere.terminal_response);
    for (int row = 0; row < SMPC_STATES; row++)
        for (int column = 0; column < SMPC_STATES; column++)
            add_scaled(s->sphere.terminal_response[row], m->terminal_weight[row][column], scratch->state_response[SMPC_HORIZON % 2][column]);
#endif
}

static void fill_hessian(smpc_side *s, const smpc_scratch *scratch)
{
    smpc_sphere *q = &s->sphere;
    memset(q->hessian, 0, sizeof q->hessian);
    q->magnitude = 0;
    for (int row = 0; row < SMPC_SIZE; row++) {
        smpc_real *entries = q->hessian[row];
        for (int step = row / SMPC_LEGS; step < SMPC_HORIZON; step++)
            for (int output = 0; output < SMPC_OUTPUTS; output++)
                add_scaled(entries, s->model.weights[output] * q->response[step][output][row], q->response[step][output]);
#if SMPC_TERMINAL
        for (int state = 0; state < SMPC_STATES; state++)
            add_scaled(entries, scratch->state_response[SMPC_HORIZON % 2][state][row], q->terminal_response[state]);
#endif
        for (int column = row % SMPC_LEGS; column < SMPC_SIZE; column += SMPC_LEGS)
            if (column == row)
                entries[column] += row + SMPC_LEGS < SMPC_SIZE ? 2 * SMPC_PENALTY : SMPC_PENALTY;
            else if (column == row - SMPC_LEGS || column == row + SMPC_LEGS)
                entries[column] -= SMPC_PENALTY;
        for (int column = 0; column < SMPC_SIZE; column++)
            q->magnitude += smpc_abs(entries[column]);
    }
    (void)scratch;
}

/* Follows the model's matrices, and notes whether Q is positive definite to working precision. */
void smpc_sphere_factor(smpc_side *s, smpc_scratch *scratch)
{
    smpc_sphere *q = &s->sphere;
    q->definite = 0;
    find_responses(s, scratch);
    fill_hessian(s, scratch);
    memcpy(q->factor, q->hessian, sizeof q->factor);
    for (int last = SMPC_SIZE - 1; last >= 0; last--) {
        smpc_real *row = q->factor[last], pivot = row[last];
        if (!(pivot > 2 * SMPC_EPSILON * SMPC_SIZE * q->hessian[last][last]))
            return;
        for (int other = 0; other < last; other++) {
            smpc_real *SMPC_RESTRICT target = q->factor[other], share = row[other] / pivot;
            for (int column = 0; column <= other; column++)
                target[column] -= share * row[column];
            target[last] = share;
        }
        for (int other = 0; other < last; other++)
            row[other] = q->factor[other][last];
    }
    q->definite = 1;
}

/* Finds f, and moves the last list one step on as guesses. */
int smpc_sphere_prepare(smpc_side *s, smpc_scratch *scratch)
{
    const smpc_model *m = &s->model;
    smpc_sphere *q = &s->sphere;
    smpc_real free[SMPC_STATES], linear[SMPC_SIZE] = {0};
    if (SMPC_CHANGING)
        smpc_sphere_factor(s, scratch);
    if (!q->definite)
        return 0;
    for (int leg = 0; leg < SMPC_LEGS; leg++)
        linear[leg] = -SMPC_PENALTY * smpc_levels[s->previous[leg]];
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
#if SMPC_TERMINAL
    for (int state = 0; state < SMPC_STATES; state++)
        add_scaled(linear, free[state] - m->terminal_state[state], q->terminal_response[state]);
#endif
    memcpy(q->linear, linear, sizeof linear);
    for (q->guess_count = 0; q->guess_count < s->list.listed; q->guess_count++)
        for (int entry = 0; entry < SMPC_SIZE; entry++)
            q->guesses[q->guess_count][entry] = s->list.sequence[q->guess_count][entry + SMPC_LEGS < SMPC_SIZE ? entry + SMPC_LEGS : entry];
    return 1;
}
