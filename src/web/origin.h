/* Tells the playground's own page from other sites that are open in the same browser. */
#ifndef KAD_WEB_ORIGIN_H
#define KAD_WEB_ORIGIN_H

#include "web/settings.h"

#include <stdbool.h>

/* Whether a Host header names this server. Any address does, but of names only those that the
 * settings give: another site can point a name of its own at this machine. */
bool origin_knows_host(const Settings *settings, const char *host);

/* Whether an Origin header is that of a page from this server. */
bool origin_is_own(const Settings *settings, const char *host, const char *origin);

#endif
