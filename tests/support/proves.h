/* Proof by induction on a budget of steps, which unlike time is the same on every machine. */
#pragma once

#include "method.h"
#include "support/harness.h"

/* What `horn` last found in at most that many steps, within the lab's budget. */
Finding step_horn(Lab *lab, size_t steps);

/* Whether that many steps show that the text's last query has no witness. */
bool proves(const char *text, size_t steps, double seconds);
