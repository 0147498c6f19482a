/* TEST(name) { ... } defines a Check test and adds it to its program. */
#pragma once

#include <check.h>
#include <string.h>

void unit_register(const TTest *test);

#define TEST(name)                                                                                 \
    static const TTest *name;                                                                      \
    __attribute__((constructor)) static void name##_register(void)                                 \
    {                                                                                              \
        unit_register(name);                                                                       \
    }                                                                                              \
    START_TEST(name)

/* Check's own assertions write to a pipe each time they pass, which is too slow for a long loop. */
#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition))                                                                          \
            ck_abort_msg(__VA_ARGS__);                                                             \
    } while (0)

#define REQUIRE_CONTAINS(text, part)                                                               \
    ck_assert_msg(strstr(text, part), "\"%s\" does not contain \"%s\"", text, part)
