#include "reports/lots/lot.h"

void lr_lot_free(LrLot *lot)
{
    if (!lot)
        return;
    for (guint i = 0; i < lot->units->len; i++) {
        g_free(lr_lot_unit(lot, i)->name);
        g_free(lot->units->pdata[i]);
    }
    for (int i = 0; i < LR_MAX_KINDS; i++)
        g_free(lot->limits[i].source);
    g_ptr_array_unref(lot->units);
    json_decref(lot->profile);
    json_decref(lot->behaviours);
    g_free(lot->name);
    g_free(lot->chip);
    g_free(lot->first_date);
    g_free(lot->last_date);
    g_free(lot);
}

int lr_lot_count(const LrLot *lot, LrVerdict verdict)
{
    int count = 0;
    for (guint i = 0; i < lot->units->len; i++)
        count += lr_lot_unit(lot, i)->verdict == verdict;
    return count;
}

const char *lr_lot_chip_name(const LrLot *lot)
{
    const char *name = lr_facts_get(lot->profile, "name");
    return name ? name : lot->chip;
}

void lr_unit_update(LrUnit *unit, const LrCheckKind *kind, const LrReading *reading)
{
    LrReading *kept = &unit->readings[lr_check_kind_index(kind)];
    if (reading->verdict != LR_SKIP || !kept->present)
        *kept = *reading;
}

void lr_unit_conclude(LrUnit *unit)
{
    int counts[LR_VERDICTS] = {0};
    for (int i = 0; i < LR_MAX_KINDS; i++)
        counts[unit->readings[i].verdict] += unit->readings[i].present;
    counts[unit->otherwise] += unit->otherwise != LR_PASS;
    unit->verdict = counts[LR_FAIL] ? LR_FAIL
                    : counts[LR_INCONCLUSIVE] || counts[LR_BENCH_ERROR] || !counts[LR_PASS]
                        ? LR_INCONCLUSIVE
                        : LR_PASS;
}

LrCheck lr_lot_check(const LrLot *lot, const LrUnit *unit, const LrCheckKind *kind)
{
    const LrReading *reading = &unit->readings[lr_check_kind_index(kind)];
    const LrLotLimit *limit = &lot->limits[lr_check_kind_index(kind)];
    return (LrCheck){kind,
                     reading->verdict,
                     reading->applicable,
                     reading->value,
                     reading->uncertainty,
                     limit->min,
                     limit->max,
                     NAN,
                     reading->resolution,
                     reading->upper_bound,
                     -1,
                     -1,
                     .source = limit->source};
}

LrColumn lr_lot_column(const LrLot *lot, const LrCheckKind *kind)
{
    LrColumn column = {g_array_new(false, false, sizeof(double)), .highest_bound = NAN};
    for (guint i = 0; lot->limits[lr_check_kind_index(kind)].known && i < lot->units->len; i++) {
        const LrReading *reading = &lr_lot_unit(lot, i)->readings[lr_check_kind_index(kind)];
        if (!reading->present)
            continue;
        column.skipped += reading->verdict == LR_SKIP && reading->applicable;
        column.judged += reading->verdict != LR_SKIP;
        column.failed += reading->verdict == LR_FAIL;
        column.inconclusive += reading->verdict == LR_INCONCLUSIVE;
        if (reading->upper_bound) {
            column.bounded++;
            column.highest_bound = fmax(column.highest_bound, reading->value);
        } else if (!isnan(reading->value)) {
            g_array_append_vals(column.values, &reading->value, 1);
            column.resolution +=
                (fmax(reading->resolution, 0) - column.resolution) / column.values->len;
        }
    }
    return column;
}

void lr_column_clear(LrColumn *column)
{
    g_clear_pointer(&column->values, g_array_unref);
}

char *lr_lot_behaviour(const LrLot *lot, const char *name)
{
    json_t *values = json_object_get(lot->behaviours, name), *count = NULL;
    const char *value = NULL;
    GString *text = g_string_new(NULL);
    json_object_foreach (values, value, count) {
        g_string_append_printf(text, "%s%s", text->len ? ", " : "", value);
        if (json_object_size(values) > 1)
            g_string_append_printf(text, " (%d unit%s)", (int)json_integer_value(count),
                                   json_integer_value(count) > 1 ? "s" : "");
    }
    return g_string_free(text, text->len == 0);
}
