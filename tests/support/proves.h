/* Proof by induction on a budget of steps, which unlike time is the same on every machine. */
#pragma once

#include "support/harness.h"

/* Whether that many steps show that the text's last query has no witness. */
bool proves(const char *text, size_t steps, double seconds);
