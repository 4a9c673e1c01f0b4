#include "decoders/bus.h"

enum { STB = 1 << LR_STB, CLK = 1 << LR_CLK, DIN = 1 << LR_DIN, DOUT = 1 << LR_DOUT };

void lr_bus_decoder_init(LrBusDecoder *decoder, LrSignalSet signals, bool shared_data,
                         LrFrameListener on_frame, LrSpanListener on_span, void *self)
{
    *decoder = (LrBusDecoder){.listener = on_frame, .self = self, .frame.has_dout = signals & DOUT};
    lr_meter_init(&decoder->meter, shared_data, on_span, self);
}

static void open_frame(LrBusDecoder *decoder, int64_t now_ps, bool cut)
{
    LrFrame *frame = &decoder->frame;
    frame->start_ps = now_ps;
    frame->cut_at_start = cut;
    frame->clocks = frame->bytes = 0;
    frame->reads_keys = false;
}

static void close_frame(LrBusDecoder *decoder, int64_t now_ps, bool cut)
{
    decoder->frame.end_ps = now_ps;
    decoder->frame.cut_at_end = cut;
    decoder->listener(decoder->self, &decoder->frame);
}

static void clock_in(LrBusDecoder *decoder, uint64_t levels)
{
    LrFrame *frame = &decoder->frame;
    decoder->din_bits = decoder->din_bits >> 1 | (levels & DIN ? 0x80 : 0);
    decoder->dout_bits = decoder->dout_bits >> 1 | (levels & DOUT ? 0x80 : 0);
    if (++frame->clocks % 8 != 0 || frame->bytes == LR_MAX_FRAME_BYTES)
        return;
    frame->din[frame->bytes] = (uint8_t)decoder->din_bits;
    frame->dout[frame->bytes++] = (uint8_t)decoder->dout_bits;
    frame->reads_keys = lr_is_key_read(frame->din[0]) && !frame->cut_at_start;
}

/* Changes that share a sample are taken in the order that a working bus would have made them. */
static inline void take_edge(LrBusDecoder *decoder, int64_t now_ps, uint64_t levels,
                             uint64_t changed)
{
    LrMeter *meter = &decoder->meter;
    const LrFrame *frame = &decoder->frame;
    uint64_t rose = changed & levels, fell = changed & ~levels;
    if (changed & DIN)
        lr_meter_din_changes(meter, now_ps);
    if (fell & STB) {
        open_frame(decoder, now_ps, false);
        lr_meter_stb_falls(meter, now_ps);
    }
    if (levels & ~rose & STB)
        return;
    bool measured = !frame->cut_at_start;
    if (fell & CLK && measured && !(rose & STB))
        lr_meter_clk_falls(meter, now_ps, frame->reads_keys);
    if (changed & DOUT && !(rose & STB))
        lr_meter_dout_changes(meter, now_ps, levels & DOUT);
    if (rose & CLK && rose & STB && frame->clocks % 8 != 7) {
        if (measured && frame->clocks > 0)
            lr_meter_doubtful_rise(meter, now_ps);
    } else if (rose & CLK) {
        if (measured)
            lr_meter_clk_rises(meter, now_ps, frame->reads_keys);
        clock_in(decoder, levels);
    }
    if (rose & STB) {
        lr_meter_stb_rises(meter, now_ps);
        close_frame(decoder, now_ps, false);
    }
}

bool lr_bus_decoder_take(void *self, const LrEdge *edges, size_t count)
{
    LrBusDecoder *decoder = self;
    if (!decoder->started && count > 0) {
        decoder->started = true;
        decoder->levels = edges->levels;
        open_frame(decoder, edges->time_ps, true);
    }
    for (const LrEdge *edge = edges; edge < edges + count; edge++) {
        uint64_t changed = (edge->levels ^ decoder->levels) & LR_BUS;
        decoder->levels = edge->levels;
        if (changed)
            take_edge(decoder, edge->time_ps, edge->levels, changed);
    }
    return true;
}

void lr_bus_decoder_finish(LrBusDecoder *decoder, int64_t end_ps)
{
    if (decoder->started && !(decoder->levels & STB))
        close_frame(decoder, end_ps, true);
}
