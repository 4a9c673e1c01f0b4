#include "cli/cli.h"

int command_report(const Options *options, GError **error)
{
    LrPlan plan;
    g_autoptr(LrStore) store = option_plan(options, &plan, error)
                                   ? lr_store_open(option_store(options), false, error)
                                   : NULL;
    g_autoptr(LrLot) lot = store ? lr_store_load(store, options->arguments[0], error) : NULL;
    if (!lot || !check_output(options, LR_LOT, error))
        return EXIT_USAGE;
    g_autoptr(LrAcceptance) acceptance = lr_acceptance_new(lot, plan);
    return publish(options, (LrDocument){LR_LOT, .acceptance = acceptance}, acceptance->verdict,
                   error);
}
