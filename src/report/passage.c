/* Cuts a file into blocks. The program knows where its statements are; the rest is comment. */
#include "report/passage.h"

#include "syntax/recovery.h"
#include <string.h>

/* Where a statement's text ends: after its `;`, if it has one, and any comment on that line. */
static uint32_t statement_end(Span span, uint32_t next) {
  const char *text = span.source->text;
  const bool is_closed =
      next > span.end && text[next - 1] == ';' && !memchr(text + span.end, '#', next - span.end);
  const uint32_t end = is_closed ? next : span.end;
  const char *after = text + end + strspn(text + end, " \t");
  return *after == '#' ? (uint32_t)(after + strcspn(after, "\n") - text) : end;
}

static const char *line_end(const char *start, const char *limit) {
  const char *newline = memchr(start, '\n', (size_t)(limit - start));
  return newline ? newline : limit;
}

static const char *trimmed(Arena *arena, const char *start, const char *end) {
  while (end > start && g_ascii_isspace(end[-1])) end--;
  return arena_text(arena, start, (size_t)(end - start));
}

static Texts split_lines(Arena *arena, const char *start, const char *limit) {
  Texts lines = {0};
  for (const char *at = start; at < limit; at = line_end(at, limit) + 1)
    PUSH(arena, lines, trimmed(arena, at, line_end(at, limit)));
  return lines;
}

Texts statement_lines(Arena *arena, Span span, uint32_t next) {
  const char *text = span.source->text;
  return split_lines(arena, text + span.start, text + statement_end(span, next));
}

Texts question_lines(Arena *arena, const Entry *entry) {
  const Span span = entry->span;
  if (!entry->has_expectation) return statement_lines(arena, span, entry->next);
  const char *text = span.source->text;
  const uint32_t from = end_before_expect(arena, span), end = statement_end(span, entry->next);
  const char *comment = memchr(text + span.end, '#', end - span.end);
  while (comment && (comment[-1] == ' ' || comment[-1] == '\t')) comment--;
  const char *question =
      arena_printf(arena, "%.*s;%.*s", (int)(from - span.start), text + span.start,
                   comment ? (int)(text + end - comment) : 0, comment ? comment : "");
  return split_lines(arena, question, question + strlen(question));
}

/* The text after `#` on each line, or "". The first line may be what follows a statement. */
static Texts comment_lines(Arena *arena, const char *start, const char *limit) {
  Texts lines = {0};
  for (const char *at = start; at < limit; at = line_end(at, limit) + 1) {
    budget_tick(arena->budget);
    const char *end = line_end(at, limit), *mark = memchr(at, '#', (size_t)(end - at));
    const char *comment = mark ? trimmed(arena, mark, end) : "";
    comment += strspn(comment, "#");
    PUSH(arena, lines, comment + (*comment == ' '));
  }
  return lines;
}

/* Statements share a block unless a comment or an empty line comes between them. */
static void add_statement(Arena *arena, Blocks *blocks, BlockKind kind, const Entry *entry,
                          bool is_apart) {
  if (is_apart || !blocks->count || blocks->items[blocks->count - 1].kind != kind ||
      blocks->items[blocks->count - 1].error)
    PUSH(arena, *blocks, {.kind = kind});
  const Texts lines = statement_lines(arena, entry->span, entry->next);
  EACH (line, lines) PUSH(arena, blocks->items[blocks->count - 1].lines, *line);
}

static Block file_block(Arena *arena, const Source *source) {
  Block block = {.kind = BLOCK_FILE};
  PUSH(arena, block.lines, source->name);
  return block;
}

static Block error_block(Arena *arena, const Entry *entry) {
  const Texts lines =
      entry->span.source ? statement_lines(arena, entry->span, entry->next) : (Texts){0};
  return (Block){BLOCK_CODE, lines, .error = &entry->error->error};
}

/* Moves a file's first title in front of the file's name, unless a heading comes between them. */
static void put_titles_first(Blocks blocks) {
  Block *name = NULL;
  EACH (block, blocks) {
    const Block here = *block;
    if (here.kind == BLOCK_TITLE && name) {
      memmove(name + 1, name, (size_t)(block - name) * sizeof *block);
      *name = here;
    }
    if (here.kind == BLOCK_FILE) name = block;
    if (here.kind == BLOCK_TITLE || here.kind == BLOCK_HEADING) name = NULL;
  }
}

static bool defines(StatementKind kind) {
  return kind > STATEMENT_INCLUDE && kind < STATEMENT_CHECK;
}

Blocks passage_blocks(Arena *arena, const MqProgram *program, size_t index) {
  const Position *queries = program->statements.items;
  const Entry *entries = program->entries.items;
  const size_t end =
      index < program->statements.count ? queries[index].entry + 1 : program->entries.count;
  const Entry *previous = index ? &entries[queries[index - 1].entry] : NULL;
  Blocks blocks = {0};
  for (size_t i = index ? queries[index - 1].entry + 1 : 0; i < end; i++) {
    const Entry *entry = &entries[i];
    if (entry->is_included && defines(entry->kind))
      add_statement(arena, &blocks, BLOCK_INCLUDED, entry, false);
    const bool is_elsewhere = entry->is_included || !entry->span.source;
    if (is_elsewhere && entry->error) PUSH(arena, blocks, error_block(arena, entry));
    if (is_elsewhere) continue;
    const Source *source = entry->span.source;
    const bool ends_file = entry->kind == STATEMENT_END && !entry->error;
    if (!previous) PUSH(arena, blocks, file_block(arena, source));
    const uint32_t from = previous ? statement_end(previous->span, previous->next) : 0;
    const Texts gap =
        comment_lines(arena, source->text + from,
                      source->text + (ends_file ? source->length : entry->span.start));
    comments_read(arena, gap, &blocks);
    if (entry->error)
      PUSH(arena, blocks, error_block(arena, entry));
    else if (!ends_file && entry->kind < STATEMENT_CHECK)
      add_statement(arena, &blocks, BLOCK_CODE, entry, gap.count > 1);
    previous = ends_file ? NULL : entry;
  }
  put_titles_first(blocks);
  return blocks;
}
