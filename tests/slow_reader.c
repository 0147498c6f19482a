/*
 * Preloaded by a test. It holds libnats's reader back after it has looked up a message's
 * subscription and before it locks it, as a busy machine now and then does.
 */
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#include "daemon/cluster/libnats.h"

enum {
    STALL_MICROSECONDS = 2000
};

/* Not in its headers. The reader calls it in that gap. */
int natsMsg_create(void **made, const char *subject, int subject_bytes, const char *reply,
                   int reply_bytes, const char *data, int data_bytes, int header_bytes);

int natsMsg_create(void **made, const char *subject, int subject_bytes, const char *reply,
                   int reply_bytes, const char *data, int data_bytes, int header_bytes)
{
    static atomic_bool has_spoken;
    __typeof__(natsMsg_create) *real = dlsym(dlopen(LIBNATS_FILE, RTLD_NOW), "natsMsg_create");
    if (!atomic_exchange(&has_spoken, true))
        (void)fputs("the reader is slowed\n", stderr);
    usleep(STALL_MICROSECONDS);
    return real(made, subject, subject_bytes, reply, reply_bytes, data, data_bytes, header_bytes);
}
