/* The report's one HTML file, with the dashboard's own style and plotting code inside it. */
#pragma once

#include <jansson.h>

#include "base/buffer.h"

/* It takes the data, which daemon/web/report.js draws. */
void report_page_write(struct buffer *out, json_t *data);
