/* One check in two lots: equivalent (pass), different (fail), or inconclusive. */
#pragma once

#include "reports/lots/lot.h"
#include "reports/lots/statistics.h"

#define LR_RATE_MARGIN 0.15 /* sixteen units a lot with no failure just show this */

typedef struct {
    const LrCheckKind *kind;
    LrColumn columns[2];
    LrVerdict verdict;
    bool by_rate;    /* of failures, not by a measured figure */
    double means[2]; /* or failure rates; NAN where some values are only bounds */
    double margin;
    LrTost tost;
    int more_units; /* in each lot, that would probably decide it; 0 if decided, -1 if none would */
    const char *remark;
} LrDifference;

/* Fills in all but `kind` and `columns`. A `margin` of 0 asks for the default. */
void lr_difference_weigh(LrDifference *row, const LrLot *const *lots, double margin);

/* A difference or a margin of this row: a quantity, or a percentage of units. */
LrLabel lr_difference_label(const LrDifference *difference, double value);
LrLabel lr_difference_side_label(const LrDifference *difference, int side);
LrLabel lr_difference_range_label(const LrDifference *difference);
