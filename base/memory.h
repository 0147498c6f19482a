/* Allocation that ends the process when memory runs out. Callers bound their sizes first. */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed. Release all of these with free(). */
void *memory_array(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
void *memory_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *block, size_t size) __attribute__((malloc, returns_nonnull));
char *memory_copy_text(const char *text) __attribute__((malloc, returns_nonnull));

/* Returns `array` with room for item number `count`. It must only ever have grown this way. */
void *memory_grow(void *array, size_t count, size_t size) __attribute__((returns_nonnull));
