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
    struct tally tally;
    bool is_out_of_order;
    struct buffer verdicts;
};

/* Reads a whole open body, unless it and its verdicts could take over `most_bytes`. */
bool parcel_pack(struct parcel *parcel, const struct body *body, size_t most_bytes,
                 struct error *error);

/* About the most memory that it will take. */
size_t parcel_bytes(const struct parcel *parcel);

/* Refills the batch with up to `most` more readings. It is empty at the end. */
void parcel_take(struct parcel *parcel, struct readings *readings, size_t most);

/* Gives the verdict on the next reading. Returns it as JSON, valid until the next call. */
struct span parcel_answer(struct parcel *parcel, const struct readings *readings, size_t row,
                          const struct verdict *verdict);

/* Hands over the verdicts, in the body's own form and order. */
struct buffer parcel_reply(struct parcel *parcel);

void parcel_clear(struct parcel *parcel);
