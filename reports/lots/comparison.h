/* Whether lot B can stand in for lot A. Here pass is "equivalent", and fail is "different". */
#pragma once

#include "reports/lots/difference.h"

typedef struct {
    char *name, *a, *b;
    bool blocking; /* a board or its firmware would have to change */
} LrContrast;

typedef struct {
    const LrLot *lots[2];
    LrVerdict verdict, measured_verdict; /* the second leaves the profiles out */
    GArray *differences;                 /* of LrDifference */
    GArray *behaviours, *profile;        /* of LrContrast: only where the two differ */
    GPtrArray *not_compared;             /* ids that were not judged in both, and "behaviours" */
    int one_sided;                       /* how many of those a bench judged in one lot only */
    int more_units;
    char *answer; /* in one sentence */
} LrComparison;

/* `margins` has LR_MAX_KINDS entries, by catalogue index: 0 for the default. */
LrComparison *lr_comparison_new(const LrLot *a, const LrLot *b, const double *margins);
void lr_comparison_free(LrComparison *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LrComparison, lr_comparison_free)

/* "equivalent", "different" or "inconclusive" */
const char *lr_comparison_name(LrVerdict verdict);

static inline bool lr_comparison_is_simulated(const LrComparison *comparison)
{
    return comparison->lots[0]->simulated || comparison->lots[1]->simulated;
}

static inline const LrDifference *lr_comparison_difference(const LrComparison *comparison,
                                                           guint index)
{
    return &g_array_index(comparison->differences, LrDifference, index);
}
