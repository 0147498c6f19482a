/*
 * Sends each line of a file as a message, with so many unanswered at once, and prints the seconds:
 *     sender FILE WINDOW nats URL SUBJECT      to JetStream, by libnats's asynchronous publish
 *     sender FILE WINDOW http PORT...          to /api/v1/readings, on WINDOW connections
 */
#include <arpa/inet.h>
#include <glib.h>
#include <nats/nats.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

enum {
    EVENTS = 256,
    PATIENCE_MS = 60000,
};

struct connection {
    int socket;
    size_t unread; /* of the reply; 0 until its headers have come */
};

static void require(bool condition, const char *what)
{
    if (condition)
        return;
    (void)fprintf(stderr, "sender: %s\n", what);
    exit(EXIT_FAILURE);
}

static void on_refusal(jsCtx *context, jsPubAckErr *refusal, void *unused)
{
    (void)context, (void)unused;
    require(false, refusal->ErrText ? refusal->ErrText : "a message was refused");
}

static void publish(char **lines, int window, const char *url, const char *subject)
{
    natsConnection *connection;
    jsCtx *context;
    jsOptions options;
    jsOptions_Init(&options);
    options.PublishAsync.MaxPending = window;
    options.PublishAsync.StallWait = PATIENCE_MS;
    options.PublishAsync.ErrHandler = on_refusal;
    require(natsConnection_ConnectTo(&connection, url) == NATS_OK &&
                natsConnection_JetStream(&context, connection, &options) == NATS_OK,
            "cannot connect");
    for (; *lines; lines++)
        require(js_PublishAsync(context, subject, *lines, (int)strlen(*lines), NULL) == NATS_OK,
                "cannot publish");
    require(js_PublishAsyncComplete(context, NULL) == NATS_OK, "some were not acknowledged");
}

static void post(const struct connection *connection, const char *line)
{
    char *request =
        g_strdup_printf("POST /api/v1/readings HTTP/1.1\r\nHost: localhost\r\n"
                        "Content-Type: application/json\r\nContent-Length: %zu\r\n\r\n%s",
                        strlen(line), line);
    require(write(connection->socket, request, strlen(request)) == (ssize_t)strlen(request),
            "cannot send");
    g_free(request);
}

/* Returns whether the reply has ended. */
static bool receive(struct connection *connection)
{
    static char text[1 << 18];
    ssize_t got = read(connection->socket, text, sizeof text - 1);
    require(got > 0, "a connection was closed");
    text[got] = '\0';
    if (!connection->unread) {
        const char *length = strstr(text, "Content-Length: "), *end = strstr(text, "\r\n\r\n");
        require(g_str_has_prefix(text, "HTTP/1.1 200") && length && end, text);
        connection->unread = (size_t)(end + 4 - text) + strtoul(strchr(length, ' '), NULL, 10);
    }
    connection->unread -= (size_t)got;
    return !connection->unread;
}

static void post_all(char **lines, int window, char **ports, int port_count)
{
    struct connection *connections = g_new0(struct connection, (size_t)window);
    int poller = epoll_create1(0), waiting = 0;
    for (; waiting < window && *lines; waiting++) {
        struct connection *connection = &connections[waiting];
        struct sockaddr_in address = {
            AF_INET,
            htons((uint16_t)strtoul(ports[waiting % port_count], NULL, 10)),
            {htonl(INADDR_LOOPBACK)}};
        connection->socket = socket(AF_INET, SOCK_STREAM, 0);
        require(connect(connection->socket, (struct sockaddr *)&address, sizeof address) == 0,
                "cannot connect");
        epoll_ctl(poller, EPOLL_CTL_ADD, connection->socket,
                  &(struct epoll_event){EPOLLIN, {connection}});
        post(connection, *lines++);
    }
    for (struct epoll_event events[EVENTS]; waiting;) {
        int count = epoll_wait(poller, events, EVENTS, PATIENCE_MS);
        require(count > 0, "no reply came");
        for (int i = 0; i < count; i++) {
            if (!receive(events[i].data.ptr))
                continue;
            if (*lines)
                post(events[i].data.ptr, *lines++);
            else
                waiting--;
        }
    }
    g_free(connections);
}

int main(int argc, char **argv)
{
    char *text = NULL;
    require(argc >= 5 && g_file_get_contents(argv[1], &text, NULL, NULL),
            "see the usage in its source");
    GPtrArray *lines = g_ptr_array_new();
    for (char *rest, *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        g_ptr_array_add(lines, line);
    g_ptr_array_add(lines, NULL);
    int window = (int)strtol(argv[2], NULL, 10);
    gint64 start = g_get_monotonic_time();
    if (strcmp(argv[3], "nats") == 0)
        publish((char **)lines->pdata, window, argv[4], argv[argc - 1]);
    else
        post_all((char **)lines->pdata, window, argv + 4, argc - 4);
    printf("%f\n", (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC);
    return EXIT_SUCCESS;
}
