#include "base/text.h"
#include "tests/unit/unit.h"

TEST(formatted_text_cannot_break_a_line_or_a_character)
{
    char text[12];
    text_format(text, sizeof text, "%s", "a\nb\x1B\xC2\x85\xFF");
    ck_assert_str_eq(text, "a?b????");
    text_format(text, sizeof text, "%s", "0123456789é");
    ck_assert_str_eq(text, "0123456789?");
}

TEST(printable_text_is_strict_utf8)
{
    ck_assert(text_is_printable(span_of("Göteborg 风机 \xF0\x9F\x8C\x80")));
    ck_assert(!text_is_printable(span_of("\xC0\xAF")));
    ck_assert(!text_is_printable(span_of("\xED\xA0\x80")));
    ck_assert(!text_is_printable(span_of("\xF4\x90\x80\x80")));
    ck_assert(!text_is_printable(span_of("a\x7F")));
}

TEST(a_list_stops_at_its_size)
{
    char list[10] = "";
    for (int i = 0; i < 9; i++)
        text_list_add(list, sizeof list, "%d%d", i, i);
    ck_assert_str_eq(list, "00, 11, 2");
}
