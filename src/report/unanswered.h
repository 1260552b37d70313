/* Statements that are shown without an answer: those with an error, and a handout's questions. */
#pragma once

#include "report/passage.h"
#include "report/prose.h"

/* `lines` are those of the broken statement, and may be none. */
void write_error(Sheet sheet, MqFormat format, const MqError *error, Texts lines);

/* An error's text may hold the `expect`, so among questions only its place is given. */
void write_withheld_error(Sheet sheet, MqFormat format, const MqError *error);
void write_question(Sheet sheet, MqFormat format, const Entry *entry);
