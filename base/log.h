#pragma once

/* Writes "solvane: " and one line to standard error. Quoted text cannot break the line. Any thread.
 */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
