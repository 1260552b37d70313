/* Stands in for the rest of this folder, in a build without libmicrohttpd. */
#include "cli/serve.h"

Status serve(const Settings *settings) {
  (void)settings;
  return fail("this build cannot serve, since libmicrohttpd was missing; install it (on Debian, "
              "libmicrohttpd-dev, which `make setup` installs) and run `make` again");
}
