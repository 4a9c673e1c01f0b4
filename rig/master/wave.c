#include "rig/master/wave.h"

LrTiming lr_timing_generous(const LrChip *chip, double rate_hz)
{
    LrTiming timing;
    double visible_ps = fmax(2.5 * (double)LR_S / rate_hz, LR_US);
    for (int interval = 0; interval < LR_HOST_INTERVALS; interval++)
        timing.interval_ps[interval] =
            fmax(4 * (double)lr_chip_interval_ps(chip, interval), visible_ps);
    return timing;
}

LrTiming lr_timing_crawling(const LrChip *chip, LrTiming generous)
{
    double ps = 0;
    for (int interval = 0; interval < LR_HOST_INTERVALS; interval++)
        ps = fmax(ps, 10 * (double)lr_chip_interval_ps(chip, interval));
    for (int interval = 0; interval < LR_HOST_INTERVALS; interval++)
        generous.interval_ps[interval] = fmax(generous.interval_ps[interval], ps);
    return generous;
}

LrWave *lr_wave_new(const LrBenchSpec *spec, const LrCalibration *calibration,
                    const LrTiming *timing, uint16_t levels)
{
    LrWave *wave = g_new0(LrWave, 1);
    lr_program_init(&wave->program, spec, levels);
    wave->wiring = &spec->wiring;
    wave->calibration = *calibration;
    wave->timing = *timing;
    wave->sent = g_array_new(false, false, sizeof(LrSent));
    return wave;
}

void lr_wave_free(LrWave *wave)
{
    if (!wave)
        return;
    lr_program_clear(&wave->program);
    g_array_unref(wave->sent);
    g_free(wave);
}

int lr_wave_send(LrWave *wave, const LrRequest *request)
{
    LrSent sent = {.request = *request, .first_reply = wave->program.replies};
    lr_wave_compile_frame(wave, request, &sent);
    g_array_append_val(wave->sent, sent);
    if (request->sample)
        lr_program_allow_stop(&wave->program);
    return (int)wave->sent->len - 1;
}

int lr_wave_mark(LrWave *wave)
{
    return lr_wave_send(wave, &(LrRequest){.bits = 0});
}

void lr_wave_clock_unselected(LrWave *wave, const LrRequest *request)
{
    lr_wave_compile_frame(wave, request, NULL);
}

void lr_wave_wait(LrWave *wave, int64_t ps)
{
    lr_program_pause(&wave->program, (double)ps);
}

int lr_wave_dither(LrWave *wave)
{
    /* Any 30 consecutive counts meet every phase that a tick can have against a common sample
     * clock; all from 17 up compile to the same number of bytes. */
    wave->dither_state = wave->dither_state * 1664525 + 1013904223;
    int ticks = 17 + (int)((wave->dither_state >> 16) % 30);
    lr_program_keep_together(&wave->program, LR_PACKET_BYTES);
    lr_program_idle(&wave->program, ticks, 2);
    return ticks;
}

void lr_wave_set_line(LrWave *wave, int line, bool high)
{
    lr_program_set(&wave->program, wave->wiring->pin[line], high ? UINT16_MAX : 0);
}

void lr_wave_set_keys(LrWave *wave, LrKeySet keys)
{
    const uint16_t *pin = wave->wiring->pin;
    for (int key = LR_MAX_KEY_ROWS * LR_MAX_KEY_COLUMNS - 1; key >= 0; key--) {
        lr_program_set(&wave->program, pin[LR_KEY_DATA] | pin[LR_KEY_CLOCK],
                       keys >> key & 1 ? pin[LR_KEY_DATA] : 0);
        lr_wave_set_line(wave, LR_KEY_CLOCK, true);
    }
    lr_wave_set_line(wave, LR_KEY_LATCH, true);
    lr_program_set(&wave->program, pin[LR_KEY_DATA] | pin[LR_KEY_CLOCK] | pin[LR_KEY_LATCH], 0);
}
