#include "decoders/survey.h"

#include "decoders/bus.h"

enum { MAX_EDGES = 200000 };

struct LrSurvey {
    const LrCapture *capture;
    GArray *edges;                    /* of LrEdge */
    GArray *changes[LR_MAX_CHANNELS]; /* of guint: where in `edges` each channel changes */
    float peak_v[LR_MAX_CHANNELS];
    size_t kept;
};

static const LrEdge *edge_at(const LrSurvey *survey, guint index)
{
    return &g_array_index(survey->edges, LrEdge, index);
}

static bool keep(void *self, const LrEdge *edges, size_t count)
{
    LrSurvey *survey = self;
    for (size_t i = 0; i < count; i++) {
        guint index = survey->edges->len;
        LR_EACH_BIT (channel, index ? edges[i].levels ^ edge_at(survey, index - 1)->levels : 0) {
            g_array_append_val(survey->changes[channel], index);
            survey->kept++;
        }
        g_array_append_vals(survey->edges, &edges[i], 1);
    }
    return survey->kept < MAX_EDGES;
}

static void note_peak(void *self, int channel, const float *volts, size_t count)
{
    float *peak_v = &((LrSurvey *)self)->peak_v[channel];
    for (size_t i = 0; i < count; i++)
        *peak_v = fmaxf(*peak_v, volts[i]);
}

LrSurvey *lr_survey_new(LrCapture *capture, GError **error)
{
    g_autoptr(LrSurvey) survey = g_new0(LrSurvey, 1);
    survey->capture = capture;
    survey->edges = g_array_new(false, false, sizeof(LrEdge));
    for (int channel = 0; channel < LR_MAX_CHANNELS; channel++)
        survey->changes[channel] = g_array_new(false, false, sizeof(guint));
    if (!lr_capture_read(capture, capture->channels, (LrSink){keep, survey},
                         &(LrVoltSink){note_peak, survey}, error))
        return NULL;
    if (survey->edges->len == 0)
        g_array_append_vals(survey->edges, &(LrEdge){0}, 1);
    return g_steal_pointer(&survey);
}

void lr_survey_free(LrSurvey *survey)
{
    if (!survey)
        return;
    for (int channel = 0; channel < LR_MAX_CHANNELS; channel++)
        g_array_unref(survey->changes[channel]);
    g_array_unref(survey->edges);
    g_free(survey);
}

void lr_survey_describe(const LrSurvey *survey, int channel, GString *text)
{
    const char *level = edge_at(survey, 0)->levels >> channel & 1 ? "high" : "low";
    guint count = survey->changes[channel]->len;
    if (count)
        g_string_append_printf(text, "%u%s edge%s, starts %s", count,
                               survey->kept < MAX_EDGES ? "" : " or more", count > 1 ? "s" : "",
                               level);
    else
        g_string_append_printf(
            text, "%s (flat, always %s)",
            survey->kept < MAX_EDGES ? "never changes" : "does not change early on", level);
    double high_v = survey->capture->high_v[channel];
    if ((survey->capture->analog >> channel & 1) && survey->peak_v[channel] < high_v)
        g_string_append_printf(text,
                               "; it peaks at %s, under the chip's input level of %s: check --vdd, "
                               "or the level shifter",
                               LR_QUANTITY(survey->peak_v[channel], "V"), LR_QUANTITY(high_v, "V"));
}

/* A clock rises inside its strobe's frames, eight times a byte. Returns 0 where this pair does not.
 */
static double score_pair(const LrSurvey *survey, int stb, int clk, LrSignalSet inverted)
{
    const GArray *strobes = survey->changes[stb], *clocks = survey->changes[clk];
    double inside = 0, outside = 0, frames = 0, whole = 0;
    for (guint s = 0, c = 0; s <= strobes->len; s++) {
        guint until = s < strobes->len ? g_array_index(strobes, guint, s) : G_MAXUINT;
        bool selected = ((edge_at(survey, 0)->levels >> stb ^ inverted >> LR_STB ^ s) & 1) == 0;
        int rises = 0;
        for (; c < clocks->len && g_array_index(clocks, guint, c) < until; c++)
            rises += (int)((edge_at(survey, g_array_index(clocks, guint, c))->levels >> clk ^
                            inverted >> LR_CLK) &
                           1);
        if (!selected) {
            outside += rises;
        } else if (rises > 0 && s > 0 && s < strobes->len) {
            inside += rises;
            frames++;
            whole += rises < 8 ? 0 : rises % 8 == 0 ? 1 : rises % 8 == 1 ? 0.5 : 0;
        }
    }
    if (frames == 0 || whole < 0.4 * frames || outside > 0.25 * inside)
        return 0;
    return whole / frames * inside / (inside + outside) * log2(1 + frames) * log2(inside);
}

