/* An MPSSE program: queue commands, then run them.
 *
 * The bus is SPI mode 3, which FTDI does not support, so no command here clocks the chip with SK.
 * Edges are pin commands; SK runs unconnected to make delays; and CLK, which is on DO, can also be
 * shaped by a shifted pattern. */
#pragma once

#include "rig/master/master.h"

/* The engine's clock period at divisor 0 is 33.3 ns. */
#define LR_TICK_HZ 30e6
#define LR_TICK_PS (1e12 / LR_TICK_HZ)

/* What FTDI leaves undocumented and what the fixture adds, as measured from a capture. */
typedef struct {
    double pin_ps;            /* one pin command */
    double overhead_ps;       /* an idle command, beyond its ticks */
    double tail_ps;           /* from the last tick of a shape to the next pin command's edge */
    double clk_delay_ps;      /* from the FTDI to the socket, beyond the other lines' */
    double shortest_pulse_ps; /* of CLK, that reaches the socket and the analyzer */
} LrCalibration;

typedef struct {
    GByteArray *bytes;
    GArray *stops; /* where the host must stop and read, lest the reply FIFO fill */
    uint16_t levels, outputs, clk;
    int64_t ticks, pin_commands, idle_commands;
    size_t replies, fifo_bytes;
} LrProgram;

void lr_program_init(LrProgram *program, const LrBenchSpec *spec, uint16_t levels);
void lr_program_clear(LrProgram *program);

/* Sets the pins in `mask`, with one command for each of the two ports that it touches. */
void lr_program_set(LrProgram *program, uint16_t mask, uint16_t levels);

/* Idles for exactly `ticks` in exactly `commands` commands: one for 1 to 8 ticks, two for 2 or
 * more. */
void lr_program_idle(LrProgram *program, int64_t ticks, int commands);

/* Idles for `ps` or a little more. */
void lr_program_pause(LrProgram *program, double ps);

/* Flips CLK and holds it for `ticks`; a `pulse` then flips it back. */
void lr_program_shape(LrProgram *program, int ticks, bool pulse);

/* Reads the low port, and returns the index of the reply. */
size_t lr_program_sample(LrProgram *program);

/* Pads the program so that its next `count` bytes lie in one USB packet: between packets the engine
 * may run dry. */
void lr_program_keep_together(LrProgram *program, size_t count);
enum { LR_PACKET_BYTES = 512 };

/* Marks a place where a pause does no harm. */
void lr_program_allow_stop(LrProgram *program);

/* How long the program so far should take, and the least that it can take. */
double lr_program_duration_ps(const LrProgram *program, const LrCalibration *calibration);
double lr_program_least_ps(const LrProgram *program, const LrCalibration *calibration);

/* Returns once the engine has run it all, with its replies. */
GByteArray *lr_program_run(LrProgram *program, LrMaster *master, const LrCalibration *calibration,
                           GError **error);

/* Sets the engine's clock up, and checks that it answers as an MPSSE does. */
bool lr_master_start(LrMaster *master, GError **error);
