/* A request's readings, parsed and put in time order, and then their verdicts. */
#pragma once

#include "proto/scoring.h"

struct parcel {
    enum body_form form;
    bool power_in_percent;
    size_t count;
    struct parcel_row *rows;
    struct buffer packed;
    size_t taken, answered; /* of the rows, in time order */
    size_t rejected;
    struct tally tally; /* of those judged here */
    bool is_out_of_order;
    struct buffer verdicts;
};

/* Reads a whole open body, unless it and its verdicts could take over `most_bytes`. */
bool parcel_pack(struct parcel *parcel, const struct body *body, size_t most_bytes,
                 struct error *error);

/* The same in steps, for several bodies. Set the form first. One that fails adds nothing. */
bool parcel_add(struct parcel *parcel, const struct body *body, size_t most_bytes,
                struct error *error);
void parcel_seal(struct parcel *parcel);

/* About the most memory that it will take. */
size_t parcel_bytes(const struct parcel *parcel);

/* Refills the batch with up to `most` more readings. It is empty at the end. */
void parcel_take(struct parcel *parcel, struct readings *readings, size_t most);

/* Gives the verdict on the next reading. Returns it as JSON, valid until the next call. */
struct span parcel_answer(struct parcel *parcel, const struct readings *readings, size_t row,
                          const struct verdict *verdict);

/* For readings that another node judges. A row is a place in time order. */

/* Until it has its verdict. */
struct span parcel_packed_row(const struct parcel *parcel, size_t row, struct span *asset);

/* Fills an empty parcel with such rows. False if they are damaged. */
bool parcel_adopt(struct parcel *parcel, struct span packed);

struct parcel_verdict {
    struct span text;
    size_t number; /* of the reading, as sent */
    bool is_rejected;
};

struct parcel_verdict parcel_verdict(const struct parcel *parcel, size_t row);
void parcel_put_verdict(struct parcel *parcel, size_t row, struct span text, bool is_rejected);

/* Hands over the verdicts, in the body's own form and order. */
struct buffer parcel_reply(struct parcel *parcel);

void parcel_clear(struct parcel *parcel);
