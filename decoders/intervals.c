#include "decoders/intervals.h"

enum { NONE = -1 };

void lr_meter_init(LrMeter *meter, bool shared_data, LrSpanListener listener, void *self)
{
    *meter = (LrMeter){listener, self, NONE, NONE, NONE, NONE, NONE, NONE, 0, shared_data};
}

static void report(const LrMeter *meter, LrSpan span)
{
    if (span.from_ps != NONE && meter->listener)
        meter->listener(meter->self, &span);
}

void lr_meter_stb_falls(LrMeter *meter, int64_t now_ps)
{
    meter->rises = 0;
    report(meter, (LrSpan){LR_PW_STB, meter->stb_rise_ps, now_ps, .clock = 0});
}

void lr_meter_stb_rises(LrMeter *meter, int64_t now_ps)
{
    report(meter, (LrSpan){LR_CLK_STB, meter->last_rise_ps, now_ps, .clock = meter->rises - 1});
    meter->stb_rise_ps = now_ps;
    meter->clk_edge_ps = meter->last_rise_ps = meter->key_fall_ps = NONE;
}

void lr_meter_clk_falls(LrMeter *meter, int64_t now_ps, bool key_data)
{
    report(meter, (LrSpan){LR_PW_CLK, meter->clk_edge_ps, now_ps, .clock = meter->rises - 1});
    meter->clk_edge_ps = now_ps;
    if (!key_data)
        return;
    if (meter->rises == 8)
        report(meter, (LrSpan){LR_TWAIT, meter->last_rise_ps, now_ps, .clock = 7});
    meter->key_fall_ps = now_ps;
    if (meter->shared_data) /* from here on it is the chip that moves the line */
        meter->hold_from_ps = NONE;
}

void lr_meter_clk_rises(LrMeter *meter, int64_t now_ps, bool key_data)
{
    int clock = meter->rises++;
    report(meter, (LrSpan){LR_PW_CLK, meter->clk_edge_ps, now_ps, clock, .low = true});
    meter->clk_edge_ps = meter->last_rise_ps = now_ps;
    if (key_data) {
        /* After a byte's last clock either side may let go of the line, which is no output delay.
         */
        if (meter->rises % 8 == 0)
            meter->key_fall_ps = NONE;
        return;
    }
    bool together = meter->din_change_ps == now_ps;
    report(meter, (LrSpan){LR_SETUP, meter->din_change_ps, now_ps, clock, .unordered = together});
    if (together)
        report(meter, (LrSpan){LR_HOLD, now_ps, now_ps, clock, .unordered = true});
    meter->din_change_ps = NONE;
    meter->hold_from_ps = now_ps;
}

void lr_meter_din_changes(LrMeter *meter, int64_t now_ps)
{
    report(meter, (LrSpan){LR_HOLD, meter->hold_from_ps, now_ps, .clock = meter->rises - 1});
    meter->hold_from_ps = NONE;
    meter->din_change_ps = now_ps;
}

void lr_meter_dout_changes(LrMeter *meter, int64_t now_ps, bool high)
{
    int clock = meter->rises - (meter->clk_edge_ps != meter->key_fall_ps);
    report(meter, (LrSpan){high ? LR_TPLZ : LR_TPZL, meter->key_fall_ps, now_ps, .clock = clock});
    meter->key_fall_ps = NONE;
}

void lr_meter_doubtful_rise(LrMeter *meter, int64_t now_ps)
{
    report(meter, (LrSpan){LR_CLK_STB, now_ps, now_ps, meter->rises, .unordered = true});
}
