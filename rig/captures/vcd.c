/* Value change dumps. One-bit variables are the channels; vectors and reals are passed over. */
#include "rig/captures/format.h"

#include <string.h>

enum { MAX_VARIABLES = 100000, MAX_COMMAND_BYTES = 1 << 16 };

typedef struct {
    GHashTable *variables;   /* identifier to uint64_t: its channels, none for a vector */
    uint64_t by_letter[128]; /* the same for one-letter identifiers, which are nearly all */
    uint64_t pulled_low;     /* segments, whose `z` is 0 */
    double tick_ps;
    LrInput *input;
    char *rest; /* of the current line */
    GError *error;
    uint64_t unknown; /* the channels that are now x */
} Dump;

static bool is_space(char c)
{
    return (uint8_t)c <= ' ' && c;
}

/* sigrok writes lines such as "A0: 8.83 V DC" into the body. */
static bool is_analog_reading(const char *line)
{
    const char *colon = *line == '#' || *line == '$' || !line[0] || !line[1] || !line[2]
                            ? NULL
                            : strstr(line, ": ");
    char *end = NULL;
    if (!colon)
        return false;
    g_ascii_strtod(colon + 2, &end);
    return end > colon + 2 && *end == ' ' && (end[1] == 'V' || (end[1] && strchr(end + 2, 'V')));
}

static char *next_token(Dump *dump)
{
    char *token = dump->rest;
    for (;;) {
        while (token && is_space(*token))
            token++;
        if (token && *token)
            break;
        dump->rest = token = dump->error ? NULL : lr_input_line(dump->input, &dump->error);
        if (!token)
            return NULL;
        if (is_analog_reading(token))
            token = NULL;
    }
    char *end = token + 1;
    while ((uint8_t)*end > ' ')
        end++;
    dump->rest = end + (*end != '\0');
    *end = '\0';
    return token;
}

static bool is_keyword(const char *token, const char *keyword)
{
    return g_ascii_strcasecmp(token, keyword) == 0;
}

/* The words up to the next $end, with single spaces between; NULL if there is no $end. */
static char *read_command(Dump *dump)
{
    g_autoptr(GString) words = g_string_new(NULL);
    for (const char *token; (token = next_token(dump));) {
        if (is_keyword(token, "$end"))
            return g_string_free(g_steal_pointer(&words), false);
        if (words->len < MAX_COMMAND_BYTES)
            g_string_append(g_string_append(words, words->len ? " " : ""), token);
    }
    lr_input_set_error(dump->input, &dump->error, "the file ends before $end");
    return NULL;
}

static void add_variable(LrCapture *capture, const char *words)
{
    Dump *dump = capture->state;
    g_auto(GStrv) parts = g_strsplit(words, " ", 4); /* type, width, identifier, name */
    if (g_strv_length(parts) < 4 || g_hash_table_size(dump->variables) == MAX_VARIABLES) {
        lr_input_set_error(
            dump->input, &dump->error,
            "$var needs a type, a width, an identifier and a name, and %d is the most",
            MAX_VARIABLES);
        return;
    }
    uint64_t *channels = g_hash_table_lookup(dump->variables, parts[2]);
    if (channels) /* the same net, seen from another scope */
        return;
    channels = g_new0(uint64_t, 1);
    g_hash_table_insert(dump->variables, g_strdup(parts[2]), channels);
    if (strcmp(parts[1], "1") != 0 || is_keyword(parts[0], "real") ||
        is_keyword(parts[0], "string"))
        return;
    int channel = lr_count_bits(capture->channels);
    if (channel == LR_MAX_CHANNELS) {
        lr_input_set_error(dump->input, &dump->error, "more than %d one-bit signals; dump fewer",
                           LR_MAX_CHANNELS);
        return;
    }
    lr_capture_add_channel(capture, channel, parts[3], false);
    *channels = LR_BIT(channel);
    if (!parts[2][1] && (uint8_t)parts[2][0] < 128)
        dump->by_letter[(uint8_t)parts[2][0]] = *channels;
    if (lr_signal_parse(parts[3]) >= LR_SG1)
        dump->pulled_low |= *channels;
}

static void set_timescale(Dump *dump, const char *words)
{
    double tick_s = 0;
    char *unit = NULL;
    double count = g_ascii_strtod(words, &unit);
    if (is_keyword(unit + (*unit == ' '), "fs") && count >= 1 && count <= 1e6)
        dump->tick_ps = count / 1000;
    else if (*unit && lr_quantity_parse_in(words, "s", 1e-12, 100, &tick_s, NULL))
        dump->tick_ps = (double)lr_ps(tick_s);
    else
        lr_input_set_error(dump->input, &dump->error, "\"%.40s\" is not a timescale such as 1 ns",
                           words);
}

/* Reads up to the first change. The second time round there is nothing to learn from it. */
static bool read_header(LrCapture *capture, bool learn)
{
    Dump *dump = capture->state;
    dump->rest = NULL;
    for (const char *token; !dump->error && (token = next_token(dump));) {
        if (*token != '$') /* a title, or sigrok-cli's "META samplerate" line */
            continue;
        LrLabel keyword = lr_label("%s", token);
        g_autofree char *words = read_command(dump);
        if (words && is_keyword(keyword.text, "$enddefinitions"))
            return true;
        if (!words || !learn)
            continue;
        const char *rate = strcasestr(words, "channels at ");
        if (is_keyword(keyword.text, "$var"))
            add_variable(capture, words);
        else if (is_keyword(keyword.text, "$timescale"))
            set_timescale(dump, words);
        else if (rate)
            lr_capture_state_rate(capture, rate + strlen("channels at "), &dump->error);
    }
    return lr_input_fail(dump->input, &dump->error, "the file ends before $enddefinitions");
}

