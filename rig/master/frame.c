/* Compiles one frame. Its edges are laid out as the socket should see them; CLK's are then moved
 * earlier by the fixture's delay, and all are emitted in the order that the FTDI must make them.
 * Only the gap inside a squeeze is exact. Every other may come out longer, which is harmless. */
#include "rig/master/wave.h"

#include <stdlib.h>

enum { MAX_EVENTS = 4 * 8 * (LR_MAX_SENT_BYTES + LR_MAX_READ_BYTES) + 4, SAMPLE = LR_DOUT };

typedef struct {
    double at_ps;
    int line; /* LR_STB, LR_CLK, LR_DIN or SAMPLE */
    bool high;
    const LrSqueeze *squeeze; /* of which this is one end */
} Event;

typedef struct {
    const LrWave *wave;
    const LrRequest *request;
    Event events[MAX_EVENTS];
    int count;
} Layout;

static const LrSqueeze *squeeze_of(const LrRequest *request, LrInterval interval, int clock,
                                   bool low)
{
    for (const LrSqueeze *squeeze = request->squeezes;
         squeeze < request->squeezes + LR_MAX_SQUEEZES; squeeze++)
        if (squeeze->ps > 0 && squeeze->interval == interval &&
            (clock < 0 || (squeeze->clock == clock && squeeze->low == low)))
            return squeeze;
    return NULL;
}

static Event *add(Layout *layout, int line, bool high, double socket_ps, const LrSqueeze *squeeze)
{
    double delay_ps = line == LR_CLK ? layout->wave->calibration.clk_delay_ps : 0;
    layout->events[layout->count] = (Event){socket_ps - delay_ps, line, high, squeeze};
    return &layout->events[layout->count++];
}

/* Adds the edge that a squeeze moves: `squeeze->ps` before or after the rise that is its other end.
 */
static void add_squeezed(Layout *layout, int line, bool high, Event *rise, const LrSqueeze *squeeze,
                         int direction)
{
    rise->squeeze = squeeze;
    add(layout, line, high,
        rise->at_ps + layout->wave->calibration.clk_delay_ps + direction * squeeze->ps, squeeze);
}

/* Lays out the clocks from the STB fall at time 0, and returns the last rise. */
static Event *lay_out_clocks(Layout *layout)
{
    const LrRequest *request = layout->request;
    const double *least_ps = layout->wave->timing.interval_ps,
                 delay_ps = layout->wave->calibration.clk_delay_ps;
    /* DIN changes in the command that lowers CLK, so the delay comes out of its hold time. */
    double low_ps = fmax(least_ps[LR_PW_CLK], least_ps[LR_SETUP]),
           high_ps = fmax(least_ps[LR_PW_CLK], least_ps[LR_HOLD] + delay_ps);
    bool din = layout->wave->program.levels & layout->wave->wiring->pin[LR_DIN];
    double rise_ps = 0;
    Event *before = NULL;
    for (int clock = 0; clock < request->bits + 8 * request->read_bytes; clock++) {
        bool turnaround = clock == request->bits;
        double fall_ps = rise_ps + (turnaround ? fmax(least_ps[LR_TWAIT], high_ps) : high_ps);
        rise_ps = fall_ps + low_ps;
        Event *rise = add(layout, LR_CLK, true, rise_ps, NULL);

        const LrSqueeze *short_low = squeeze_of(request, LR_PW_CLK, clock, true);
        const LrSqueeze *short_high = turnaround ? squeeze_of(request, LR_TWAIT, -1, false)
                                                 : squeeze_of(request, LR_PW_CLK, clock - 1, false);
        if (short_high && before)
            add_squeezed(layout, LR_CLK, false, before, short_high, +1);
        else if (short_low)
            add_squeezed(layout, LR_CLK, false, rise, short_low, -1);
        else
            add(layout, LR_CLK, false, fall_ps, NULL);

        bool bit = clock >= request->bits || (request->bytes[clock / 8] >> clock % 8 & 1);
        const LrSqueeze *setup = squeeze_of(request, LR_SETUP, clock, false);
        const LrSqueeze *hold = before ? squeeze_of(request, LR_HOLD, clock - 1, false) : NULL;
        if (bit != din && hold)
            add_squeezed(layout, LR_DIN, bit, before, hold, +1);
        else if (bit != din && setup)
            add_squeezed(layout, LR_DIN, bit, rise, setup, -1);
        else if (bit != din)
            add(layout, LR_DIN, bit, fall_ps - delay_ps, NULL);
        din = bit;

        if (request->sample && clock >= request->bits)
            add(layout, SAMPLE, false, rise_ps, NULL);
        before = rise;
    }
    return before;
}

