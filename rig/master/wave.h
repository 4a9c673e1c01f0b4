/* A waveform for the socket, compiled to an MPSSE program as it is asked for. */
#pragma once

#include "rig/master/gap.h"

enum { LR_MAX_SENT_BYTES = 24, LR_MAX_READ_BYTES = 16, LR_MAX_SQUEEZES = 2 };

/* How a wave is to be captured. */
typedef enum {
    LR_FAST, /* the bus alone, at the highest rate */
    LR_SCAN, /* every probe, at the scan rate */
} LrSpeed;

/* The intervals of ordinary traffic: each is at least this long. */
typedef struct {
    double interval_ps[LR_HOST_INTERVALS];
} LrTiming;

/* One interval of one frame, made exactly as short as asked. */
typedef struct {
    LrInterval interval;
    int clock; /* for setup, hold and pw_clk: which, from 0 */
    bool low;  /* for pw_clk: the phase before that clock's rise, not the one after */
    double ps; /* 0: no squeeze. For pw_stb it is the pulse that follows the frame */
} LrSqueeze;

typedef struct {
    uint8_t bytes[LR_MAX_SENT_BYTES];
    int bits;
    int read_bytes; /* clocked after the bits, with DIN high */
    bool sample;    /* the FTDI reads those too, not the analyzer alone */
    LrSqueeze squeezes[LR_MAX_SQUEEZES];
} LrRequest;

/* The fields of a request that writes these bytes. */
#define LR_BYTES(...)                                                                              \
    .bytes = {__VA_ARGS__}, .bits = 8 * (int)sizeof((const uint8_t[]){__VA_ARGS__})

typedef struct {
    LrRequest request;
    double least_start_ps, least_end_ps; /* no sooner than this can STB have fallen, and risen */
    size_t first_reply;
} LrSent;

typedef struct {
    LrProgram program;
    const LrWiring *wiring;
    LrCalibration calibration;
    LrTiming timing;
    LrSpeed speed;
    GArray *sent; /* of LrSent, one for each time that STB is low */
    uint32_t dither_state;
} LrWave;

/* Four times each limit, and no shorter than the analyzer shows at `rate_hz`. */
LrTiming lr_timing_generous(const LrChip *chip, double rate_hz);

/* Ten times the longest limit for every interval, for a chip that cannot follow generous ones. */
LrTiming lr_timing_crawling(const LrChip *chip, LrTiming generous);

/* `levels` are the FTDI's pins as the previous wave left them. */
LrWave *lr_wave_new(const LrBenchSpec *spec, const LrCalibration *calibration,
                    const LrTiming *timing, uint16_t levels);
void lr_wave_free(LrWave *wave);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(LrWave, lr_wave_free)

/* Adds a frame, and returns its index in `sent`. */
int lr_wave_send(LrWave *wave, const LrRequest *request);
#define LR_SEND(wave, ...) lr_wave_send(wave, &(LrRequest){LR_BYTES(__VA_ARGS__)})

/* A frame with no clock, which marks a moment in the capture and does nothing to the chip. */
int lr_wave_mark(LrWave *wave);

/* Clocks a request's bits out while STB stays high. */
void lr_wave_clock_unselected(LrWave *wave, const LrRequest *request);

void lr_wave_wait(LrWave *wave, int64_t ps);

/* Starts one of many repeats: at a packet's start, so that all are equally long, but a random
 * number of ticks late, so that the analyzer meets each at another phase. Returns those ticks. */
int lr_wave_dither(LrWave *wave);

/* Sets one of the fixture's lines, if the bench has it. */
void lr_wave_set_line(LrWave *wave, int line, bool high);

/* Closes exactly these key switches. */
void lr_wave_set_keys(LrWave *wave, LrKeySet keys);

/* What a squeezed or ordinary frame's STB, CLK and DIN do is in frame.c. */
void lr_wave_compile_frame(LrWave *wave, const LrRequest *request, LrSent *sent);
