#include "web/origin.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NAME = 255 };

/* Copies NAME out of NAME, NAME:PORT, [NAME] or [NAME]:PORT. */
static bool read_name(const char *authority, char name[LONGEST_NAME + 1]) {
    bool bracketed = *authority == '[';
    authority += bracketed;
    size_t length = strcspn(authority, bracketed ? "]" : ":");
    if (length > LONGEST_NAME || (bracketed && !authority[length]))
        return false;
    memcpy(name, authority, length);
    name[length] = '\0';
    const char *port = authority + length + bracketed;
    return !*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]);
}

bool origin_knows_host(const Settings *settings, const char *host) {
    char name[LONGEST_NAME + 1], public_name[LONGEST_NAME + 1];
    if (!read_name(host, name))
        return false;
    struct in6_addr address;
    if (inet_pton(AF_INET, name, &address) == 1 || inet_pton(AF_INET6, name, &address) == 1)
        return true;
    if (strcasecmp(name, "localhost") == 0 || strcasecmp(name, settings->host) == 0)
        return true;
    const char *slashes = strstr(settings->origin, "//");
    return slashes && read_name(slashes + 2, public_name) && strcasecmp(name, public_name) == 0;
}

bool origin_is_own(const Settings *settings, const char *host, const char *origin) {
    static const char scheme[] = "http://";
    if (*settings->origin && strcasecmp(origin, settings->origin) == 0)
        return true;
    return strncmp(origin, scheme, strlen(scheme)) == 0 &&
           strcasecmp(origin + strlen(scheme), host) == 0;
}
