/* The textbook sphere decoder that the baselines share. HORIZON and MAX_STEP are set when it is compiled. */
#include <math.h>
#include <string.h>

#define SIZE (3 * HORIZON)

typedef struct {
    signed char u[SIZE];
    double distance; /* infinite if there is none */
} Sequence;

typedef struct {
    double h[SIZE][SIZE]; /* lower triangular, Q = H'H */
    double centre[SIZE];  /* H times the unconstrained optimum */
    signed char previous[3];
    Sequence best, displaced;
    const Sequence *found; /* sequences that the search must pass over */
    int found_count;
    signed char path[SIZE];
    double values[SIZE];
    long long nodes;
} Decoder;

/* Factors the lower triangle of q, which it overwrites. */
static void factor(Decoder *d, double q[SIZE][SIZE])
{
    for (int i = SIZE - 1; i >= 0; i--) {
        double scale = 1 / sqrt(q[i][i]);
        for (int j = 0; j <= i; j++)
            d->h[i][j] = q[i][j] * scale;
        for (int j = 0; j < i; j++)
            for (int k = 0; k <= j; k++)
                q[j][k] -= d->h[i][j] * d->h[i][k];
    }
}

/* Solves H' centre = -f, and overwrites f. */
static void find_centre(Decoder *d, double f[SIZE])
{
    for (int i = SIZE - 1; i >= 0; i--) {
        double z = d->centre[i] = -f[i] / d->h[i][i];
        for (int j = 0; j < i; j++)
            f[j] += d->h[i][j] * z;
    }
}

static void add_switching(double q[SIZE][SIZE], double penalty)
{
    for (int i = 0; i < SIZE; i++) {
        q[i][i] += i + 3 < SIZE ? 2 * penalty : penalty;
        if (i >= 3)
            q[i][i - 3] -= penalty;
    }
}

static inline double target_of(const Decoder *d, int i)
{
    double target = d->centre[i];
    for (int j = 0; j < i; j++)
        target -= d->h[i][j] * d->values[j];
    return target;
}

/* The warm start: the last sequence one step on, with its last move repeated. */
static void start_from(Decoder *d, const Sequence *last)
{
    d->best.distance = 0;
    for (int i = 0; i < SIZE; i++) {
        int before = i < 3 ? d->previous[i] : d->best.u[i - 3], u = last->u[i + 3 < SIZE ? i + 3 : i];
        u = u > before + MAX_STEP ? before + MAX_STEP : u < before - MAX_STEP ? before - MAX_STEP : u;
        double miss = target_of(d, i) - d->h[i][i] * u;
        d->values[i] = d->best.u[i] = (signed char)u;
        d->best.distance += miss * miss;
    }
    d->displaced.distance = INFINITY;
}

static void reach_leaf(Decoder *d, double distance)
{
    for (int k = 0; k < d->found_count; k++)
        if (memcmp(d->found[k].u, d->path, SIZE) == 0)
            return;
    if (d->best.distance < INFINITY && memcmp(d->best.u, d->path, SIZE) == 0)
        return;
    d->displaced = d->best;
    memcpy(d->best.u, d->path, SIZE);
    d->best.distance = distance;
}

/* The paper's Algorithm 1, corrected, trying the nearest level first. */
static void decode(Decoder *d, int i, double distance)
{
    static const signed char orders[4][3] = {{-1, 0, 1}, {0, -1, 1}, {0, 1, -1}, {1, 0, -1}};
    double target = target_of(d, i), half = d->h[i][i] / 2;
    const signed char *order = orders[(target > -half) + (target > 0) + (target > half)];
    int before = i < 3 ? d->previous[i] : d->path[i - 3];
    for (int choice = 0; choice < 3; choice++) {
        int u = order[choice];
        double miss = target - d->h[i][i] * u, reached = distance + miss * miss;
        if (reached >= d->best.distance)
            return;
        if (MAX_STEP < 2 && u * before < 0)
            continue;
        d->nodes++;
        d->values[i] = d->path[i] = (signed char)u;
        if (i < SIZE - 1)
            decode(d, i + 1, reached);
        else
            reach_leaf(d, reached);
    }
}
