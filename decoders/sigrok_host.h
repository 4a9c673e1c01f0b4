/* Runs the pt696x protocol decoder in libsigrokdecode, as a second opinion on bus.c. */
#pragma once

#include "decoders/bus.h"

typedef struct LrSigrokHost LrSigrokHost;

/* Starts Python for the whole process. The decoder is looked for beside the program, as built or as
 * installed, and on libsigrokdecode's own path. */
LrSigrokHost *lr_sigrok_host_new(LrSignalSet signals, LrFrameListener listener, void *self,
                                 GError **error);
bool lr_sigrok_host_take(void *host, const LrEdge *edges, size_t count);

/* Reports a frame that is still open, and frees the host. */
bool lr_sigrok_host_finish(LrSigrokHost *host, int64_t end_ps, GError **error);
