/* Gives a table one name in every format. Formats show different tables, so numbering only those on
 * show would give t1 several meanings. Instead the ways of showing an answer stand in a fixed
 * order, and each keeps the names that those before it gave, whether or not they were asked for. */
#include "report/report.h"

typedef struct {
  bool tables, explain, as_picture;
} View;

/* The briefest come first, so that their numbers have no gaps and cost little to find. */
static const View views[] = {
    {false, false, false}, {true, false, false}, {false, true, false}, {true, true, false},
    {false, false, true},  {true, false, true},  {true, true, true},
};

static bool has_view(const Report *report, View view) {
  return report->style.tables == view.tables && report->style.explain == view.explain &&
         report->names.style.as_picture == view.as_picture;
}

/* Prepares the answer in another view, only for the names that this enters in the book. */
static void name_in_view(const Report *report, View view, NameBook *book) {
  Report other = {.answer = report->answer,
                  .query = report->query,
                  .arena = arena_child(report->arena),
                  .style = {view.tables, view.explain, .types = report->style.types},
                  .in_users_terms = report->in_users_terms,
                  .book = book};
  report_prepare(&other, view.as_picture);
  arena_free(other.arena);
}

static void name_in_earlier_views(const Report *report, NameBook *book) {
  /* A lambda's tables are numbered all at once, so that a doll always precedes its holder. */
  book->takes_only_stems = true;
  name_in_view(report, (View){.tables = true}, book);
  book->takes_only_stems = false;
  for (size_t i = 0; i < G_N_ELEMENTS(views) && !has_view(report, views[i]); i++)
    name_in_view(report, views[i], book);
}

void report_name_tables(Report *report) {
  const bool needs_numbers = names_choose(&report->names);
  NameBook own = name_book_make(report->arena);
  if (needs_numbers && !report->book && !report->anonymous) name_in_earlier_views(report, &own);
  names_number(&report->names, report->book ? report->book : &own);
}