static int compare_events(const void *a, const void *b)
{
    double difference_ps = ((const Event *)a)->at_ps - ((const Event *)b)->at_ps;
    return (difference_ps > 0) - (difference_ps < 0);
}

static void set(LrWave *wave, const Event *event)
{
    lr_wave_set_line(wave, event->line, event->high);
}

/* Emits `first`, and all that stands between it and the command that makes the next edge. */
static void open_gap(LrWave *wave, const Event *first, LrGapKind kind, double ps)
{
    LrGap gap = lr_gap_plan(&wave->calibration, kind, ps);
    lr_program_keep_together(&wave->program, 16 + (gap.shaped ? (size_t)gap.ticks / 8 : 0));
    if (gap.shaped) {
        lr_program_shape(&wave->program, gap.ticks, kind == LR_CLK_TO_CLK);
    } else {
        set(wave, first);
        lr_program_idle(&wave->program, gap.ticks, gap.idle_commands);
    }
    if (gap.extra_pin)
        set(wave, first);
}

/* Emits one event, or two that belong together, and returns how many. */
static int emit(LrWave *wave, const Event *event, const Event *next)
{
    const uint16_t *pin = wave->wiring->pin;
    if (next && event->squeeze && event->squeeze == next->squeeze) {
        LrGapKind kind = event->line != LR_CLK  ? LR_PIN_TO_PIN
                         : next->line == LR_CLK ? LR_CLK_TO_CLK
                                                : LR_CLK_TO_PIN;
        open_gap(wave, event, kind, next->at_ps - event->at_ps);
        if (kind != LR_CLK_TO_CLK)
            set(wave, next);
        return 2;
    }
    if (event->line == SAMPLE) {
        lr_program_sample(&wave->program);
        return 1;
    }
    if (next && !next->squeeze && next->line != SAMPLE && next->at_ps - event->at_ps < 1) {
        lr_program_set(&wave->program, pin[event->line] | pin[next->line],
                       (event->high ? pin[event->line] : 0) | (next->high ? pin[next->line] : 0));
        return 2;
    }
    set(wave, event);
    return 1;
}

void lr_wave_compile_frame(LrWave *wave, const LrRequest *request, LrSent *sent)
{
    const double *least_ps = wave->timing.interval_ps;
    const LrCalibration *calibration = &wave->calibration;
    Layout layout;
    layout.wave = wave;
    layout.request = request;
    layout.count = 0;
    Event *last_rise = lay_out_clocks(&layout);
    double last_rise_ps = last_rise ? last_rise->at_ps + calibration->clk_delay_ps : 0;
    const LrSqueeze *clk_stb = last_rise ? squeeze_of(request, LR_CLK_STB, -1, false) : NULL;
    if (clk_stb)
        add_squeezed(&layout, LR_STB, true, last_rise, clk_stb, +1);
    else
        add(&layout, LR_STB, true, last_rise_ps + least_ps[LR_CLK_STB], NULL);
    qsort(layout.events, (size_t)layout.count, sizeof(Event), compare_events);

    if (sent) {
        lr_wave_set_line(wave, LR_STB, false);
        sent->least_start_ps = lr_program_least_ps(&wave->program, calibration);
    }
    const LrSqueeze *pw_stb = squeeze_of(request, LR_PW_STB, -1, false);
    double now_ps = 0;
    for (int i = 0; i < layout.count; now_ps = layout.events[i - 1].at_ps) {
        const Event *event = &layout.events[i], *next = i + 1 < layout.count ? event + 1 : NULL;
        bool by_pin_command = !event->squeeze && event->line != SAMPLE;
        lr_program_pause(&wave->program,
                         event->at_ps - now_ps - (by_pin_command ? 0.9 * calibration->pin_ps : 0));
        if (sent && !next) /* a shade early: the command that raises STB is still to come */
            sent->least_end_ps = lr_program_least_ps(&wave->program, calibration);
        if (pw_stb && !next) {
            open_gap(wave, event, LR_PIN_TO_PIN, pw_stb->ps);
            return;
        }
        i += emit(wave, event, next);
    }
    if (sent)
        sent->least_end_ps = lr_program_least_ps(&wave->program, calibration);
    lr_program_pause(&wave->program, least_ps[LR_PW_STB]);
}
