/* The first step of resolution: finds what each name stands for, and expands `def`s. Every branch
 * is visited, so a wrong name is reported even where no instance would reach it. */
#pragma once

#include "query/scope.h"

const Datum *bind_datum(Scope *scope, const Datum *datum);
const Formula *bind_formula(Scope *scope, const Formula *formula);

/* The paper's valof, on a type that may mention unknowns. */
const Datum *bind_type(Scope *scope, const Type *type);

/* A judgement of an expanded term, with its frame but no value yet. */
Judgement *bind_frame(Scope *scope, const Term *expanded, Bindings written);

/* The scope's unknowns, with the ends of their ranges bound. */
Binders bind_ranges(Scope *scope);
