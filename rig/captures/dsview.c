/* DSView's .dsl files: one packed bit stream a channel. */
#include "rig/captures/archive.h"
#include "rig/captures/format.h"

enum { BLOCK_WORDS = 1024 };

typedef struct {
    LrArchive *archive;
    const LrSeries *streams[LR_MAX_CHANNELS];
    int64_t samples;
} Recording;

typedef struct {
    LrEdgeWriter writer;
    LrSeriesCursor cursors[LR_MAX_CHANNELS];
    uint64_t words[LR_MAX_CHANNELS][BLOCK_WORDS];
} Reading;

static bool open_recording(LrCapture *capture, GError **error)
{
    Recording *recording = capture->state = g_new0(Recording, 1);
    capture->format_name = "DSView session";
    recording->archive = lr_archive_open(capture->input, error);
    g_autoptr(GKeyFile) header =
        recording->archive ? lr_archive_key_file(recording->archive, "header", error) : NULL;
    if (!header)
        return false;
    if (g_key_file_get_integer(header, "header", "device mode", NULL) != 0)
        return lr_fail(error,
                       "%s: member header: not a logic capture; export it from DSView as CSV",
                       capture->path);
    recording->samples = g_key_file_get_int64(header, "header", "total samples", NULL);
    if (recording->samples < 1)
        return lr_fail(error, "%s: member header: \"total samples\" is missing or zero",
                       capture->path);
    for (int channel = 0; channel < LR_MAX_CHANNELS; channel++) {
        g_autofree char *name =
            g_key_file_get_value(header, "header", lr_label("probe%d", channel).text, NULL);
        if (!name)
            continue;
        lr_capture_add_channel(capture, channel, g_strstrip(name), false);
        recording->streams[channel] =
            lr_archive_series(recording->archive, lr_label("L-%d/", channel).text, 0, NULL, error);
        if (!recording->streams[channel])
            return false;
        if (8 * recording->streams[channel]->bytes < recording->samples)
            return lr_fail(error, "%s: members L-%d hold fewer samples than the header states",
                           capture->path, channel);
    }
    g_autofree char *rate = g_key_file_get_value(header, "header", "samplerate", NULL);
    return (!rate || lr_capture_state_rate(capture, rate, error)) &&
           lr_capture_check_length(capture, (double)recording->samples, error);
}

/* Finds the edges in 64 samples of every channel, the first of which is sample `start`. */
static void take_word(const LrCapture *capture, Reading *reading, uint64_t channels, size_t word,
                      int64_t start)
{
    const Recording *recording = capture->state;
    uint64_t changes = start == 0;
    LR_EACH_BIT (channel, channels) {
        uint64_t bits = GUINT64_FROM_LE(reading->words[channel][word]);
        changes |= bits ^ (bits << 1 | (reading->writer.levels >> channel & 1));
    }
    LR_EACH_BIT (bit, changes) {
        uint64_t levels = 0;
        LR_EACH_BIT (channel, channels)
            levels |= (GUINT64_FROM_LE(reading->words[channel][word]) >> bit & 1) << channel;
        if (start + bit < recording->samples)
            lr_edge_writer_add(&reading->writer, lr_ps((double)(start + bit) / capture->rate_hz),
                               levels);
    }
}

static bool read_recording(LrCapture *capture, uint64_t channels, LrSink sink,
                           const LrVoltSink *volts G_GNUC_UNUSED, GError **error)
{
    const Recording *recording = capture->state;
    g_autofree Reading *reading = g_new0(Reading, 1);
    reading->writer.sink = sink;
    bool ok = true;
    for (int64_t start = 0; ok && !reading->writer.sated && start < recording->samples;) {
        size_t bytes = (size_t)MIN((recording->samples - start + 7) / 8, INT64_C(8) * BLOCK_WORDS);
        LR_EACH_BIT (channel, channels) {
            reading->cursors[channel].series = recording->streams[channel];
            ok = ok && lr_series_cursor_read(&reading->cursors[channel], reading->words[channel],
                                             bytes, error);
        }
        for (size_t word = 0; ok && 8 * word < bytes; word++, start += 64)
            take_word(capture, reading, channels, word, start);
    }
    lr_edge_writer_flush(&reading->writer);
    LR_EACH_BIT (channel, channels)
        lr_series_cursor_clear(&reading->cursors[channel]);
    capture->end_ps = lr_ps((double)recording->samples / capture->rate_hz);
    return ok;
}

static void close_recording(void *state)
{
    lr_archive_free(((Recording *)state)->archive);
    g_free(state);
}

const LrFormat lr_format_dsview = {open_recording, read_recording, close_recording};
