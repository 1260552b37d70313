/* The type checker of Figure 8, with named type variables, and the simple one of Section 6. */
#pragma once

#include "syntax/complaint.h"
#include "syntax/tree.h"

/* The type of a term whose free variables are integers. Complains if it has none. */
const Type *type_of_term(Arena *arena, Complaint *complaint, const Term *term);
