/* Saleae Logic 2's binary export: one file a channel, named digital_0.bin, digital_1.bin and so on.
 * Any one of them stands for all. */
#include "rig/captures/format.h"

#include <string.h>

/* The doubles lose picoseconds on a long capture; no Saleae samples faster than 2 ns. */
enum { QUANTUM_PS = 100 };

typedef struct __attribute__((packed)) {
    char magic[8];
    int32_t version, type;
    uint32_t initial_level;
    double begin_s, end_s;
    uint64_t changes;
} Header;

typedef struct {
    LrInput *input;
    Header header;
    uint64_t taken;
    double last_s;
    int64_t next_ps; /* INT64_MAX after the last change */
} Line;

typedef struct {
    Line lines[LR_MAX_CHANNELS];
    double begin_s, end_s;
} Export;

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

static bool read_header(Line *line, GError **error)
{
    const char *path = lr_input_path(line->input);
    Header *header = &line->header;
    if (!lr_input_rewind(line->input, error) ||
        lr_input_read(line->input, header, sizeof *header, error) != sizeof *header ||
        memcmp(header->magic, "<SALEAE>", 8) != 0)
        return lr_fail(error, "%s: byte 0: the Saleae header is missing or cut short", path);
    if (header->version != 0 || header->type != 0)
        return lr_fail(
            error, "%s: byte 8: not a version 0 digital export; export the capture as CSV", path);
    if (!(header->end_s >= header->begin_s &&
          fmax(-header->begin_s, header->end_s) < lr_seconds(LR_MAX_TIME_PS) / 2))
        return lr_fail(error,
                       "%s: byte 20: the capture's start and end times run backwards or overflow",
                       path);
    line->taken = 0;
    line->last_s = header->begin_s;
    return true;
}

static bool add_line(LrCapture *capture, int channel, LrInput *input, GError **error)
{
    Export *export = capture->state;
    Line *line = &export->lines[channel];
    line->input = input;
    if (!input || !read_header(line, error))
        return false;
    lr_capture_add_channel(capture, channel, lr_label("Channel %d", channel).text, false);
    export->begin_s = fmin(export->begin_s, line->header.begin_s);
    export->end_s = fmax(export->end_s, line->header.end_s);
    return true;
}

static bool open_export(LrCapture *capture, GError **error)
{
    Export *export = capture->state = g_new0(Export, 1);
    export->begin_s = INFINITY;
    export->end_s = -INFINITY;
    capture->format_name = "Saleae binary export";
    capture->quantum_ps = QUANTUM_PS;
    g_auto(GStrv) parts = g_regex_split_simple("(?<=digital_)[0-9]{1,2}(?=\\.bin(?:\\.gz)?$)",
                                               capture->path, G_REGEX_RAW, 0);
    for (int channel = 0; g_strv_length(parts) == 2 && channel < LR_MAX_CHANNELS; channel++) {
        g_autofree char *path = g_strdup_printf("%s%d%s", parts[0], channel, parts[1]);
        if (g_file_test(path, G_FILE_TEST_EXISTS) &&
            !add_line(capture, channel, lr_input_open(path, error), error))
            return false;
    }
    return capture->channels || add_line(capture, 0, lr_input_open(capture->path, error), error);
}

static int64_t since_begin_ps(const Export *export, double time_s)
{
    return llround((time_s - export->begin_s) * (double)LR_S / QUANTUM_PS) * QUANTUM_PS;
}

static bool advance(const Export *export, Line *line, GError **error)
{
    line->next_ps = INT64_MAX;
    if (line->taken == line->header.changes)
        return true;
    const char *path = lr_input_path(line->input);
    uint64_t offset = sizeof(Header) + 8 * line->taken++;
    double time_s = 0;
    if (lr_input_read(line->input, &time_s, sizeof time_s, error) != sizeof time_s)
        return lr_fail(error, "%s: byte %" G_GUINT64_FORMAT ": the file is cut short", path,
                       offset);
    if (!(time_s >= line->last_s && time_s <= export->end_s))
        return lr_fail(error, "%s: byte %" G_GUINT64_FORMAT ": time runs backwards or past the end",
                       path, offset);
    line->last_s = time_s;
    line->next_ps = since_begin_ps(export, time_s);
    return true;
}

static bool read_export(LrCapture *capture, uint64_t channels, LrSink sink,
                        const LrVoltSink *volts G_GNUC_UNUSED, GError **error)
{
    Export *export = capture->state;
    LrEdgeWriter writer = {.sink = sink};
    uint64_t levels = 0;
    LR_EACH_BIT (channel, channels) {
        if (!read_header(&export->lines[channel], error) ||
            !advance(export, &export->lines[channel], error))
            return false;
        levels |= export->lines[channel].header.initial_level ? LR_BIT(channel) : 0;
    }
    for (int64_t now_ps = 0; now_ps != INT64_MAX && !writer.sated;) {
        int64_t next_ps = INT64_MAX;
        LR_EACH_BIT (channel, channels) {
            Line *line = &export->lines[channel];
            for (; line->next_ps == now_ps; levels ^= LR_BIT(channel))
                if (!advance(export, line, error))
                    return false;
            next_ps = MIN(next_ps, line->next_ps);
        }
        lr_edge_writer_add(&writer, now_ps, levels);
        now_ps = next_ps;
    }
    lr_edge_writer_flush(&writer);
    capture->end_ps = since_begin_ps(export, export->end_s);
    return true;
}

static void close_export(void *state)
{
    Export *export = state;
    for (int channel = 0; channel < LR_MAX_CHANNELS; channel++)
        lr_input_free(export->lines[channel].input);
    g_free(export);
}

const LrFormat lr_format_saleae = {open_export, read_export, close_export};
