/*
 * A JSON array of objects, or objects one after another, rewritten as CSV so that the table reader
 * can take it. The first line holds the keys, and counts as line 0; each object then stands on the
 * line where it began, or the next free one. An extra first cell is JSON_ROW_SOUND, or else says
 * why the object could not be read.
 */
#pragma once

#include "proto/text/encoding.h"

#define JSON_ROW_SOUND "+"

/* Opens the cell of a value that is neither text nor a number. Its type follows: "an array". */
#define JSON_CELL_UNFIT "\x1E"

struct json_rows;

/* Whether a text that starts so is such JSON. */
bool json_rows_suit(struct span start);

/* Reads the text once for its keys. It borrows the decoder, which must be at the start. */
struct json_rows *json_rows_open(struct decoder *text, struct error *error);

/* Call it whenever the decoder is back at the start, before reading. */
void json_rows_restart(struct json_rows *rows);

/* Appends some more lines, or none at the end. */
bool json_rows_read(struct json_rows *rows, struct buffer *out, struct error *error);

void json_rows_close(struct json_rows *rows);
