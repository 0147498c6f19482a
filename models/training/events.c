#include "models/training/events.h"

static const double TRANSITION_SECONDS = 600;

enum row_label events_label(const struct history *history, size_t row)
{
    double time = history_value(history, row, FIELD_TIME);
    if (!history->event_count || isnan(time))
        return LABEL_NORMAL;
    size_t begun = 0;
    for (size_t past = history->event_count; begun < past;) {
        size_t middle = (begun + past) / 2;
        if (history->events[middle].start <= time)
            begun = middle + 1;
        else
            past = middle;
    }
    double since_last = begun ? time - history->events[begun - 1].end : INFINITY;
    double to_next = begun < history->event_count ? history->events[begun].start - time : INFINITY;
    if (since_last <= 0)
        return LABEL_EVENT;
    /* A longer row may hold the end of an event, or all of one, from further back. */
    bool holds_end = since_last < history_value(history, row, FIELD_PERIOD);
    return holds_end || fmin(since_last, to_next) <= TRANSITION_SECONDS ? LABEL_TRANSITION
                                                                        : LABEL_NORMAL;
}
