#include "daemon/store/inserts.h"

enum {
    ROWS_TOGETHER = 16,
    MOST_SHAPES = 64, /* a feed has a handful */
};

/* The statements for one row of a shape, and for a full group. Each is made when it is needed. */
struct shape {
    uint64_t columns;
    sqlite3_stmt *alone, *together;
};

struct inserts {
    GHashTable *shapes; /* by their columns */
    uint64_t columns;   /* of the rows that wait */
    size_t rows, width;
    struct sql_value values[ROWS_TOGETHER * INSERT_COLUMNS];
};

static void destroy_shape(void *context)
{
    struct shape *shape = context;
    sqlite3_finalize(shape->alone);
    sqlite3_finalize(shape->together);
    free(shape);
}

struct inserts *inserts_create(void)
{
    struct inserts *inserts = memory_array(1, sizeof *inserts);
    inserts->shapes = g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, destroy_shape);
    return inserts;
}

void inserts_destroy(struct inserts *inserts)
{
    g_hash_table_destroy(inserts->shapes);
    free(inserts);
}

static struct shape *find_shape(struct inserts *inserts)
{
    struct shape *shape = g_hash_table_lookup(inserts->shapes, &inserts->columns);
    if (shape)
        return shape;
    if (g_hash_table_size(inserts->shapes) == MOST_SHAPES)
        g_hash_table_remove_all(inserts->shapes);
    shape = memory_copy(&(struct shape){inserts->columns}, sizeof *shape);
    g_hash_table_insert(inserts->shapes, &shape->columns, shape);
    return shape;
}

/* "OR FAIL" needs no journal for the statement, and a failure undoes the transaction anyway. */
static sqlite3_stmt *prepare(struct store *store, uint64_t columns, size_t rows)
{
    GString *text = g_string_new("INSERT OR FAIL INTO readings VALUES ");
    for (size_t row = 0; row < rows; row++) {
        g_string_append(text, row ? ", (?" : "(?");
        for (int column = 1; column < INSERT_COLUMNS; column++)
            g_string_append(text, columns >> column & 1 ? ", ?" : ", NULL");
        g_string_append(text, ")");
    }
    sqlite3_stmt *statement = sql_prepare(store, text->str);
    g_string_free(text, true);
    return statement;
}

void inserts_flush(struct store *store)
{
    struct inserts *inserts = store->inserts;
    if (!inserts->rows)
        return;
    struct shape *shape = find_shape(inserts);
    size_t step = inserts->rows == ROWS_TOGETHER ? ROWS_TOGETHER : 1;
    sqlite3_stmt **statement = step == 1 ? &shape->alone : &shape->together;
    if (!*statement)
        *statement = prepare(store, shape->columns, step);
    for (size_t row = 0; *statement && row < inserts->rows; row += step) {
        sql_bind(*statement, inserts->values + row * inserts->width, step * inserts->width);
        sql_next(store, *statement);
    }
    inserts->rows = 0;
}

void inserts_add(struct store *store, const struct sparse_row *row)
{
    struct inserts *inserts = store->inserts;
    if (row->columns != inserts->columns || inserts->rows == ROWS_TOGETHER)
        inserts_flush(store);
    inserts->columns = row->columns;
    inserts->width = row->count;
    memcpy(inserts->values + inserts->rows++ * row->count, row->values,
           row->count * sizeof *row->values);
}
