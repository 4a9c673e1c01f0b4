#include "tests/support/fixture.h"

TEST(quantities_read_as_people_type_them)
{
    static const struct {
        const char *text, *unit;
        double value;
    } cases[] = {
        {"400ns", "s", 400e-9},
        {"0.4 us", "s", 400e-9},
        {"0.4\u00b5s", "s", 400e-9},
        {"0.4 \u03bcs", "s", 400e-9},
        {"400nS", "s", 400e-9},
        {"4E-7", "s", 400e-9},
        {"2MS", "s", 2e-3},
        {"500kHz", "Hz", 5e5},
        {"500KHZ", "Hz", 5e5},
        {"24M", "Hz", 24e6},
        {"24mhz", "Hz", 24e6},
        {"24 MS/s", "Hz", 24e6},
        {"12.500000 MHz", "Hz", 12.5e6},
        {"4.2mA", "A", 4.2e-3},
        {"4.2 MA", "A", 4.2e-3},
        {"51k\u03a9", "ohm", 51e3},
        {" 3.3v ", "V", 3.3},
        {"5 %", "", 0.05},
        {"1/64", "", 0.015625},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double value = 0;
        assert_true(lr_quantity_parse(cases[i].text, cases[i].unit, &value, NULL));
        assert_near(value, cases[i].value, 0);
    }
}

TEST(what_is_no_quantity_is_refused)
{
    static const char *const texts[] = {"",    "ns",   "400 V", "4,2ns",  "nan",
                                        "inf", "0x10", "1e999", "400nss", "1 2"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autoptr(GError) error = NULL;
        assert_false(lr_quantity_parse(texts[i], "s", &(double){0}, &error));
        assert_contains(error->message, "a time such as 400ns");
    }
    assert_false(lr_quantity_parse("1/0", "", &(double){0}, NULL));
}

TEST(quantities_print_with_a_prefix)
{
    assert_string_equal(LR_QUANTITY(400e-9, "s"), "400 ns");
    assert_string_equal(LR_QUANTITY(999.97e-9, "s"), "1 \u00b5s");
    assert_string_equal(LR_QUANTITY(-51e3, "ohm"), "-51 k\u03a9");
    assert_string_equal(LR_QUANTITY(0.625, "%"), "62.5 %");
    assert_string_equal(LR_QUANTITY(0, "s"), "0 s");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quantities_read_as_people_type_them),
        cmocka_unit_test(what_is_no_quantity_is_refused),
        cmocka_unit_test(quantities_print_with_a_prefix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
