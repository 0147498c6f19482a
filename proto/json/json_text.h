#pragma once

#include "base/text.h"

/* Writes the inside of a string. The text is printable UTF-8, so only two characters need an
 * escape. */
static inline char *json_text_write(char *at, struct span text)
{
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '"' || text.data[i] == '\\')
            *at++ = '\\';
        *at++ = text.data[i];
    }
    return at;
}
