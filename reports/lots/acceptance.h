/* Whether to accept a lot, and what its figures say. */
#pragma once

#include "reports/lots/lot.h"
#include "reports/lots/statistics.h"

/* Reject when more than `accept` units fail. Accept when `sample` were judged, and the failed and
 * the inconclusive together are at most `accept`. Otherwise the lot is inconclusive. */
typedef struct {
    int sample, accept;
} LrPlan;
#define LR_DEFAULT_PLAN ((LrPlan){22, 0})

typedef struct {
    const LrCheckKind *kind;
    LrColumn column;
    LrSample sample;
    double min, max, cpk, ppk;
    LrRange cpk_range, ppk_range;
    GPtrArray *outliers; /* unit names, which the lot owns */
    char *remark;        /* why a figure is missing, or NULL */
} LrFigures;

typedef struct {
    const LrLot *lot;
    LrPlan plan;
    LrVerdict verdict; /* pass is accept, and fail is reject */
    int units, passed, failed, inconclusive;
    LrRange yield;                /* 95 % */
    GArray *figures;              /* of LrFigures, for each check that was judged on any unit */
    GPtrArray *pareto;            /* those of them with failures, the commonest first */
    GPtrArray *skipped, *not_run; /* ids: skipped on some unit; left out of some unit's run */
    char *reason;                 /* for the verdict */
    char *caveat;                 /* what it does not cover, or NULL */
    char *power;                  /* what this many units can show */
} LrAcceptance;

/* `lot` must outlive the result. */
LrAcceptance *lr_acceptance_new(const LrLot *lot, LrPlan plan);
void lr_acceptance_free(LrAcceptance *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LrAcceptance, lr_acceptance_free)

/* "accept", "reject" or "inconclusive" */
const char *lr_acceptance_name(LrVerdict verdict);

static inline const LrFigures *lr_acceptance_figures(const LrAcceptance *acceptance, guint index)
{
    return &g_array_index(acceptance->figures, LrFigures, index);
}

/* The remark and the outliers together, or "". Free it. */
char *lr_figures_text(const LrFigures *figures);

/* "3, 17 and 4 more". Free it. */
char *lr_names_text(const GPtrArray *names, guint most);

/* The names of the units with that verdict, which the lot owns. */
GPtrArray *lr_lot_names(const LrLot *lot, LrVerdict verdict);
