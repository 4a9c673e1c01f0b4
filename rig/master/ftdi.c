#include "rig/master/master.h"

#include <ftdi.h>
#include <libusb.h>
#include <string.h>

enum {
    GRACE_MS = 2000,
    /* One transfer a write, so that the engine never waits for the host in the middle of one. */
    WRITE_CHUNK_BYTES = 1 << 22,
    /* libftdi1's return codes */
    OPEN_FAILED = -4,
    CLAIM_FAILED = -5,
};

#define PERMISSION_HINT "install ledrig's udev rules (docs/bench.md) and plug it in again"

typedef struct {
    LrMaster master;
    struct ftdi_context *context;
} Ftdi;

static int deadline_ms(int64_t takes_ps)
{
    return (int)(2 * takes_ps / LR_MS) + GRACE_MS;
}

static bool fail_gone(const Ftdi *ftdi, const char *what, GError **error)
{
    return lr_bench_fail(error,
                         "the %s %s; it has been unplugged or has stalled. Plug it in again, "
                         "without a hub, and rerun",
                         ftdi->master.name.text, what);
}

static bool write_bytes(LrMaster *master, const uint8_t *bytes, size_t count, int64_t takes_ps,
                        GError **error)
{
    Ftdi *ftdi = (Ftdi *)master;
    ftdi->context->usb_write_timeout = deadline_ms(takes_ps);
    /* A failed write does not say how much went out, so it is never resumed. */
    return ftdi_write_data(ftdi->context, bytes, (int)count) == (int)count ||
           fail_gone(ftdi, "stopped taking commands", error);
}

static bool read_bytes(LrMaster *master, uint8_t *bytes, size_t count, int64_t takes_ps,
                       GError **error)
{
    Ftdi *ftdi = (Ftdi *)master;
    gint64 deadline_us = g_get_monotonic_time() + INT64_C(1000) * deadline_ms(takes_ps);
    ftdi->context->usb_read_timeout = GRACE_MS;
    /* A packet with nothing but status bytes reads as 0 bytes. */
    for (size_t got = 0; got < count;) {
        int more = ftdi_read_data(ftdi->context, bytes + got, (int)(count - got));
        if (more < 0 || (more == 0 && g_get_monotonic_time() > deadline_us))
            return fail_gone(ftdi, "stopped answering", error);
        got += (size_t)more;
    }
    return true;
}

static void close_ftdi(LrMaster *master)
{
    Ftdi *ftdi = (Ftdi *)master;
    if (ftdi->context->usb_dev) {
        ftdi->context->usb_write_timeout = GRACE_MS / 4;
        ftdi_set_bitmode(ftdi->context, 0, BITMODE_RESET);
        ftdi_usb_close(ftdi->context);
    }
    ftdi_free(ftdi->context);
    g_free(ftdi);
}

/* The serial number, or NULL where the device may not be opened. */
static char *serial_of(struct libusb_device *device)
{
    struct libusb_device_descriptor descriptor;
    libusb_device_handle *handle = NULL;
    if (libusb_get_device_descriptor(device, &descriptor) != 0 || libusb_open(device, &handle) != 0)
        return NULL;
    unsigned char serial[128] = "";
    if (descriptor.iSerialNumber)
        libusb_get_string_descriptor_ascii(handle, descriptor.iSerialNumber, serial, sizeof serial);
    libusb_close(handle);
    return g_strdup((char *)serial);
}

