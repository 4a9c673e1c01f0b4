/* How to make an exact gap between two edges out of pin commands and ticks. */
#pragma once

#include "rig/master/program.h"

typedef enum { LR_PIN_TO_PIN, LR_CLK_TO_PIN, LR_CLK_TO_CLK } LrGapKind;

typedef struct {
    bool shaped;       /* the first edge is a shape of `ticks`, not a pin command */
    int idle_commands; /* which otherwise hold the ticks */
    int ticks;
    bool extra_pin; /* a pin command that changes nothing: its time fills in between ticks */
    double ps;      /* what this should come to */
} LrGap;

/* The gap nearest to `ps` that the engine can make. */
LrGap lr_gap_plan(const LrCalibration *calibration, LrGapKind kind, double ps);

/* What one of the host's intervals should come to at the socket when `ps` is asked for. */
double lr_gap_reachable_ps(const LrCalibration *calibration, LrInterval interval, double ps);
