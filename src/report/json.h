/* JSON beyond write_json, which report.h declares with the other formats. */
#pragma once

#include "report/report.h"

/* An answer's object without its values, marked as incomplete. */
void write_json_verdict(Report *report);
