/* Runs every test, or the one named by CK_RUN_CASE. `--list` prints their names. */
#include <stdio.h>

#include "base/memory.h"
#include "tests/unit/unit.h"

static const TTest **tests;
static size_t test_count;

void unit_register(const TTest *test)
{
    tests = memory_grow(tests, test_count, sizeof(const TTest *));
    tests[test_count++] = test;
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "--list") == 0) {
        for (size_t i = 0; i < test_count; i++)
            puts(tests[i]->name);
        return 0;
    }
    Suite *suite = suite_create(argv[0]);
    for (size_t i = 0; i < test_count; i++) {
        TCase *group = tcase_create(tests[i]->name);
        tcase_set_timeout(group, 120);
        tcase_add_test(group, tests[i]);
        suite_add_tcase(suite, group);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    int failed = srunner_ntests_failed(runner) > 0 || srunner_ntests_run(runner) == 0;
    srunner_free(runner);
    return failed;
}
