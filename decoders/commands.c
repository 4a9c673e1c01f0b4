#include "decoders/commands.h"

LrKeySet lr_keys_decode(const LrChip *chip, const uint8_t *bytes, int count)
{
    LrKeySet keys = 0;
    for (int row = 0; row < chip->key_rows && row / 2 < count; row++)
        for (int column = 0; column < chip->key_columns; column++)
            keys |= (LrKeySet)(bytes[row / 2] >> chip->key_bits[row % 2][column] & 1)
                    << (row * LR_MAX_KEY_COLUMNS + column);
    return keys;
}

uint8_t lr_key_byte_mask(const LrChip *chip)
{
    unsigned mask = 0;
    for (int column = 0; column < chip->key_columns; column++)
        mask |= 1U << chip->key_bits[0][column] | 1U << chip->key_bits[1][column];
    return (uint8_t)mask;
}

void lr_append_hex(GString *text, const uint8_t *bytes, int count)
{
    static const char digits[] = "0123456789ABCDEF";
    for (int i = 0; i < count; i++)
        g_string_append_len(text,
                            (char[]){' ', digits[bytes[i] >> 4], digits[bytes[i] & 15]} + (i == 0),
                            3 - (i == 0));
}

static void describe_mode(const LrChip *chip, uint8_t command, GString *text)
{
    const LrMode *mode = lr_chip_mode(chip, command & 3);
    if (mode)
        g_string_append_printf(text, "mode: %d grids, %d segments", mode->grids,
                               lr_count_bits(mode->segments));
    else
        g_string_append_printf(text, "undefined mode command");
}

static void describe_data_setting(const LrChip *chip, const LrFrame *frame, GString *text)
{
    uint8_t command = frame->din[0];
    if (command & LR_TEST_MODE)
        g_string_append(text, "test mode, ");
    if (command & 1) {
        g_string_append(text, "undefined data setting");
    } else if (!frame->reads_keys) {
        g_string_append_printf(text, "write mode, %s",
                               command & LR_FIXED_ADDRESS ? "fixed address" : "auto-increment");
    } else if (!frame->has_dout || frame->bytes < 2) {
        g_string_append(text, frame->bytes < 2 ? "read keys: no data clocked"
                                               : "read keys (DOUT not captured)");
    } else {
        g_autofree char *keys =
            lr_key_set_name(lr_keys_decode(chip, frame->dout + 1, frame->bytes - 1));
        g_string_append_printf(text, "read keys: %s", keys);
    }
}

static void describe_command(const LrChip *chip, const LrFrame *frame, GString *text)
{
    uint8_t command = frame->din[0];
    int64_t data = frame->reads_keys ? 0 : frame->clocks / 8 - 1;
    switch (lr_command_kind(command)) {
    case LR_MODE_COMMAND:
        describe_mode(chip, command, text);
        break;
    case LR_DATA_COMMAND:
        describe_data_setting(chip, frame, text);
        break;
    case LR_DISPLAY_COMMAND:
        g_string_append_printf(text, "display %s, %.0f/16", command & LR_DISPLAY_ON ? "on" : "off",
                               16 * chip->duty[command & 7]);
        break;
    default:
        if (data > 0)
            g_string_append_printf(text, "write %" G_GINT64_FORMAT " byte%s at ", data,
                                   data > 1 ? "s" : "");
        g_string_append_printf(text, "%saddress %02XH",
                               (command & 15) < chip->ram_bytes ? "" : "invalid ", command & 15);
        return;
    }
    if (data > 0)
        g_string_append_printf(text, "; then %" G_GINT64_FORMAT " unexpected byte%s", data,
                               data > 1 ? "s" : "");
}

void lr_frame_describe(const LrChip *chip, const LrFrame *frame, GString *text)
{
    int stray = (int)(frame->clocks % 8);
    if (frame->cut_at_start) {
        g_string_append(text, "cut by the start of the capture; not interpreted");
        return;
    }
    if (frame->bytes > 0)
        describe_command(chip, frame, text);
    else
        g_string_append(text, frame->clocks ? "no whole byte" : "no clock");
    if (frame->cut_at_end)
        g_string_append(text, "; cut by the end of the capture");
    else if (stray)
        g_string_append_printf(text, "; %d stray bit%s", stray, stray > 1 ? "s" : "");
}
