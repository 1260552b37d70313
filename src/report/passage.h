/* What a file says between two queries, as the blocks of a handout. */
#pragma once

#include "load/program.h"

typedef enum {
  BLOCK_FILE,      /* the name of the file that starts here */
  BLOCK_TITLE,     /* a comment like `# ==== Title ====` */
  BLOCK_HEADING,   /* a comment like `# ---- Heading ----` */
  BLOCK_PARAGRAPH, /* other comments, joined into one line */
  BLOCK_BULLETS,   /* a list of items that start with `-` or `*` */
  BLOCK_NUMBERS,   /* a list of items that start like `1.` or `1)` */
  BLOCK_ITEM,      /* an item of either kind of list, joined into one line */
  BLOCK_DISPLAY,   /* indented comments, line by line */
  BLOCK_CODE,      /* statements as they were written */
  BLOCK_INCLUDED,  /* the definitions that an `include` brought */
} BlockKind;

typedef struct Block Block;
typedef LIST(Block) Blocks;

struct Block {
  BlockKind kind;
  Texts lines;          /* a list has none */
  Blocks inner;         /* a list's items, or the lists inside an item */
  size_t first;         /* the number that a list starts at */
  const MqError *error; /* of code that is a broken statement, whose lines may be none */
};

/* The blocks before the index-th query, or after the last. */
Blocks passage_blocks(Arena *arena, const MqProgram *program, size_t index);

/* A statement as it was written, with any comment that follows on its last line. */
Texts statement_lines(Arena *arena, Span span, uint32_t next);

/* The same, but for its `expect`. */
Texts question_lines(Arena *arena, const Entry *entry);

/* In comments.c: appends the blocks that a run of comment lines makes. Each line is given without
 * its `#`, the one space after that, and any space at its end. */
void comments_read(Arena *arena, Texts lines, Blocks *blocks);

/* Defined in html.c and latex.c. */
void write_html_passage(Arena *arena, GString *out, Blocks blocks);
void write_latex_passage(Arena *arena, GString *out, Blocks blocks);