static bool open_dump(LrCapture *capture, GError **error)
{
    Dump *dump = capture->state = g_new0(Dump, 1);
    dump->input = capture->input;
    dump->variables = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    capture->format_name = "VCD";
    if (read_header(capture, true) && dump->tick_ps == 0)
        lr_input_set_error(dump->input, &dump->error,
                           "the header has no $timescale, so its times have no unit");
    capture->quantum_ps = (int64_t)ceil(dump->tick_ps);
    return lr_error_pass(g_steal_pointer(&dump->error), error);
}

static uint64_t channels_of(Dump *dump, const char *identifier)
{
    if (identifier && *identifier && !identifier[1] && (uint8_t)*identifier < 128 &&
        dump->by_letter[(uint8_t)*identifier])
        return dump->by_letter[(uint8_t)*identifier];
    const uint64_t *channels = identifier ? g_hash_table_lookup(dump->variables, identifier) : NULL;
    if (!channels)
        lr_input_set_error(dump->input, &dump->error,
                           "a change to \"%.40s\", which the header does not declare",
                           identifier ? identifier : "");
    return channels ? *channels : 0;
}

/* `x` leaves a line as it was; `z` is its pulled level. */
static uint64_t apply(Dump *dump, uint64_t levels, char value, uint64_t channels)
{
    dump->unknown &= ~channels;
    switch (g_ascii_tolower(value)) {
    case '0':
    case 'l':
        return levels & ~channels;
    case '1':
    case 'h':
        return levels | channels;
    case 'z':
        return (levels & ~channels) | (channels & ~dump->pulled_low);
    default:
        dump->unknown |= channels;
        return levels;
    }
}

static uint64_t take_change(Dump *dump, uint64_t levels, const char *token)
{
    if (*token == '0' || *token == '1' || strchr("xXzZuUlLhH", *token))
        return apply(dump, levels, *token, channels_of(dump, token + 1));
    if (strchr("bBrRsS", *token)) {
        char last = token[strlen(token) - 1];
        return apply(dump, levels, last, channels_of(dump, next_token(dump)));
    }
    if (is_keyword(token, "$comment"))
        g_free(read_command(dump));
    else if (*token != '$')
        lr_input_set_error(dump->input, &dump->error, "\"%.40s\" is neither a time nor a change",
                           token);
    return levels;
}

/* The ticks of a token such as "#120", or -1. */
static int64_t parse_ticks(const char *token)
{
    int64_t ticks = 0;
    for (const char *digit = token + 1; *digit; digit++) {
        if (*digit < '0' || *digit > '9' || ticks > (INT64_MAX - 9) / 10)
            return -1;
        ticks = 10 * ticks + (*digit - '0');
    }
    return token[1] ? ticks : -1;
}

static bool read_dump(LrCapture *capture, uint64_t channels, LrSink sink,
                      const LrVoltSink *volts G_GNUC_UNUSED, GError **error)
{
    Dump *dump = capture->state;
    if (!lr_input_rewind(dump->input, error))
        return false;
    LrEdgeWriter writer = {.sink = sink};
    uint64_t levels = ~dump->pulled_low;
    int64_t first = -1, now = -1, now_ps = 0;
    dump->unknown = 0;
    read_header(capture, false);
    for (const char *token; !dump->error && !writer.sated && (token = next_token(dump));) {
        if (*token != '#') {
            levels = take_change(dump, levels, token);
            if (first < 0 && *token != '$') /* values that stand before any time are those at 0 */
                first = now = 0;
            continue;
        }
        int64_t ticks = parse_ticks(token);
        first = first < 0 ? ticks : first;
        if (ticks < 0 || (double)(ticks - first) * dump->tick_ps > (double)LR_MAX_TIME_PS)
            return lr_input_fail(dump->input, error,
                                 "\"%.40s\" is not a time, or overflows the limit of 30 days",
                                 token);
        if (ticks < now)
            return lr_input_fail(dump->input, error,
                                 "time runs backwards, from #%" G_GINT64_FORMAT " to %s", now,
                                 token);
        if (now >= 0 && ticks > now) {
            LR_EACH_BIT (channel,
                         dump->unknown && writer.started ? levels & channels & ~writer.levels : 0)
                capture->unknown_at_rise[channel] |= dump->unknown;
            lr_edge_writer_add(&writer, now_ps, levels & channels);
        }
        now = ticks;
        now_ps = dump->tick_ps < 1 ? llround((double)(now - first) * dump->tick_ps)
                                   : (now - first) * (int64_t)dump->tick_ps;
    }
    if (now < 0)
        lr_input_set_error(dump->input, &dump->error, "the file ends after its header");
    lr_edge_writer_add(&writer, now_ps, levels & channels);
    lr_edge_writer_flush(&writer);
    capture->end_ps = MAX(capture->end_ps, now_ps);
    return lr_error_pass(g_steal_pointer(&dump->error), error);
}

static void close_dump(void *state)
{
    Dump *dump = state;
    g_hash_table_unref(dump->variables);
    g_clear_error(&dump->error);
    g_free(dump);
}

const LrFormat lr_format_vcd = {open_dump, read_dump, close_dump};
