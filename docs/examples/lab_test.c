/* A lab's own test: our board sets its mode after writing, and uses only KS2/K1.
 * cc lab_test.c $(pkg-config --cflags --libs ledrig cmocka) && LEDRIG_BENCH=virtual ./a.out */
#include <ledrig-cmocka.h>

#include <math.h>

static void our_start_up_lights_digit_2_and_reads_our_key(void **rig)
{
    uint8_t keys[5] = {0};
    assert_true(lr_rig_send(*rig, (uint8_t[]){0x44}, 1) &&
                lr_rig_send(*rig, (uint8_t[]){0xc2, 0x06}, 2));
    assert_true(lr_rig_send(*rig, (uint8_t[]){0x03}, 1) && lr_rig_send(*rig, (uint8_t[]){0x8a}, 1));
    assert_rig_passes(lr_rig_shows(*rig, 2, 3, true));
    assert_true(lr_rig_press(*rig, 2, 1) && lr_rig_read_keys(*rig, keys, sizeof keys));
    assert_int_equal(keys[0] & 0x3f, 0x08);
}

static void setup_has_the_margin_that_our_firmware_needs(void **rig)
{
    LrRigOutcome setup = lr_rig_check(*rig, "timing.setup");
    assert_rig_passes(setup);
    assert_rig_passes(lr_rig_judge(setup.value, setup.uncertainty, NAN, 70e-9));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(our_start_up_lights_digit_2_and_reads_our_key),
        cmocka_unit_test(setup_has_the_margin_that_our_firmware_needs)};
    return cmocka_run_group_tests(tests, lr_cmocka_setup, lr_cmocka_teardown);
}
