/* Binds --listen and --port, and works out the URL. */
#include "serve/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

bool address_is_loopback(const char *numbers) {
  enum { LOOPBACK_NETWORK = 127, MAPPED_AT = 12 };
  struct in6_addr parsed;
  if (inet_pton(AF_INET, numbers, &parsed) == 1) return parsed.s6_addr[0] == LOOPBACK_NETWORK;
  return inet_pton(AF_INET6, numbers, &parsed) == 1 &&
         (IN6_IS_ADDR_LOOPBACK(&parsed) ||
          (IN6_IS_ADDR_V4MAPPED(&parsed) && parsed.s6_addr[MAPPED_AT] == LOOPBACK_NETWORK));
}

/* Returns a listening socket, or -1 and sets errno. */
static int listen_at(const struct addrinfo *place) {
  const int listener = socket(place->ai_family, SOCK_STREAM, 0), yes = 1;
  if (listener < 0) return -1;
  /* Without this, a server could not restart on its port for a minute. */
  setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  if (bind(listener, place->ai_addr, place->ai_addrlen) == 0 && listen(listener, SOMAXCONN) == 0)
    return listener;
  const int error = errno;
  close(listener);
  errno = error;
  return -1;
}

/* Asks the socket, since port 0 and a host's name leave the choice to the system. */
static void describe(Address *address) {
  struct sockaddr_storage bound = {0};
  socklen_t size = sizeof bound;
  char host[INET6_ADDRSTRLEN + 32] = "", port[8] = "";
  getsockname(address->socket, (struct sockaddr *)&bound, &size);
  getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
              NI_NUMERICHOST | NI_NUMERICSERV);
  address->is_loopback = address_is_loopback(host);
  g_snprintf(address->url, sizeof address->url,
             strchr(host, ':') ? "http://[%s]:%s/" : "http://%s:%s/", host, port);
}

bool address_open(Address *address, const ServeSettings *settings) {
  const char *name = settings->listen;
  const bool has_brackets = *name == '[' && g_str_has_suffix(name, "]");
  char *host = has_brackets ? g_strndup(name + 1, strlen(name) - 2) : g_strdup(name), port[8];
  g_snprintf(port, sizeof port, "%zu", settings->port);
  const struct addrinfo wanted = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  struct addrinfo *places = NULL;
  const int unresolved = getaddrinfo(host, port, &wanted, &places);
  g_free(host);
  if (unresolved) {
    fail("cannot listen on %s: %s", name, gai_strerror(unresolved));
    return false;
  }
  int error = 0;
  address->socket = -1;
  for (const struct addrinfo *place = places; place && address->socket < 0 && error != EADDRINUSE;
       place = place->ai_next) {
    address->socket = listen_at(place);
    error = errno;
  }
  freeaddrinfo(places);
  if (address->socket >= 0)
    describe(address);
  else if (error == EADDRINUSE)
    fail("port %s of %s is already in use; choose another with --port, where 0 picks a free one",
         port, name);
  else
    fail("cannot listen on port %s of %s: %s", port, name, g_strerror(error));
  return address->socket >= 0;
}
