#include "rig/master/gap.h"

static void consider(LrGap *best, LrGap gap, double fixed_ps, int min_ticks, int max_ticks,
                     double ps)
{
    gap.ticks = (int)CLAMP(lround((ps - fixed_ps) / LR_TICK_PS), min_ticks, max_ticks);
    gap.ps = fixed_ps + gap.ticks * LR_TICK_PS;
    if (fabs(gap.ps - ps) < fabs(best->ps - ps) - 1) /* of equals, the first and simplest stays */
        *best = gap;
}

LrGap lr_gap_plan(const LrCalibration *calibration, LrGapKind kind, double ps)
{
    enum { MAX_TICKS = 3000 }; /* a shape this long still fits in one packet */
    static const int min_ticks[] = {0, 1, 2}, max_ticks[] = {0, 8, MAX_TICKS};
    LrGap best = {.ps = INFINITY};
    if (kind == LR_CLK_TO_CLK) {
        consider(&best, (LrGap){.shaped = true}, 0, 1, MAX_TICKS, ps);
        return best;
    }
    for (int extra = 0; extra < 2 && kind == LR_CLK_TO_PIN; extra++)
        consider(&best, (LrGap){.shaped = true, .extra_pin = extra},
                 calibration->tail_ps + extra * calibration->pin_ps, 1, MAX_TICKS, ps);
    for (int extra = 0; extra < 2; extra++)
        for (int idles = 0; idles < (kind == LR_PIN_TO_PIN ? 3 : 1); idles++)
            consider(&best, (LrGap){.idle_commands = idles, .extra_pin = extra},
                     (1 + extra) * calibration->pin_ps + idles * calibration->overhead_ps,
                     min_ticks[idles], max_ticks[idles], ps);
    return best;
}

double lr_gap_reachable_ps(const LrCalibration *calibration, LrInterval interval, double ps)
{
    double delay_ps = calibration->clk_delay_ps;
    switch (interval) {
    case LR_SETUP: /* CLK leaves the FTDI first, and DIN overtakes it in the delay line */
        if (ps < delay_ps)
            return delay_ps - lr_gap_plan(calibration, LR_CLK_TO_PIN, delay_ps - ps).ps;
        return delay_ps + lr_gap_plan(calibration, LR_PIN_TO_PIN, ps - delay_ps).ps;
    case LR_HOLD:
    case LR_CLK_STB:
        return lr_gap_plan(calibration, LR_CLK_TO_PIN, ps + delay_ps).ps - delay_ps;
    case LR_PW_STB:
        return lr_gap_plan(calibration, LR_PIN_TO_PIN, ps).ps;
    default:
        return lr_gap_plan(calibration, LR_CLK_TO_CLK, ps).ps;
    }
}
