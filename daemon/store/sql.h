/* Running statements, for the files of this folder. */
#pragma once

#include <glib.h>
#include <sqlite3.h>

#include "base/memory.h"
#include "daemon/store/store.h"

struct store {
    sqlite3 *database;
    int lock;               /* a descriptor, or -1 for a reader */
    GHashTable *statements; /* by the address of their text */
    struct inserts *inserts;
    struct replica *replica; /* NULL unless it is a copy of a partition */
    bool has_failed;
    struct error error;
};

/* A parameter. NaN, and text that is NULL or empty, are bound as NULL. */
struct sql_value {
    int type;
    union {
        int64_t whole;
        double real;
        const char *text;
        struct span blob;
    };
};

static inline struct sql_value sql_whole(int64_t whole)
{
    return (struct sql_value){SQLITE_INTEGER, .whole = whole};
}

static inline struct sql_value sql_real(double real)
{
    return (struct sql_value){isnan(real) ? SQLITE_NULL : SQLITE_FLOAT, .real = real};
}

static inline struct sql_value sql_time(double time)
{
    const double beyond_any = 1e15;
    if (isnan(time))
        return sql_real(NAN);
    return sql_whole(llround(CLAMP(time * 1000, -beyond_any, beyond_any)));
}

static inline struct sql_value sql_text(const char *text)
{
    return (struct sql_value){text && *text ? SQLITE_TEXT : SQLITE_NULL, .text = text};
}

static inline struct sql_value sql_blob(struct span blob)
{
    return (struct sql_value){SQLITE_BLOB, .blob = blob};
}

/*
 * Readies a statement, whose text must be a constant, or returns NULL. Text and blobs are borrowed
 * until it is done with: by running out of rows, or by sql_stop().
 */
sqlite3_stmt *sql_start(struct store *store, const char *text, const struct sql_value *values,
                        size_t count);

/* The parts of that, for a statement that the caller keeps and finalizes. */
sqlite3_stmt *sql_prepare(struct store *store, const char *text);
void sql_bind(sqlite3_stmt *statement, const struct sql_value *values, size_t count);
void sql_bind_one(sqlite3_stmt *statement, int place, const struct sql_value *value);

#define SQL(store, text, ...)                                                                      \
    sql_start(store, text, (struct sql_value[]){__VA_ARGS__},                                      \
              sizeof((struct sql_value[]){__VA_ARGS__}) / sizeof(struct sql_value))

/* Whether there is another row. Both take NULL. */
bool sql_next(struct store *store, sqlite3_stmt *statement);
void sql_stop(sqlite3_stmt *statement);

#define SQL_RUN(store, text, ...) sql_next(store, SQL(store, text, __VA_ARGS__))

/* Runs statements that have no parameters and are not worth keeping. */
void sql_script(struct store *store, const char *text);

/* The one number that such a statement gives, or 0. */
int64_t sql_number(struct store *store, const char *text);

enum {
    SQL_ABSENT = -1 /* a column that was not selected, which reads as NULL */
};

/* NULL is NaN, or empty text. */
double sql_get_real(sqlite3_stmt *row, int column);
double sql_get_time(sqlite3_stmt *row, int column);
struct span sql_get_span(sqlite3_stmt *row, int column);
void sql_get_text(sqlite3_stmt *row, int column, char *out, size_t size);

/* The place of the text among the names, or 0. */
unsigned sql_get_name(sqlite3_stmt *row, int column, const struct span *names, unsigned count);

/* The name of a field, or 0. */
enum field sql_get_field(sqlite3_stmt *row, int column);

/* Brings the tables up to this program's version. In schema.c. */
bool schema_migrate(struct store *store, struct error *error);

/* These are in replica.c and segments.c. The first hands the transaction's changes to the log. */
void replica_seal(struct store *store);
void replica_destroy(struct replica *replica);

/* Before readings of the span are read, of any store. Returns whether some were lacking. */
bool replica_need(struct store *store, struct interval span);
