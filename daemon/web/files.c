#include "daemon/web/files.h"

#include <string.h>

const struct embedded_file *web_file_find(const char *name)
{
    for (const struct embedded_file *file = web_files; file->name; file++)
        if (strcmp(file->name, name) == 0)
            return file;
    return NULL;
}
