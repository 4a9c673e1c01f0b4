#include "rig/captures/timestamp.h"

#include "rig/captures/format.h"

#include <string.h>

#define DIGITS "0123456789"

static const int64_t powers[] = {1,           10,           100,          1000,      10000,
                                 100000,      1000000,      10000000,     100000000, 1000000000,
                                 10000000000, 100000000000, 1000000000000};

/* Adds digits, the first of which is worth 10^`place` seconds. */
static bool add_digits(LrTimestamp *stamp, const char *digits, size_t count, int64_t place)
{
    for (size_t i = 0; i < count; i++, place--) {
        int64_t digit = digits[i] - '0';
        if (place > 12 && digit)
            return false;
        if (place >= 0 && place <= 12)
            stamp->seconds += digit * powers[place];
        else if (place < 0 && place >= -12)
            stamp->ps += digit * powers[12 + place];
        else if (place == -13)
            stamp->ps += digit >= 5;
        stamp->quantum_ps = powers[CLAMP(12 + place, 0, 12)];
    }
    return true;
}

static bool parse_iso(const char *text, LrTimestamp *stamp)
{
    const char *point = strchr(text, '.');
    size_t digits = point ? strspn(point + 1, DIGITS) : 0;
    LrLabel whole = point ? lr_label("%.*s%s", (int)(point - text), text, point + 1 + digits)
                          : lr_label("%s", text);
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(whole.text, utc);
    if (!time)
        return false;
    stamp->seconds = g_date_time_to_unix(time);
    return !point || add_digits(stamp, point + 1, digits, -1);
}

bool lr_timestamp_parse(const char *text, int unit_exponent, LrTimestamp *stamp)
{
    *stamp = (LrTimestamp){.quantum_ps = LR_S};
    const char *whole = text + (*text == '-' || *text == '+');
    size_t whole_digits = strspn(whole, DIGITS);
    if (whole_digits == 4 && whole[4] == '-')
        return parse_iso(text, stamp);
    const char *fraction = whole + whole_digits + (whole[whole_digits] == '.');
    size_t fraction_digits = strspn(fraction, DIGITS);
    const char *rest = fraction + fraction_digits;
    int64_t exponent = 0;
    if (whole_digits + fraction_digits == 0 ||
        (*rest && (g_ascii_tolower(*rest) != 'e' ||
                   !lr_integer_parse(rest + 1, -400, 400, &exponent, NULL))))
        return false;
    exponent += unit_exponent;
    if (!add_digits(stamp, whole, whole_digits, exponent + (int64_t)whole_digits - 1) ||
        !add_digits(stamp, fraction, fraction_digits, exponent - 1))
        return false;
    if (*text == '-')
        *stamp = (LrTimestamp){-stamp->seconds, -stamp->ps, stamp->quantum_ps};
    return true;
}

bool lr_timestamp_subtract(const LrTimestamp *later, const LrTimestamp *earlier,
                           int64_t *difference_ps)
{
    int64_t seconds = later->seconds - earlier->seconds;
    if (ABS(seconds) >= LR_MAX_TIME_PS / LR_S)
        return false;
    *difference_ps = seconds * LR_S + later->ps - earlier->ps;
    return true;
}
