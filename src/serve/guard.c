/* Reads the headers that a browser sets and a page cannot forge. A script sends none but Host. */
#include "serve/guard.h"

#include "serve/address.h"
#include <string.h>

static const char *header(struct MHD_Connection *connection, const char *name) {
  return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static bool same(const char *a, const char *b) { return a && b && !g_ascii_strcasecmp(a, b); }

/* The host and port of an origin, or NULL. */
static const char *authority_of(const char *origin) {
  const bool is_web =
      origin && (g_str_has_prefix(origin, "http://") || g_str_has_prefix(origin, "https://"));
  return is_web ? strchr(origin, '/') + 2 : NULL;
}

/* Any port will do, since a tunnel may change the port. */
static bool names_this_machine(const char *host) {
  const bool has_brackets = *host == '[' && strchr(host, ']');
  const size_t length = strcspn(host + has_brackets, has_brackets ? "]" : ":");
  const char *port = host + length + (has_brackets ? 2 : 0);
  if (*port && (*port != ':' || port[1 + strspn(port + 1, G_CSET_DIGITS)])) return false;
  char *name = g_strndup(host + has_brackets, length);
  const bool is_local = same(name, "localhost") || address_is_loopback(name);
  g_free(name);
  return is_local;
}

/* A link from another site may open the workbench, but that site's page may not fetch from it. */
static bool is_fetched_by_another_site(struct MHD_Connection *connection) {
  const char *site = header(connection, "Sec-Fetch-Site");
  return (same(site, "cross-site") || same(site, "same-site")) &&
         !same(header(connection, "Sec-Fetch-Mode"), "navigate");
}

const char *guard_objection(Guard guard, struct MHD_Connection *connection) {
  const char *host = header(connection, "Host"), *origin = header(connection, "Origin");
  /* In DNS rebinding, a site points its own name at 127.0.0.1, and so is of the same origin. */
  if (guard.is_loopback && host && !names_this_machine(host) &&
      !same(host, authority_of(guard.public_origin)))
    return "The Host header does not name this machine. Behind a proxy, start the server with "
           "--origin.";
  const bool is_own = same(authority_of(origin), host) || same(origin, guard.public_origin);
  if ((origin && !is_own) || is_fetched_by_another_site(connection))
    return "The request comes from another origin. Behind a proxy, start the server with --origin.";
  return NULL;
}
