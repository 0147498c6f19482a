#include "base/memory.h"

#include <string.h>

#include "base/log.h"

static void *checked(void *block)
{
    if (!block) {
        log_line("out of memory");
        abort();
    }
    return block;
}

void *memory_array(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *memory_resize(void *block, size_t count, size_t size)
{
    return checked(reallocarray(block, count ? count : 1, size));
}

void *memory_copy(const void *block, size_t size)
{
    void *copy = memory_resize(NULL, size, 1);
    return size ? memcpy(copy, block, size) : copy;
}

char *memory_copy_text(const char *text)
{
    return checked(strdup(text));
}

void *memory_grow(void *array, size_t count, size_t size)
{
    /* The capacity is implied: the next power of two. */
    if (count & (count - 1))
        return array;
    return memory_resize(array, count ? 2 * count : 1, size);
}
