/* The grammar's actions for unknown terms and for contextual equivalence. */
#include "parser.h"
#include <string.h>

bool is_in_outer_binders(const Parser *parser) {
  for (size_t i = 0; i + 1 < parser->tokens.count; i++) { /* the last token is the lookahead */
    const int kind = parser->tokens.items[i].kind;
    budget_tick(parser->arena->budget);
    if (kind == ':' || kind == '.' || kind == WITH) return false;
  }
  const int opening = parser->tokens.items[0].kind;
  return opening == FORALL || opening == FORALL_SIGN;
}

Binder build_unknown_term(Parser *parser, Token sort, Token name) {
  if (!is_in_outer_binders(parser))
    complain(parser->complaint, sort.span,
             "an unknown term can be bound only by the `forall` that starts a statement");
  if (!dialect_has_unknown_terms(parser->dialect))
    complain(parser->complaint, sort.span,
             "an unknown term needs `lang lambda` or `lang refs exact`");
  need_second_edition(parser);
  return (Binder){.name = name.text, .span = name.span, .parameters = NEW(parser->arena, Texts)};
}

Binder build_with_parameters(Parser *parser, Binder binder, Words parameters) {
  if (!binder.parameters)
    complain(parser->complaint, binder.span,
             "only an unknown term has parameters, as in `term %s(x)`", binder.name);
  Texts *names = NEW(parser->arena, Texts);
  EACH (parameter, parameters) {
    EACH (earlier, *names) {
      budget_tick(parser->arena->budget);
      if (strcmp(*earlier, parameter->text) == 0)
        complain(parser->complaint, parameter->span, "`%s` is bound twice", parameter->text);
    }
    PUSH(parser->arena, *names, parameter->text);
  }
  binder.parameters = names;
  PUSH(parser->arena, parser->unknown_terms, binder);
  return binder;
}

const Binder *find_unknown_term(const Parser *parser, const char *name) {
  EACH (binder, parser->unknown_terms) {
    budget_tick(parser->arena->budget);
    if (strcmp(binder->name, name) == 0) return binder;
  }
  return NULL;
}

const Term *build_use(Parser *parser, Span span, Token name, Terms arguments) {
  const size_t wanted = find_unknown_term(parser, name.text)->parameters->count;
  if (arguments.count != wanted)
    complain(parser->complaint, span, "`%s` has %zu parameter%s, not %zu", name.text, wanted,
             wanted == 1 ? "" : "s", arguments.count);
  Term *use = build_term(parser, name.span, (Term){TERM_VARIABLE, .name = name.text});
  EACH (argument, arguments)
    use = build_term(parser, span, (Term){TERM_APPLY, .part = {use, *argument}});
  use->is_use = true;
  return use;
}

const Formula *build_equivalence(Parser *parser, Span span, Bindings environment, const Term *first,
                                 Operator op, const Term *second, const Type *at) {
  require_trait(parser, span, HAS_INTERSECTIONS, "contextual equivalence");
  if (environment.count)
    complain(parser->complaint, environment.items[0].value->span,
             "an equivalence has no environment; bind `%s` with `let`, or with `forall`",
             environment.items[0].name);
  need_second_edition(parser);
  const Comparand a = {.meaning = CLONE(parser->arena, (&(Judgement){.term = first}))};
  const Comparand b = {.meaning = CLONE(parser->arena, (&(Judgement){.term = second}))};
  Formula *comparison = CLONE(parser->arena, build_comparison(parser, span, op, a, b, at));
  comparison->is_contextual = true;
  return comparison;
}
