/*
 * A part is a run of entries, each a cursor, a text and a grade. One with no text is a rival, or if
 * it has a cursor, says that the part goes on.
 */
#include "daemon/routes/pages.h"

#include "base/memory.h"
#include "daemon/cluster/wire.h"
#include "proto/json/document.h"

struct entry {
    struct span cursor, text;
    grade own;
};

static void add_entry(struct errand *errand, const char *cursor, struct span text, grade own)
{
    wire_add_text(&errand->reply, cursor);
    wire_add(&errand->reply, text);
    word_append(&errand->reply, own);
}

bool pages_answer(struct errand *errand, json_t *items, const char *next)
{
    return errand_answer(errand, json_pack("{so ss?}", "items", items, "next", next));
}

void pages_open(struct errand *errand)
{
    if (!errand->is_part)
        buffer_append_text(&errand->reply, "{\"items\":[");
}

void pages_end_item(struct errand *errand)
{
    errand->reply.data[errand->reply.length - 1] = ',';
}

void pages_add(struct errand *errand, json_t *item, const char *cursor, grade own)
{
    struct buffer text = {0};
    document_write(errand->is_part ? &text : &errand->reply, item, DOCUMENT_FOR_PEOPLE);
    if (errand->is_part)
        add_entry(errand, cursor, buffer_span(&text), own);
    else
        pages_end_item(errand);
    buffer_free(&text);
}

void pages_add_rival(struct errand *errand, grade rival)
{
    add_entry(errand, "", span_of(""), rival);
}

void pages_close(struct errand *errand, const char *next)
{
    struct buffer *out = &errand->reply;
    if (errand->is_part) {
        if (next)
            add_entry(errand, next, span_of(""), 0);
        return;
    }
    out->length -= out->data[out->length - 1] == ',';
    buffer_append_text(out, next ? "],\"next\":\"" : "],\"next\":");
    buffer_append_text(out, next ? next : "null");
    buffer_append_text(out, next ? "\"}\n" : "}\n");
}

static int best_first(const void *left, const void *right)
{
    grade a = *(const grade *)left, b = *(const grade *)right;
    return (a < b) - (a > b);
}

void pages_sort_grades(grade *grades, size_t count)
{
    if (count)
        qsort(grades, count, sizeof *grades, best_first);
}

json_t *pages_rank(const grade *sorted, size_t count, grade own)
{
    size_t better = 0;
    while (better < count) {
        size_t middle = (better + count) / 2;
        if (sorted[middle] > own)
            better = middle + 1;
        else
            count = middle;
    }
    return own ? json_integer((json_int_t)better + 1) : json_null();
}

char *pages_write_name(char *at, const char *name)
{
    for (*at = '\0'; *name; name++)
        at += g_snprintf(at, 3, "%02x", (unsigned char)*name);
    return at;
}

bool pages_read_name(struct span text, char name[MAX_ASSET_BYTES + 1])
{
    if (text.length % 2 || text.length / 2 > MAX_ASSET_BYTES)
        return false;
    for (size_t i = 0; i < text.length; i += 2) {
        int high = g_ascii_xdigit_value(text.data[i]), low = g_ascii_xdigit_value(text.data[i + 1]);
        if (high < 0 || low < 0)
            return false;
        name[i / 2] = (char)(16 * high + low);
    }
    name[text.length / 2] = '\0';
    return !asset_name_fault((struct span){name, text.length / 2});
}

struct merger {
    size_t count, rival_count;
    struct entry *entries;
    grade *rivals;
    bool goes_on;
};

static void read_part(struct merger *merger, struct span rest)
{
    while (rest.length) {
        struct entry entry;
        entry.cursor = wire_bytes(&rest);
        entry.text = wire_bytes(&rest);
        entry.own = wire_word(&rest);
        if (entry.text.length >= sizeof "{}") {
            merger->entries = memory_grow(merger->entries, merger->count, sizeof entry);
            merger->entries[merger->count++] = entry;
        } else if (entry.cursor.length) {
            merger->goes_on = true;
        } else {
            merger->rivals = memory_grow(merger->rivals, merger->rival_count, sizeof(grade));
            merger->rivals[merger->rival_count++] = entry.own;
        }
    }
}

static int by_cursor(const void *left, const void *right)
{
    struct span a = ((const struct entry *)left)->cursor, b = ((const struct entry *)right)->cursor;
    int order = memcmp(a.data, b.data, MIN(a.length, b.length));
    return order ? order : (a.length > b.length) - (a.length < b.length);
}

static void write_entry(struct buffer *out, const struct merger *merger, const struct entry *entry,
                        bool is_ranked)
{
    buffer_append(out, entry->text.data, entry->text.length);
    if (!is_ranked)
        return;
    out->length -= sizeof "}\n" - 1;
    size_t joint = out->length;
    document_write(
        out, json_pack("{so}", "rank", pages_rank(merger->rivals, merger->rival_count, entry->own)),
        JSON_COMPACT);
    out->data[joint] = ',';
}

void pages_merge(struct errand *errand, const struct span *parts, size_t count,
                 const struct page *page, bool is_ranked)
{
    struct merger merger = {0};
    for (size_t i = 0; i < count; i++)
        read_part(&merger, parts[i]);
    pages_sort_grades(merger.rivals, merger.rival_count);
    if (merger.count)
        qsort(merger.entries, merger.count, sizeof *merger.entries, by_cursor);
    if (page) {
        char next[CURSOR_SIZE] = "";
        pages_open(errand);
        for (size_t i = 0; i < MIN(merger.count, page->limit); i++) {
            const struct entry *entry =
                &merger.entries[page->newest_first ? merger.count - 1 - i : i];
            write_entry(&errand->reply, &merger, entry, is_ranked);
            pages_end_item(errand);
            text_format(next, sizeof next, "%.*s", (int)entry->cursor.length, entry->cursor.data);
        }
        pages_close(errand, merger.goes_on || merger.count > page->limit ? next : NULL);
    } else if (merger.count) {
        write_entry(&errand->reply, &merger, merger.entries, is_ranked);
    }
    free(merger.entries);
    free(merger.rivals);
}
