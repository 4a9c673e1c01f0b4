/* The bus intervals that datasheets limit, measured between the events that bus.c reports. */
#pragma once

#include "rig/signals.h"

typedef struct {
    LrInterval interval;
    int64_t from_ps, to_ps;
    int clock;      /* the rise that it starts or ends at, counted from 0 in its frame */
    bool low;       /* for pw_clk: the low phase */
    bool unordered; /* its edges share a sample, and may have come the other way round */
} LrSpan;

typedef void (*LrSpanListener)(void *self, const LrSpan *span);

/* Each time is that of the edge from which an interval is now running, or -1. */
typedef struct {
    LrSpanListener listener;
    void *self;
    int64_t clk_edge_ps, last_rise_ps, din_change_ps, hold_from_ps, stb_rise_ps, key_fall_ps;
    int rises;
    bool shared_data;
} LrMeter;

void lr_meter_init(LrMeter *meter, bool shared_data, LrSpanListener listener, void *self);

void lr_meter_stb_falls(LrMeter *meter, int64_t now_ps);
void lr_meter_stb_rises(LrMeter *meter, int64_t now_ps);
void lr_meter_clk_falls(LrMeter *meter, int64_t now_ps, bool key_data);
void lr_meter_clk_rises(LrMeter *meter, int64_t now_ps, bool key_data);
void lr_meter_din_changes(LrMeter *meter, int64_t now_ps);
void lr_meter_dout_changes(LrMeter *meter, int64_t now_ps, bool high);

/* CLK rose in the sample in which STB did, and would not have completed a byte. */
void lr_meter_doubtful_rise(LrMeter *meter, int64_t now_ps);
