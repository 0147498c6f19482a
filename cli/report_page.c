#include "cli/report_page.h"

#include <glib.h>
#include <string.h>

#include "base/memory.h"
#include "daemon/web/files.h"
#include "proto/json/document.h"

/* Each may import only those before it, and no two may declare the same name. */
static const char *const MODULES[] = {
    "dom.js",         "format.js",          "looks.js",         "parts.js",
    "charts.js",      "plots_time.js",      "plots_scatter.js", "plots_bars.js",
    "alarm_table.js", "report_sections.js", "report.js"};

/* A page that is one file has no others to import, so the modules are run together as one. */
static void append_module(struct buffer *out, struct span text)
{
    for (bool is_import = false; text.length;) {
        struct span line = span_take_line(&text);
        const struct span import = SPAN("import "), export = SPAN("export ");
        is_import |= line.length > import.length && !memcmp(line.data, import.data, import.length);
        size_t skip = line.length > export.length && !memcmp(line.data, export.data, export.length)
                          ? export.length
                          : 0;
        if (!is_import) {
            buffer_append(out, line.data + skip, line.length - skip);
            buffer_append_text(out, "\n");
        }
        is_import &= !line.length || line.data[line.length - 1] != ';';
    }
}

static void append_hash(struct buffer *out, struct span text)
{
    guint8 digest[32];
    gsize length = sizeof digest;
    GChecksum *checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(checksum, (const guchar *)text.data, (gssize)text.length);
    g_checksum_get_digest(checksum, digest, &length);
    char *encoded = g_base64_encode(digest, length);
    buffer_append_text(out, " 'sha256-");
    buffer_append_text(out, encoded);
    buffer_append_text(out, "'");
    g_free(encoded);
    g_checksum_free(checksum);
}

static void append_element(struct buffer *out, const char *open, struct span text,
                           const char *close)
{
    buffer_append_text(out, open);
    buffer_append(out, text.data, text.length);
    buffer_append_text(out, close);
}

/* With no "<" in it, nobody's name can end the element. */
static void append_data(struct buffer *out, json_t *data)
{
    struct buffer text = {0};
    document_write(&text, data, JSON_COMPACT | JSON_REAL_PRECISION(14));
    buffer_append_text(out, "<script type=\"application/json\" id=\"data\">");
    for (size_t i = 0; i < text.length; i++) {
        if (text.data[i] == '<')
            buffer_append_text(out, "\\u003c");
        else
            buffer_append(out, &text.data[i], 1);
    }
    buffer_append_text(out, "</script>\n");
    buffer_free(&text);
}

void report_page_write(struct buffer *out, json_t *data)
{
    struct buffer code = {0};
    for (size_t i = 0; i < COUNT_OF(MODULES); i++)
        append_module(&code, web_file_find(MODULES[i])->text);
    struct span library = web_file_find("chart.min.js")->text,
                style = web_file_find("style.css")->text;
    buffer_append_text(out,
                       "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                       "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src "
                       "'none'; base-uri 'none'; form-action 'none'; img-src data:; script-src");
    append_hash(out, library);
    append_hash(out, buffer_span(&code));
    buffer_append_text(out, "; style-src");
    append_hash(out, style);
    buffer_append_text(
        out, "\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
             "<title>Solvane report</title>\n<link rel=\"icon\" href=\"data:,\">\n");
    append_element(out, "<style>", style, "</style>\n</head>\n<body class=\"report\">\n");
    buffer_append_text(
        out, "<main id=\"view\"><noscript>This report draws itself with JavaScript. It needs "
             "no network.</noscript></main>\n");
    append_data(out, data);
    append_element(out, "<script>", library, "</script>\n");
    append_element(out, "<script type=\"module\">", buffer_span(&code),
                   "</script>\n</body>\n</html>\n");
    buffer_free(&code);
}
