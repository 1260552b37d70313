/* When forms that differ may yet be one value to a reader. Only the wording of a proof asks. */
#pragma once

#include "horn/form.h"

/* The function that a `fix`, or a delay such as Z's `\v. x x v`, stands for; else the form. */
const Form *form_settle(Forms *f, const Form *form);

/* Whether a value that has the second shape could be taken for one of the first. */
bool shape_may_pass_for(Forms *f, const Form *other, const Form *shape);
