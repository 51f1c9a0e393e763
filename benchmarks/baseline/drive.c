/* A textbook single-best sphere decoder for a four-state drive. It is handed the state and the references, so it has less to do
   than a whole controller. The factor and the map to the centre are worked out once. */
#include "sphere.h"

#define STATES 4
#define KNOWNS (STATES + 2 * HORIZON + 3) /* the state, the references and the previous positions */

static Decoder decoder;
static Sequence last;
static double to_centre[KNOWNS][SIZE];

static void advance(const double *a, double x[STATES])
{
    double next[STATES] = {0};
    for (int i = 0; i < STATES; i++)
        for (int j = 0; j < STATES; j++)
            next[i] += a[i * STATES + j] * x[j];
    memcpy(x, next, sizeof next);
}

void baseline_reset(const double *a, const double *b, double weight, double penalty)
{
    double response[2 * HORIZON][SIZE] = {{0}}, q[SIZE][SIZE] = {{0}}, f[KNOWNS][SIZE] = {{0}};
    for (int input = 0; input < SIZE; input++) {
        double x[STATES] = {b[input % 3], b[3 + input % 3], b[6 + input % 3], b[9 + input % 3]};
        for (int k = input / 3; k < HORIZON; k++, advance(a, x))
            response[2 * k][input] = x[0], response[2 * k + 1][input] = x[1];
    }
    for (int state = 0; state < STATES; state++) {
        double x[STATES] = {0};
        x[state] = 1;
        for (int k = 0; k < HORIZON; k++) {
            advance(a, x);
            for (int i = 0; i < SIZE; i++)
                f[state][i] += weight * (response[2 * k][i] * x[0] + response[2 * k + 1][i] * x[1]);
        }
    }
    for (int row = 0; row < 2 * HORIZON; row++)
        for (int i = 0; i < SIZE; i++) {
            f[STATES + row][i] = -weight * response[row][i];
            for (int j = 0; j <= i; j++)
                q[i][j] += weight * response[row][i] * response[row][j];
        }
    for (int leg = 0; leg < 3; leg++)
        f[KNOWNS - 3 + leg][leg] = -penalty;
    add_switching(q, penalty);
    factor(&decoder, q);
    for (int known = 0; known < KNOWNS; known++) {
        find_centre(&decoder, f[known]);
        memcpy(to_centre[known], decoder.centre, sizeof decoder.centre);
    }
    memset(&last, 0, sizeof last);
}

/* Returns the nodes. */
long long baseline_step(const double *model, const double *previous)
{
    double centre[SIZE] = {0};
    for (int known = 0; known < KNOWNS; known++) {
        double value = known < KNOWNS - 3 ? model[known] : previous[known - (KNOWNS - 3)];
        for (int i = 0; i < SIZE; i++)
            centre[i] += to_centre[known][i] * value;
    }
    memcpy(decoder.centre, centre, sizeof centre);
    for (int leg = 0; leg < 3; leg++)
        decoder.previous[leg] = (signed char)previous[leg];
    decoder.nodes = 0;
    start_from(&decoder, &last);
    decode(&decoder, 0, 0);
    last = decoder.best;
    return decoder.nodes;
}

/* u'Qu + 2f'u of the last step's optimum. */
double baseline_cost(void)
{
    double cost = last.distance;
    for (int i = 0; i < SIZE; i++)
        cost -= decoder.centre[i] * decoder.centre[i];
    return cost;
}
