/* A look at a statement that costs little however much its ranges, families and `pred`s hold. */
#pragma once

#include "query/program.h"

/* The kind of the index-th statement, without reading it again. */
StatementKind program_statement_kind(const MqProgram *program, size_t index);

/* The resolved terms that its claim is about, and those of the `pred`s that it uses. */
Terms program_statement_terms(const MqProgram *program, size_t index, Arena *arena);
