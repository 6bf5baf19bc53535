/* HTTP: checks each request, and answers it with an asset, a job's answer or a refusal. */
#ifndef KAD_WEB_HTTP_H
#define KAD_WEB_HTTP_H

#include "web/pool.h"

#include <microhttpd.h>

/* Takes over a listening socket. The daemon has no thread, so that forking is safe; the caller
 * drives it with MHD_run, and closes the pool before stopping it. NULL if it cannot start. */
struct MHD_Daemon *http_start(Pool *pool, int listener, unsigned most_connections);

#endif
