#include "daemon/store/rows.h"

#include "base/word.h"

enum {
    DELETION = 128,
    MOST_NUMBER_BYTES = 10,
};

const char *const table_names[TABLE_COUNT] = {
    "readings", "assets",  "days",  "alarms", "entries",  "notices",
    "messages", "changes", "facts", "fresh",  "segments",
};

void row_start(struct row_change *change, enum table_number table, bool is_deletion)
{
    change->table = table;
    change->is_deletion = is_deletion;
    change->row.columns = change->row.count = 0;
}

void row_add_value(struct row_change *change, int column, sqlite3_value *value)
{
    struct sql_value taken = {sqlite3_value_type(value)};
    if (taken.type == SQLITE_INTEGER) {
        taken.whole = sqlite3_value_int64(value);
    } else if (taken.type == SQLITE_FLOAT) {
        taken.real = sqlite3_value_double(value);
    } else if (taken.type == SQLITE_TEXT) {
        taken.text = (const char *)sqlite3_value_text(value);
    } else if (taken.type == SQLITE_BLOB) {
        const char *data = sqlite3_value_blob(value);
        taken.blob = (struct span){data ? data : "", (size_t)sqlite3_value_bytes(value)};
    }
    sparse_row_add(&change->row, column, taken);
}

void row_of_statement(struct row_change *change, enum table_number table, sqlite3_stmt *row)
{
    row_start(change, table, false);
    for (int column = 0, count = sqlite3_column_count(row); column < count; column++)
        row_add_value(change, column, sqlite3_column_value(row, column));
}

static char *put_number(char *at, uint64_t number)
{
    for (; number >= 128; number >>= 7)
        *at++ = (char)(number | 128);
    *at++ = (char)number;
    return at;
}

static bool take_number(struct span *bytes, uint64_t *number)
{
    *number = 0;
    for (size_t i = 0; i < MIN(bytes->length, MOST_NUMBER_BYTES); i++) {
        *number |= (uint64_t)(bytes->data[i] & 127) << (7 * i);
        if (!(bytes->data[i] & 128))
            return span_take(bytes, i + 1, &(struct span){0});
    }
    return false;
}

/* Text keeps its terminator, so that it can be bound where it lies. */
static void write_value(struct buffer *out, const struct sql_value *value)
{
    struct span bytes = value->type == SQLITE_TEXT
                            ? (struct span){value->text, strlen(value->text) + 1}
                        : value->type == SQLITE_BLOB ? value->blob
                                                     : (struct span){"", 0};
    char *at = buffer_reserve(out, 1 + MOST_NUMBER_BYTES + bytes.length);
    *at++ = (char)value->type;
    if (value->type == SQLITE_FLOAT) {
        word_store(at, (uint64_t)value->whole); /* the same bits */
        at += sizeof(uint64_t);
    } else if (value->type == SQLITE_INTEGER) {
        at = put_number(at, (uint64_t)value->whole);
    } else {
        at = mempcpy(put_number(at, bytes.length), bytes.data, bytes.length);
    }
    out->length = (size_t)(at - out->data);
}

static bool read_value(struct span *bytes, struct sql_value *value)
{
    uint64_t type, number;
    if (!take_number(bytes, &type) ||
        !(type == SQLITE_FLOAT ? word_take(bytes, &number) : take_number(bytes, &number)))
        return false;
    *value = (struct sql_value){(int)type, .whole = (int64_t)number};
    if (type == SQLITE_FLOAT || type == SQLITE_INTEGER)
        return true;
    struct span taken;
    if (!span_take(bytes, number, &taken))
        return false;
    if (type == SQLITE_TEXT)
        value->text = taken.data;
    else
        value->blob = taken;
    return type == SQLITE_BLOB || (type == SQLITE_TEXT && number && !taken.data[number - 1]);
}

void row_write(struct buffer *out, const struct row_change *change)
{
    char *at = buffer_reserve(out, 1 + MOST_NUMBER_BYTES);
    *at = (char)(change->table + (change->is_deletion ? DELETION : 0));
    out->length = (size_t)(put_number(at + 1, change->row.columns) - out->data);
    for (size_t i = 0; i < change->row.count; i++)
        write_value(out, &change->row.values[i]);
}

static void refuse(struct store *store)
{
    store_fail(store, &(struct error){ERROR_CLUSTER,
                                      "rows in NATS are damaged, or are from a newer Solvane"});
}

bool row_read(struct store *store, struct span *bytes, struct row_change *change)
{
    struct span head;
    if (store->has_failed || !span_take(bytes, 1, &head))
        return false;
    row_start(change, *head.data & ~DELETION & UINT8_MAX, *head.data & DELETION);
    struct sparse_row *row = &change->row;
    bool is_sound = change->table < TABLE_COUNT && take_number(bytes, &row->columns) &&
                    row->columns && !(row->columns >> INSERT_COLUMNS) &&
                    (change->table != TABLE_READINGS || (row->columns & 3) == 3);
    for (uint64_t left = row->columns; is_sound && left; left &= left - 1)
        is_sound = read_value(bytes, &row->values[row->count++]);
    if (!is_sound)
        refuse(store);
    return is_sound;
}

static char *insertion_text(struct store *store, const char *table, bool yields)
{
    sqlite3_stmt *columns = SQL(store, "SELECT 1 FROM pragma_table_info(?)", sql_text(table));
    GString *text = g_string_new("");
    g_string_printf(text, "INSERT OR %s INTO %s VALUES (", yields ? "IGNORE" : "REPLACE", table);
    for (const char *mark = "?"; sql_next(store, columns); mark = ", ?")
        g_string_append(text, mark);
    return g_string_free(g_string_append_c(text, ')'), false);
}

static sqlite3_stmt *find_statement(struct store *store, const struct row_change *change,
                                    bool yields)
{
    /* Statements are kept by an address, which here stands for the table and the way. */
    static const char keys[TABLE_COUNT][3];
    const char *key = &keys[change->table][change->is_deletion ? 2 : yields];
    sqlite3_stmt *statement = g_hash_table_lookup(store->statements, key);
    if (statement)
        return statement;
    const char *table = table_names[change->table];
    char *text = change->is_deletion ? g_strdup_printf("DELETE FROM %s WHERE rowid = ?", table)
                                     : insertion_text(store, table, yields);
    statement = sql_prepare(store, text);
    g_free(text);
    if (statement)
        g_hash_table_insert(store->statements, (void *)key, statement);
    return statement;
}

void row_apply(struct store *store, const struct row_change *change, bool yields)
{
    inserts_flush(store);
    sqlite3_stmt *statement = find_statement(store, change, yields);
    if (!statement)
        return;
    if (change->row.columns >> sqlite3_bind_parameter_count(statement))
        refuse(store);
    const struct sql_value *value = change->row.values;
    for (uint64_t left = change->row.columns; left; left &= left - 1)
        sql_bind_one(statement, __builtin_ctzll(left) + 1, value++);
    sql_next(store, statement);
    sqlite3_clear_bindings(statement);
}

void rows_apply(struct store *store, struct span bytes)
{
    for (struct row_change change; row_read(store, &bytes, &change);)
        row_apply(store, &change, false);
}