/* Where each channel changes, as seen from a strobe and a clock. */
typedef struct {
    int in_command[LR_MAX_CHANNELS], in_frame[LR_MAX_CHANNELS], falls[LR_MAX_CHANNELS],
        falls_in_keys[LR_MAX_CHANNELS];
    int frames, key_zeros;
} Tally;

static void ignore_frame(void *tally, const LrFrame *frame G_GNUC_UNUSED)
{
    ((Tally *)tally)->frames++;
}

static void count_changes(const LrSurvey *survey, const LrChannelMap *map, Tally *tally)
{
    *tally = (Tally){0};
    g_autofree LrBusDecoder *decoder = g_new(LrBusDecoder, 1);
    lr_bus_decoder_init(decoder, 0, false, ignore_frame, NULL, tally);
    for (guint i = 0; i < survey->edges->len; i++) {
        uint64_t levels = edge_at(survey, i)->levels,
                 changed = i ? levels ^ edge_at(survey, i - 1)->levels : 0;
        LrEdge edge = {.time_ps = i};
        LR_EACH_BIT (signal, map->signals & LR_BUS)
            edge.levels |= ((levels >> map->channel[signal] ^ map->inverted >> signal) & 1)
                           << signal;
        int64_t clocks = decoder->frame.clocks;
        bool was_reading = decoder->frame.reads_keys;
        lr_bus_decoder_take(decoder, &edge, 1);
        bool selected = !(edge.levels >> LR_STB & 1),
             keys = selected && was_reading && decoder->frame.reads_keys;
        tally->key_zeros += keys && decoder->frame.clocks > clocks && !(edge.levels >> LR_DIN & 1);
        LR_EACH_BIT (channel, changed) {
            bool fell = !((levels >> channel ^ map->inverted >> LR_DOUT) & 1);
            tally->in_frame[channel] += selected;
            tally->in_command[channel] += selected && decoder->frame.clocks < 8;
            tally->falls[channel] += fell;
            tally->falls_in_keys[channel] += fell && keys;
        }
    }
}

/* DIN moves during commands, and hardly at all between frames. DOUT falls only during key data. */
static bool find_data(const LrSurvey *survey, uint64_t candidates, LrChannelMap *map)
{
    Tally tally;
    bool din_was_named = map->signals & LR_BIT(LR_DIN);
    count_changes(survey, map, &tally);
    int best = 0;
    LR_EACH_BIT (channel, din_was_named ? 0 : candidates) {
        if (tally.in_command[channel] > best &&
            (int)survey->changes[channel]->len - tally.in_frame[channel] <= 3 * tally.frames) {
            best = tally.in_command[channel];
            lr_channel_map_set(map, LR_BIT(LR_DIN), channel);
        }
    }
    if (!(map->signals & LR_BIT(LR_DIN)) || (map->signals & LR_BIT(LR_DOUT)))
        return map->signals & LR_BIT(LR_DIN);
    count_changes(survey, map, &tally);
    best = 0;
    LR_EACH_BIT (channel, candidates & ~LR_BIT(map->channel[LR_DIN])) {
        if (tally.falls_in_keys[channel] > best &&
            4 * tally.falls_in_keys[channel] >= 3 * tally.falls[channel]) {
            best = tally.falls_in_keys[channel];
            lr_channel_map_set(map, LR_BIT(LR_DOUT), channel);
        }
    }
    /* With no read to tell by, a lone data line is taken as DIN. */
    map->guessed_shared = !best && !din_was_named && tally.key_zeros > 0;
    if (map->guessed_shared)
        lr_channel_map_set(map, LR_BIT(LR_DOUT), map->channel[LR_DIN]);
    return true;
}

bool lr_survey_find_bus(const LrSurvey *survey, uint64_t candidates, LrChannelMap *map)
{
    uint64_t strobes = lr_channel_map_channels(map, LR_BIT(LR_STB)),
             clocks = lr_channel_map_channels(map, LR_BIT(LR_CLK));
    double best = strobes && clocks ? INFINITY : 0;
    LR_EACH_BIT (stb, strobes ? strobes : candidates) {
        LR_EACH_BIT (clk, (clocks ? clocks : candidates) & ~LR_BIT(stb)) {
            double score = survey->changes[clk]->len > 2 * survey->changes[stb]->len
                               ? score_pair(survey, stb, clk, map->inverted)
                               : 0;
            if (score > best) {
                best = score;
                lr_channel_map_set(map, LR_BIT(LR_STB), stb);
                lr_channel_map_set(map, LR_BIT(LR_CLK), clk);
            }
        }
    }
    return best > 0 &&
           find_data(survey, candidates & ~lr_channel_map_channels(map, map->signals), map);
}
