/* kad-serve: the playground's server, which `kad serve` starts. One thread does all the talking. */
#include "web/http.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum { MOST_CONNECTIONS = 2048, OWN_FILES = 16 };

static int listen_at(const struct addrinfo *address) {
    int listener = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener < 0)
        return -1;
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(listener, address->ai_addr, address->ai_addrlen) == 0 &&
        listen(listener, SOMAXCONN) == 0)
        return listener;
    int cause = errno;
    close(listener);
    errno = cause;
    return -1;
}

/* Returns -1 after saying why. */
static int open_listener(const Settings *settings) {
    struct addrinfo *found, hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    int failure = getaddrinfo(settings->host, settings->port, &hints, &found);
    if (failure) {
        fprintf(stderr, "kad: error: cannot find the host '%s': %s\n", settings->host,
                gai_strerror(failure));
        return -1;
    }
    int listener = -1;
    for (const struct addrinfo *next = found; next && listener < 0; next = next->ai_next)
        listener = listen_at(next);
    if (listener < 0)
        fprintf(stderr, "kad: error: cannot listen on port %s of %s: %s%s\n", settings->port,
                settings->host, strerror(errno),
                errno == EADDRINUSE ? "; --port 0 takes any free port" : "");
    freeaddrinfo(found);
    return listener;
}

static void announce(const Settings *settings, int listener) {
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    char port[NI_MAXSERV];
    bool known = getsockname(listener, (struct sockaddr *)&address, &size) == 0 &&
                 getnameinfo((struct sockaddr *)&address, size, NULL, 0, port, sizeof port,
                             NI_NUMERICSERV) == 0;
    printf(strchr(settings->host, ':') ? "The playground is at http://[%s]:%s/\n"
                                       : "The playground is at http://%s:%s/\n",
           settings->host, known ? port : settings->port);
    fflush(stdout);
}

/* Each connection may need a second file, for its answer. */
static unsigned connection_limit(void) {
    const rlim_t wanted = 2 * MOST_CONNECTIONS + OWN_FILES;
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= wanted)
        return MOST_CONNECTIONS;
    files.rlim_cur = files.rlim_max < wanted ? files.rlim_max : wanted;
    setrlimit(RLIMIT_NOFILE, &files);
    return files.rlim_cur > OWN_FILES + 2 ? (unsigned)(files.rlim_cur - OWN_FILES) / 2 : 1;
}

/* Otherwise a socket or an answer could get the number of a stream that was closed. */
static void fill_standard_streams(void) {
    int spare;
    do
        spare = open("/dev/null", O_RDWR);
    while (spare >= 0 && spare <= STDERR_FILENO);
    if (spare >= 0)
        close(spare);
}

static int open_signals(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    sigset_t caught;
    sigemptyset(&caught);
    sigaddset(&caught, SIGCHLD);
    sigaddset(&caught, SIGINT);
    sigaddset(&caught, SIGTERM);
    sigprocmask(SIG_BLOCK, &caught, NULL);
    return signalfd(-1, &caught, SFD_NONBLOCK | SFD_CLOEXEC);
}

static bool is_told_to_stop(int signals) {
    struct signalfd_siginfo news;
    while (read(signals, &news, sizeof news) == sizeof news)
        if (news.ssi_signo != SIGCHLD)
            return true;
    return false;
}

static void serve(struct MHD_Daemon *daemon, Pool *pool, int signals) {
    int sockets = MHD_get_daemon_info(daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    while (!is_told_to_stop(signals)) {
        MHD_run(daemon);
        if (pool_advance(pool))
            continue;
        MHD_UNSIGNED_LONG_LONG milliseconds;
        bool timed = MHD_get_timeout(daemon, &milliseconds) == MHD_YES;
        pool_sleep(pool, sockets, signals, timed ? (double)milliseconds / 1e3 : INFINITY);
    }
}

int main(int count, char **arguments) {
    if (count != ARGUMENT_COUNT) {
        fputs("kad-serve is part of kad; run `kad serve`\n", stderr);
        return KAD_BAD_INPUT;
    }
    Settings settings = {
        .host = arguments[ARGUMENT_HOST],
        .port = arguments[ARGUMENT_PORT],
        .origin = arguments[ARGUMENT_ORIGIN],
        .workers = strtoul(arguments[ARGUMENT_WORKERS], NULL, 10),
        .queue = strtoul(arguments[ARGUMENT_QUEUE], NULL, 10),
        .seconds = strtod(arguments[ARGUMENT_SECONDS], NULL),
        .megabytes = strtoul(arguments[ARGUMENT_MEGABYTES], NULL, 10),
    };
    fill_standard_streams();
    int listener = open_listener(&settings);
    if (listener < 0)
        return KAD_BAD_INPUT;
    int signals = open_signals();
    Pool pool;
    struct MHD_Daemon *daemon = pool_open(&pool, &settings) && signals >= 0
                                    ? http_start(&pool, listener, connection_limit())
                                    : NULL;
    if (!daemon) {
        fprintf(stderr, "kad: error: cannot start the server: %s\n", strerror(errno));
        pool_close(&pool);
        return KAD_BAD_INPUT;
    }
    announce(&settings, listener);
    serve(daemon, &pool, signals);
    pool_close(&pool);
    MHD_run(daemon); /* tells the clients that waited */
    MHD_stop_daemon(daemon);
    return KAD_OK;
}
