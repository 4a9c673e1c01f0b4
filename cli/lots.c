#include "cli/cli.h"

#include "reports/formats/console.h"
#include "reports/formats/json.h"

static void add_lot(const LrLot *lot, LrTable *table, json_t *list)
{
    int counts[] = {(int)lot->units->len, lr_lot_count(lot, LR_PASS), lr_lot_count(lot, LR_FAIL),
                    lr_lot_count(lot, LR_INCONCLUSIVE)};
    json_array_append_new(list, json_pack("{ss ss so sb si si si si ss?}", "lot", lot->name, "chip",
                                          lot->chip, "vdd", lr_json_number(lot->vdd_v), "simulated",
                                          lot->simulated, "units", counts[0], "passed", counts[1],
                                          "failed", counts[2], "inconclusive", counts[3], "date",
                                          lot->last_date));
    lr_table_row(table, LR_VERDICTS, lot->name, lr_lot_chip_name(lot), LR_QUANTITY(lot->vdd_v, "V"),
                 lr_label("%d", counts[0]).text, lr_label("%d", counts[1]).text,
                 lr_label("%d", counts[2]).text, lr_label("%d", counts[3]).text,
                 lr_date_label(lot->last_date).text, lot->simulated ? "SIMULATED" : "");
}

int command_lots(const Options *options, GError **error)
{
    bool as_json = false;
    g_autoptr(LrStore) store = option_text_or(options, "json", &as_json, error)
                                   ? lr_store_open(option_store(options), false, error)
                                   : NULL;
    g_autoptr(GPtrArray) names = store ? lr_store_lots(store, error) : NULL;
    if (!names)
        return EXIT_USAGE;
    json_t *list = json_array();
    LrTable table = lr_table_new("<<>>>>><<");
    lr_table_row(&table, LR_VERDICTS, "lot", "chip", "supply", "units", "pass", "fail",
                 "inconclusive", "last test", "");
    for (guint i = 0; i < names->len && !*error; i++) {
        g_autoptr(LrLot) lot = lr_store_load(store, names->pdata[i], error);
        if (lot)
            add_lot(lot, &table, list);
    }
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) json = g_string_new(NULL);
    lr_table_finish(&table, false, text);
    lr_json_append(json, json_pack("{si so}", "format", LR_RESULT_FORMAT, "lots", list), false);
    return !*error && print(as_json ? json : text, error) ? EXIT_PASS : EXIT_USAGE;
}
