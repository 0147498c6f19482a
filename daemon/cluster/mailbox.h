/* Has the loop's thread run a function for another thread. It does not keep the loop alive. */
#pragma once

#include <stdbool.h>
#include <uv.h>

struct mailbox *mailbox_open(uv_loop_t *loop);

/* Any thread but the loop's. False, and it is never run, if the mailbox is closed. */
bool mailbox_post(struct mailbox *mailbox, void (*run)(void *context), void *context);

/* The same, and waits until it has run. */
bool mailbox_run(struct mailbox *mailbox, void (*run)(void *context), void *context);

/* After the loop has ended. It runs what is left. */
void mailbox_close(struct mailbox *mailbox);
void mailbox_destroy(struct mailbox *mailbox);