static bool open_device(Ftdi *ftdi, const LrBenchSpec *spec, struct ftdi_device_list *devices,
                        GError **error)
{
    const char *model = spec->ftdi->name;
    struct libusb_device *chosen = NULL;
    int matches = 0, forbidden = 0;
    for (; devices; devices = devices->next) {
        g_autofree char *serial = serial_of(devices->dev);
        forbidden += !serial;
        if (serial && (!spec->serial || strcmp(serial, spec->serial) == 0)) {
            chosen = devices->dev;
            matches++;
            ftdi->master.name = lr_label("%s%s%s", model, *serial ? " " : "", serial);
        }
    }
    if (matches == 0 && forbidden)
        return lr_bench_fail(
            error, "an %s is plugged in, but you have no permission to open it; " PERMISSION_HINT,
            model);
    if (matches == 0)
        return lr_bench_fail(error, "no %s%s%s is plugged in; check its cable and the bench file",
                             model, spec->serial ? " with serial number " : "",
                             spec->serial ? spec->serial : "");
    if (matches > 1)
        return lr_bench_fail(error,
                             "%d %ss are plugged in; name one with \"serial =\" in the bench file. "
                             "`ledrig doctor` lists them",
                             matches, model);
    int status = ftdi_usb_open_dev(ftdi->context, chosen);
    if (status == CLAIM_FAILED)
        return lr_bench_fail(
            error, "the %s is busy: another program has claimed it. Close that program and rerun",
            ftdi->master.name.text);
    if (status != 0)
        return lr_bench_fail(error, "cannot open the %s (%s); %s", ftdi->master.name.text,
                             ftdi_get_error_string(ftdi->context),
                             status == OPEN_FAILED ? PERMISSION_HINT : "plug it in again");
    return true;
}

static bool enter_mpsse(Ftdi *ftdi, GError **error)
{
    struct ftdi_context *context = ftdi->context;
    context->usb_write_timeout = GRACE_MS;
    if (ftdi_set_latency_timer(context, 2) == 0 &&
        ftdi_write_data_set_chunksize(context, WRITE_CHUNK_BYTES) == 0 &&
        ftdi_set_bitmode(context, 0, BITMODE_RESET) == 0 &&
        ftdi_set_bitmode(context, 0, BITMODE_MPSSE) == 0 && ftdi_tcioflush(context) == 0)
        return true;
    return fail_gone(ftdi, "would not enter MPSSE mode", error);
}

LrMaster *lr_ftdi_open(const LrBenchSpec *spec, GError **error)
{
    struct ftdi_context *context = ftdi_new();
    if (!context) {
        lr_error_set(error, LR_ERROR_BENCH,
                     "no %s can be found, as this machine has no USB. To try ledrig without "
                     "hardware use --bench virtual",
                     spec->ftdi->name);
        return NULL;
    }
    Ftdi *ftdi = g_new0(Ftdi, 1);
    *ftdi =
        (Ftdi){{write_bytes, read_bytes, close_ftdi, lr_label("%s", spec->ftdi->name)}, context};
    context->module_detach_mode = AUTO_DETACH_REATACH_SIO_MODULE; /* give the serial port back */
    ftdi_set_interface(context, spec->interface ? INTERFACE_B : INTERFACE_A);
    struct ftdi_device_list *devices = NULL;
    ftdi_usb_find_all(context, &devices, LR_FTDI_VENDOR, spec->ftdi->product);
    bool open = open_device(ftdi, spec, devices, error) && enter_mpsse(ftdi, error);
    ftdi_list_free(&devices);
    if (open)
        return &ftdi->master;
    close_ftdi(&ftdi->master);
    return NULL;
}

GPtrArray *lr_ftdi_list(void)
{
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    struct ftdi_context *context = ftdi_new();
    for (int i = 0; context && i < LR_FTDI_MODELS; i++) {
        struct ftdi_device_list *devices = NULL;
        ftdi_usb_find_all(context, &devices, LR_FTDI_VENDOR, lr_ftdi_models[i].product);
        for (const struct ftdi_device_list *device = devices; device; device = device->next) {
            g_autofree char *serial = serial_of(device->dev);
            g_ptr_array_add(
                lines, serial ? g_strdup_printf("%s, serial number %s", lr_ftdi_models[i].name,
                                                *serial ? serial : "(none)")
                              : g_strdup_printf(
                                    "%s, which you have no permission to open; " PERMISSION_HINT,
                                    lr_ftdi_models[i].name));
        }
        ftdi_list_free(&devices);
    }
    if (context)
        ftdi_free(context);
    return lines;
}
