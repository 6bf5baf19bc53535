#include "base/map.h"
#include "report/diagnostics.h"
#include "support/check.h"

#include <string.h>

#define SOURCE(literal) source_new(arena, "f.kad", literal, sizeof(literal) - 1)

ARENA_TEST(every_encoding_gives_the_same_text) {
    const char *expected = "x≤𝑦";
    assert_string_equal(SOURCE("x≤𝑦")->text, expected);
    assert_string_equal(SOURCE("\xEF\xBB\xBFx≤𝑦")->text, expected);
    assert_string_equal(SOURCE("\xFF\xFEx\0\x64\x22\x35\xD8\x66\xDC")->text, expected);
    assert_string_equal(SOURCE("\xFE\xFF\0x\x22\x64\xD8\x35\xDC\x66")->text, expected);
    assert_string_equal(SOURCE("\xFF\xFE\x35\xD8x\0")->text, "\xEF\xBF\xBDx");
    assert_null(SOURCE("\xFF\xFE")->refusal);
}

ARENA_TEST(what_is_not_text_is_refused) {
    assert_non_null(strstr(SOURCE("v\0a\0r\0 \0x\0")->refusal, "without a byte order mark"));
    assert_non_null(strstr(SOURCE("\xFF\xFEx\0y")->refusal, "middle of a character"));
    const Source *binary = SOURCE("var x\0 : bool");
    assert_non_null(strstr(binary->refusal, "NUL"));
    assert_int_equal(binary->refusal_offset, 5);
    const char *huge = arena_alloc(arena, SOURCE_MAX_BYTES + 1, 1);
    assert_non_null(strstr(source_new(arena, "f", huge, SOURCE_MAX_BYTES + 1)->refusal, "64 MiB"));
}

ARENA_TEST(positions_agree_with_counting) {
    static const char *const characters[] = {"a", "é", "≤", "𝑦", "\xB0", "\xE9", "\t"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    Text text = {.arena = arena};
    VEC(uint32_t) offsets = {0};
    VEC(Position) positions = {0};
    Position next = {1, 1};
    for (uint64_t seed = 1; offsets.count < 20000;) {
        vec_push(arena, &offsets, (uint32_t)text.length);
        vec_push(arena, &positions, next);
        uint64_t pick = random_next(&seed);
        bool ends = pick % 300 == 0 && next.column > 1;
        size_t character = pick % COUNT_OF(characters);
        if (character == 4 && text.length && text.bytes[text.length - 1] == '\xB0')
            character = 0; /* or three stray bytes would make a character */
        text_add(&text, ends ? line_ends[pick / 300 % 3] : characters[character]);
        next = ends ? (Position){next.line + 1, 1} : (Position){next.line, next.column + 1};
    }
    const Source *source = source_new(arena, "f", text.bytes, text.length);
    for (size_t i = 0; i < offsets.count; i++) {
        Position position = source_position(source, offsets.items[i]);
        assert_memory_equal(&position, &positions.items[i], sizeof position);
        assert_int_equal(source_offset(source, position), offsets.items[i]);
    }
}

ARENA_TEST(a_position_that_does_not_exist_gives_the_nearest) {
    const Source *source = SOURCE("ab\r\ncd");
    assert_int_equal(source_offset(source, (Position){1, UINT32_MAX}), 2);
    assert_int_equal(source_offset(source, (Position){9, 1}), 6);
    assert_int_equal(source_offset(source, (Position){0, 0}), 0);
}

static const char *shown(Arena *arena, const char *text, const char *marked) {
    uint32_t begin = (uint32_t)(strstr(text, marked) - text);
    Diagnostic diagnostic = {source_new(arena, "f.kad", text, strlen(text)),
                             {begin, begin + (uint32_t)strlen(marked)},
                             NULL,
                             "wrong"};
    Text out = {.arena = arena};
    report_diagnostic(&out, &diagnostic, false);
    return text_string(&out);
}

ARENA_TEST(the_caret_goes_by_display_width) {
    assert_string_equal(shown(arena, "\n\t变量 := 错误;\n", "错误"), "f.kad:2:8: error: wrong\n"
                                                                     "    2 |     变量 := 错误;\n"
                                                                     "      |             ^~~~\n");
}

ARENA_TEST(control_characters_do_not_reach_the_terminal) {
    assert_string_equal(shown(arena, "\033[2J\xFF x\nrest", "x\nrest"),
                        "f.kad:1:7: error: wrong\n"
                        "    1 | <U+001B>[2J<FF> x\n"
                        "      |                 ^\n");
}

ARENA_TEST(a_long_line_is_cut_around_the_caret) {
    Text line = {.arena = arena};
    text_repeat(&line, "é", 5000);
    text_add(&line, "here");
    text_repeat(&line, "z", 5000);
    const char *out = shown(arena, text_string(&line), "here");
    assert_true(strlen(out) < 400);
    assert_non_null(strstr(out, "f.kad:1:5001: "));
    const char *excerpt = strstr(out, "| ...é"), *marks = strrchr(out, '|');
    assert_non_null(strstr(excerpt, "z...\n"));
    assert_int_equal(display_width(excerpt, (size_t)(strstr(out, "here") - excerpt)),
                     strstr(marks, "^~~~\n") - marks);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(what_is_not_text_is_refused),
        cmocka_unit_test(positions_agree_with_counting),
        cmocka_unit_test(a_position_that_does_not_exist_gives_the_nearest),
        cmocka_unit_test(the_caret_goes_by_display_width),
        cmocka_unit_test(control_characters_do_not_reach_the_terminal),
        cmocka_unit_test(a_long_line_is_cut_around_the_caret),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
