/* The program lists where each statement stands, so all that lies between two of them is comment.
 */
#include "report/passage.h"

#include "base/buffer.h"
#include <string.h>

enum { SHORTEST_RULE = 3 };

typedef struct {
  Arena *arena;
  Blocks blocks;
  bool is_open;       /* the last block may take more lines */
  GString *paragraph; /* the one line of the last block, if that is a paragraph */
} Reader;

/* Takes in its `;`, which the last statement of a file may lack, and a comment on the same line. */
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

TextLines statement_lines(Arena *arena, Span span, uint32_t next) {
  const char *text = span.source->text;
  const char *limit = text + statement_end(span, next);
  TextLines lines = {0};
  for (const char *at = text + span.start; at < limit; at = line_end(at, limit) + 1)
    PUSH(arena, lines, trimmed(arena, at, line_end(at, limit)));
  return lines;
}

static bool continues(const Reader *reader, BlockKind kind) {
  return reader->is_open && reader->blocks.items[reader->blocks.count - 1].kind == kind;
}

static void add_line(Reader *reader, BlockKind kind, const char *line) {
  if (!continues(reader, kind)) PUSH(reader->arena, reader->blocks, {.kind = kind});
  PUSH(reader->arena, reader->blocks.items[reader->blocks.count - 1].lines, line);
  reader->is_open = kind >= BLOCK_PARAGRAPH;
}

static void add_words(Reader *reader, const char *words) {
  if (g_str_has_prefix(words, "- ")) reader->is_open = false;
  if (continues(reader, BLOCK_PARAGRAPH)) {
    string_append_c(reader->arena, reader->paragraph, ' ');
  } else {
    reader->paragraph = arena_string(reader->arena);
    add_line(reader, BLOCK_PARAGRAPH, "");
  }
  string_append(reader->arena, reader->paragraph, words);
  reader->blocks.items[reader->blocks.count - 1].lines.items[0] = reader->paragraph->str;
}

/* The words between two rules of `sign`, or after one; NULL if the comment is not like that. */
static const char *between_rules(Arena *arena, const char *comment, const char *sign) {
  if (strspn(comment, sign) < SHORTEST_RULE) return NULL;
  const char *start = comment + strspn(comment, sign), *end = start + strlen(start);
  while (end > start && end[-1] == *sign) end--;
  return trimmed(arena, start + MIN(strspn(start, " "), (size_t)(end - start)), end);
}

/* The comment starts after its `#`. */
static void add_comment(Reader *reader, const char *comment) {
  comment += strspn(comment, "#");
  comment += *comment == ' ';
  const char *title = between_rules(reader->arena, comment, "=");
  const char *heading = title ? title : between_rules(reader->arena, comment, "-");
  if (!*comment || (heading && !*heading))
    reader->is_open = false;
  else if (heading)
    add_line(reader, title ? BLOCK_TITLE : BLOCK_HEADING, heading);
  else if (g_str_has_prefix(comment, "  ") &&
           !(continues(reader, BLOCK_PARAGRAPH) && g_str_has_prefix(reader->paragraph->str, "- ")))
    add_line(reader, BLOCK_DISPLAY, comment + 2);
  else
    add_words(reader, comment + strspn(comment, " "));
}

/* A blank line ends a block. The first line is the rest of a statement's, if there was one. */
static void add_gap(Reader *reader, const char *start, const char *limit) {
  for (const char *at = start; at < limit; at = line_end(at, limit) + 1) {
    budget_tick(reader->arena->budget);
    const char *end = line_end(at, limit), *mark = memchr(at, '#', (size_t)(end - at));
    if (mark)
      add_comment(reader, trimmed(reader->arena, mark + 1, end));
    else if (at > start && end < limit)
      reader->is_open = false;
  }
}

static void add_statement(Reader *reader, BlockKind kind, const Entry *entry) {
  const TextLines lines = statement_lines(reader->arena, entry->span, entry->next);
  EACH (line, lines) add_line(reader, kind, *line);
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
  Reader reader = {.arena = arena};
  for (size_t i = index ? queries[index - 1].entry + 1 : 0; i < end; i++) {
    const Entry *entry = &entries[i];
    if (entry->is_included && defines(entry->kind)) add_statement(&reader, BLOCK_INCLUDED, entry);
    if (entry->is_included) continue;
    const Source *source = entry->span.source;
    const bool ends_file = entry->kind == STATEMENT_END;
    if (!previous) add_line(&reader, BLOCK_FILE, source->name);
    add_gap(&reader, source->text + (previous ? statement_end(previous->span, previous->next) : 0),
            source->text + (ends_file ? source->length : entry->span.start));
    if (!ends_file && entry->kind < STATEMENT_CHECK) add_statement(&reader, BLOCK_CODE, entry);
    previous = ends_file ? NULL : entry;
  }
  return reader.blocks;
}
