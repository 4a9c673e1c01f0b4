/* The settled levels of an analog channel, and the time that it takes between them. */
#pragma once

#include "rig/captures/capture.h"

typedef struct {
    double low_v, high_v;
} LrSwing;

typedef struct {
    int channel;
    bool rising;
    int64_t from_ps, to_ps; /* at 10 % and 90 % of the swing, in the order that they came */
} LrTransition;

/* For each of `channels`, the voltages at which it spends most time in the lower and the upper half
 * of its range, so that overshoot does not count. `swings` is indexed by channel. */
bool lr_analog_swings(LrCapture *capture, uint64_t channels, LrSwing *swings, GError **error);

bool lr_analog_transitions(LrCapture *capture, uint64_t channels, const LrSwing *swings,
                           void (*listener)(void *self, const LrTransition *transition), void *self,
                           GError **error);
