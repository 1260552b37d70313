/* The socket that the server listens on. */
#pragma once

#include "cli/settings.h"

typedef struct {
  int socket;
  bool is_loopback;
  char url[128];
} Address;

/* False, with a complaint, if the address cannot be had. */
bool address_open(Address *address, const ServeSettings *settings);

/* Whether the text is an IPv4 or IPv6 address of the loopback interface, in numbers. */
bool address_is_loopback(const char *numbers);
