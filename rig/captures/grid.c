#include "rig/captures/grid.h"

/* A rounded grid divides the shortest gap into whole steps. The candidates are tried from one step
 * upward against the edges that are kept; the edges after those can only refute a candidate. */
enum { KEPT_EDGES = 4096, MAX_STEPS = 20000, MIN_QUANTA_A_STEP = 3 };

typedef struct {
    double low_ps, high_ps; /* the periods that fit so far */
    int64_t anchor_ps;
} Fit;

struct LrGrid {
    int64_t quantum_ps, exact_ps, shortest_ps, last_ps, edges;
    int64_t kept[KEPT_EDGES];
    int steps; /* of the present candidate; 0 before the first, -1 after the last */
    Fit fit;
};

LrGrid *lr_grid_new(int64_t quantum_ps)
{
    LrGrid *grid = g_new0(LrGrid, 1);
    grid->quantum_ps = MAX(quantum_ps, 1);
    grid->shortest_ps = INT64_MAX;
    grid->edges = -1; /* the first is the start of the capture, not an edge */
    return grid;
}

void lr_grid_free(LrGrid *grid)
{
    g_free(grid);
}

static bool fit_edge(Fit *fit, int64_t time_ps, double slack_ps)
{
    double span_ps = (double)(time_ps - fit->anchor_ps);
    double fewest = ceil((span_ps - slack_ps) / fit->high_ps),
           most = floor((span_ps + slack_ps) / fit->low_ps);
    if (fewest > most)
        return false;
    if (fewest < most) { /* too far away to count the steps: start again from here */
        fit->anchor_ps = time_ps;
    } else if (most > 0) {
        fit->low_ps = fmax(fit->low_ps, (span_ps - slack_ps) / most);
        fit->high_ps = fmin(fit->high_ps, (span_ps + slack_ps) / most);
    }
    return true;
}

static double slack_ps(const LrGrid *grid)
{
    return (double)grid->quantum_ps * 1.0001; /* two times may each be off by half a quantum */
}

static void next_candidate(LrGrid *grid)
{
    int64_t kept = MIN(grid->edges, KEPT_EDGES);
    double shortest_ps = (double)grid->shortest_ps;
    while (++grid->steps <= MAX_STEPS &&
           grid->shortest_ps / grid->steps >=
               MAX(MIN_QUANTA_A_STEP * grid->quantum_ps, 2 * grid->exact_ps)) {
        grid->fit = (Fit){(shortest_ps - slack_ps(grid)) / grid->steps,
                          (shortest_ps + slack_ps(grid)) / grid->steps, grid->kept[0]};
        int64_t i = 1;
        while (i < kept && fit_edge(&grid->fit, grid->kept[i], slack_ps(grid)))
            i++;
        if (i == kept)
            return;
    }
    grid->steps = -1;
}

static int64_t common_divisor(int64_t a, int64_t b)
{
    while (a) {
        int64_t rest = b % a;
        b = a;
        a = rest;
    }
    return b;
}

static bool take(void *self, const LrEdge *edges, size_t count)
{
    LrGrid *grid = self;
    for (size_t i = 0; i < count; i++) {
        int64_t time_ps = edges[i].time_ps, gap_ps = time_ps - grid->last_ps;
        if (grid->edges > 0 && gap_ps == 0)
            continue;
        grid->last_ps = time_ps;
        if (grid->edges > 0) {
            int64_t exact_ps = common_divisor(grid->exact_ps, gap_ps);
            /* A shorter gap or a finer exact grid opens candidates that were closed. */
            if (exact_ps != grid->exact_ps || gap_ps < grid->shortest_ps - 2 * grid->quantum_ps)
                grid->steps = 0;
            grid->exact_ps = exact_ps;
            if (grid->steps == 0)
                grid->shortest_ps = MIN(grid->shortest_ps, gap_ps);
        }
        if (grid->edges >= 0 && grid->edges < KEPT_EDGES)
            grid->kept[grid->edges] = time_ps;
        if (grid->edges++ < KEPT_EDGES)
            continue;
        while (grid->steps == 0 ||
               (grid->steps > 0 && !fit_edge(&grid->fit, time_ps, slack_ps(grid))))
            next_candidate(grid);
    }
    return true;
}

LrSink lr_grid_sink(LrGrid *grid)
{
    return (LrSink){take, grid};
}

double lr_grid_period_ps(LrGrid *grid)
{
    if (grid->edges < 2)
        return (double)grid->quantum_ps;
    if (grid->steps == 0)
        next_candidate(grid);
    return grid->steps > 0 ? (grid->fit.low_ps + grid->fit.high_ps) / 2 : (double)grid->exact_ps;
}
