/* Asks Z3 which version was loaded, which may be later than the one that we were built with. */
#include "matryoshka.h"

#include <z3.h>

MqZ3Version mq_z3_version(void) {
  MqZ3Version version = {0};
  unsigned revision = 0;
  Z3_get_version(&version.major, &version.minor, &version.patch, &revision);
  return version;
}
