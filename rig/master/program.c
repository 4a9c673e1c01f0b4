#include "rig/master/program.h"

enum {
    SHIFT_BYTES_OUT = 0x19, /* least significant bit first, on falling edges, with SK idling low */
    SET_LOW = 0x80,
    GET_LOW = 0x81,
    SET_HIGH = 0x82,
    LOOPBACK_OFF = 0x85,
    SET_DIVISOR = 0x86,
    SEND_NOW = 0x87,
    DIVIDE_BY_5_OFF = 0x8a,
    THREE_PHASE_OFF = 0x8d,
    IDLE_BITS = 0x8e,
    IDLE_BYTES = 0x8f,
    ADAPTIVE_OFF = 0x97,
    BOGUS = 0xaa,
    BAD_COMMAND = 0xfa,
};
enum { SK = 1 << 0, MAX_IDLE_BYTES = 65536 };

typedef struct {
    size_t bytes, replies;
} Stop;

#define EMIT(program, ...)                                                                         \
    g_byte_array_append((program)->bytes, (const uint8_t[]){__VA_ARGS__},                          \
                        sizeof((const uint8_t[]){__VA_ARGS__}))

void lr_program_init(LrProgram *program, const LrBenchSpec *spec, uint16_t levels)
{
    *program = (LrProgram){
        .bytes = g_byte_array_new(),
        .stops = g_array_new(false, false, sizeof(Stop)),
        .levels = levels,
        .outputs = SK,
        .clk = spec->wiring.pin[LR_CLK],
        .fifo_bytes = (size_t)spec->ftdi->fifo_bytes,
    };
    for (int line = 0; line < LR_LINES; line++)
        program->outputs |= line == LR_DOUT ? 0 : spec->wiring.pin[line];
    g_array_append_vals(program->stops, &(Stop){0}, 1);
}

void lr_program_clear(LrProgram *program)
{
    g_byte_array_unref(program->bytes);
    g_array_unref(program->stops);
}

void lr_program_set(LrProgram *program, uint16_t mask, uint16_t levels)
{
    program->levels = (program->levels & ~mask) | (levels & mask);
    for (int port = 0; port < 2; port++) {
        if (!(mask >> 8 * port & 0xff))
            continue;
        EMIT(program, port ? SET_HIGH : SET_LOW, (uint8_t)(program->levels >> 8 * port),
             (uint8_t)(program->outputs >> 8 * port));
        program->pin_commands++;
    }
}

/* `ticks` is 1 to 8, or a multiple of 8. */
static void idle_once(LrProgram *program, int64_t ticks)
{
    if (ticks <= 8)
        EMIT(program, IDLE_BITS, (uint8_t)(ticks - 1));
    else
        EMIT(program, IDLE_BYTES, (uint8_t)(ticks / 8 - 1), (uint8_t)((ticks / 8 - 1) >> 8));
    program->ticks += ticks;
    program->idle_commands++;
}

void lr_program_idle(LrProgram *program, int64_t ticks, int commands)
{
    int64_t first = commands < 2 ? ticks : ticks <= 8 ? 1 : (ticks - 1) / 8 * 8;
    if (commands > 0)
        idle_once(program, first);
    if (commands > 1)
        idle_once(program, ticks - first);
}

void lr_program_pause(LrProgram *program, double ps)
{
    for (int64_t ticks = (int64_t)ceil(ps / LR_TICK_PS); ticks > 0;
         ticks -= INT64_C(8) * MAX_IDLE_BYTES)
        idle_once(program, ticks <= 8 ? ticks : 8 * MIN((ticks + 7) / 8, MAX_IDLE_BYTES));
}

void lr_program_shape(LrProgram *program, int ticks, bool pulse)
{
    bool before = program->levels & program->clk;
    int bytes = (ticks + pulse + 7) / 8, lead = 8 * bytes - ticks - pulse;
    EMIT(program, SHIFT_BYTES_OUT, (uint8_t)(bytes - 1), (uint8_t)((bytes - 1) >> 8));
    for (int byte = 0; byte < bytes; byte++) {
        unsigned flipped = 0;
        for (int bit = 0; bit < 8; bit++)
            flipped |= (unsigned)(8 * byte + bit >= lead && 8 * byte + bit < lead + ticks) << bit;
        EMIT(program, (uint8_t)(before ? ~flipped : flipped));
    }
    program->levels ^= pulse ? 0 : program->clk;
    program->ticks += INT64_C(8) * bytes;
    program->idle_commands++;
}

size_t lr_program_sample(LrProgram *program)
{
    EMIT(program, GET_LOW);
    return program->replies++;
}

static const Stop *last_stop(const LrProgram *program)
{
    return &g_array_index(program->stops, Stop, program->stops->len - 1);
}

void lr_program_keep_together(LrProgram *program, size_t count)
{
    size_t used = (program->bytes->len - last_stop(program)->bytes) % LR_PACKET_BYTES;
    for (size_t at = used; used && used + count > LR_PACKET_BYTES && at < LR_PACKET_BYTES; at++)
        EMIT(program, LOOPBACK_OFF);
}

static void stop(LrProgram *program)
{
    EMIT(program, SEND_NOW);
    g_array_append_vals(program->stops, &(Stop){program->bytes->len, program->replies}, 1);
}

void lr_program_allow_stop(LrProgram *program)
{
    if (program->replies - last_stop(program)->replies > program->fifo_bytes / 2)
        stop(program);
}

double lr_program_duration_ps(const LrProgram *program, const LrCalibration *calibration)
{
    return (double)program->ticks * LR_TICK_PS +
           (double)(program->pin_commands + (int64_t)program->replies) * calibration->pin_ps +
           (double)program->idle_commands * calibration->overhead_ps;
}

double lr_program_least_ps(const LrProgram *program, const LrCalibration *calibration)
{
    /* Ticks are as good as two crystals; commands may vary more than calibration saw. */
    return 0.9995 * (double)program->ticks * LR_TICK_PS +
           0.75 * (double)program->pin_commands * calibration->pin_ps;
}

GByteArray *lr_program_run(LrProgram *program, LrMaster *master, const LrCalibration *calibration,
                           GError **error)
{
    lr_program_sample(program); /* its reply says that all before it has run */
    stop(program);
    g_autoptr(GByteArray) replies =
        g_byte_array_set_size(g_byte_array_new(), (guint)program->replies);
    int64_t takes_ps = llround(lr_program_duration_ps(program, calibration));
    for (guint i = 1; i < program->stops->len; i++) {
        const Stop *from = &g_array_index(program->stops, Stop, i - 1), *to = from + 1;
        if (!master->write(master, program->bytes->data + from->bytes, to->bytes - from->bytes,
                           takes_ps, error) ||
            !master->read(master, replies->data + from->replies, to->replies - from->replies,
                          takes_ps, error))
            return NULL;
    }
    return g_steal_pointer(&replies);
}

bool lr_master_start(LrMaster *master, GError **error)
{
    static const uint8_t setup[] = {
        DIVIDE_BY_5_OFF, ADAPTIVE_OFF, THREE_PHASE_OFF, LOOPBACK_OFF, SET_DIVISOR, 0, 0,
        BOGUS,           SEND_NOW};
    uint8_t reply[2] = {0};
    if (!master->write(master, setup, sizeof setup, 0, error) ||
        !master->read(master, reply, sizeof reply, 0, error))
        return false;
    if (reply[0] != BAD_COMMAND || reply[1] != BOGUS)
        return lr_bench_fail(error,
                             "the %s does not answer as an MPSSE (%02X %02X); plug it in again",
                             master->name.text, reply[0], reply[1]);
    return true;
}
