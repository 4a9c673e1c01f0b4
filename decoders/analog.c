#include "decoders/analog.h"

#define LOWEST_V (-4.0)
#define BIN_V 0.01
enum { BINS = 2000, SMOOTHING_BINS = 4 };

static bool discard(void *self G_GNUC_UNUSED, const LrEdge *edges G_GNUC_UNUSED,
                    size_t count G_GNUC_UNUSED)
{
    return true;
}

static void count_volts(void *self, int channel, const float *volts, size_t count)
{
    int64_t *histogram = (int64_t *)self + (size_t)channel * BINS;
    for (size_t i = 0; i < count; i++)
        histogram[(int)fmin(fmax((volts[i] - LOWEST_V) / BIN_V + 0.5, 0), BINS - 1)]++;
}

/* The mean of the fullest few neighbouring bins from `first` to `last`. */
static double commonest_v(const int64_t *histogram, int first, int last)
{
    double best = 0, best_v = LOWEST_V + first * BIN_V;
    for (int centre = first; centre <= last; centre++) {
        double count = 0, moment = 0;
        for (int bin = MAX(centre - SMOOTHING_BINS, first);
             bin <= MIN(centre + SMOOTHING_BINS, last); bin++) {
            count += (double)histogram[bin];
            moment += (double)histogram[bin] * bin;
        }
        if (count > best) {
            best = count;
            best_v = LOWEST_V + moment / count * BIN_V;
        }
    }
    return best_v;
}

bool lr_analog_swings(LrCapture *capture, uint64_t channels, LrSwing *swings, GError **error)
{
    g_autofree int64_t *histograms = g_new0(int64_t, (size_t)LR_MAX_CHANNELS * BINS);
    if (!lr_capture_read(capture, channels, (LrSink){discard, NULL},
                         &(LrVoltSink){count_volts, histograms}, error))
        return false;
    LR_EACH_BIT (channel, channels) {
        const int64_t *histogram = histograms + (size_t)channel * BINS;
        int first = 0, last = BINS - 1;
        while (first < last && !histogram[first])
            first++;
        while (last > first && !histogram[last])
            last--;
        swings[channel] = (LrSwing){commonest_v(histogram, first, (first + last) / 2),
                                    commonest_v(histogram, (first + last + 1) / 2, last)};
    }
    return true;
}

typedef struct {
    int64_t samples;
    double share;   /* of the swing, at the last sample */
    int side;       /* where it last was: -1 under 10 %, +1 over 90 %, 0 at the start */
    double left_at; /* in samples, when it left that side */
} Follower;

typedef struct {
    Follower followers[LR_MAX_CHANNELS];
    const LrSwing *swings;
    double period_ps;
    void (*listener)(void *self, const LrTransition *transition);
    void *self;
} Timing;

static double crossing(const Follower *follower, double share, int side)
{
    return (double)follower->samples - (share - (side < 0 ? 0.1 : 0.9)) / (share - follower->share);
}

static void follow(void *self, int channel, const float *volts, size_t count)
{
    Timing *timing = self;
    Follower *follower = &timing->followers[channel];
    const LrSwing *swing = &timing->swings[channel];
    for (size_t i = 0; i < count; i++, follower->samples++) {
        if (!isfinite(volts[i]))
            continue;
        double share = (volts[i] - swing->low_v) / (swing->high_v - swing->low_v);
        int side = (share >= 0.9) - (share <= 0.1),
            side_before = (follower->share >= 0.9) - (follower->share <= 0.1);
        if (follower->side && side_before == follower->side && side != follower->side)
            follower->left_at = crossing(follower, share, follower->side);
        if (side && side == -follower->side)
            timing->listener(
                timing->self,
                &(LrTransition){channel, side > 0, llround(follower->left_at * timing->period_ps),
                                llround(crossing(follower, share, side) * timing->period_ps)});
        follower->side = side ? side : follower->side;
        follower->share = share;
    }
}

bool lr_analog_transitions(LrCapture *capture, uint64_t channels, const LrSwing *swings,
                           void (*listener)(void *self, const LrTransition *transition), void *self,
                           GError **error)
{
    Timing timing = {.swings = swings,
                     .period_ps = (double)LR_S / capture->rate_hz,
                     .listener = listener,
                     .self = self};
    return lr_capture_read(capture, channels, (LrSink){discard, NULL},
                           &(LrVoltSink){follow, &timing}, error);
}
