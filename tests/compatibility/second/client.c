/* A client of the second release. It uses all that the header beside it added to the first, whose
 * client covers the rest. It must print expected.txt whichever header it is built against. */
#include <matryoshka.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static MqProgram *load(const char *text) {
  MqProgram *program = mq_program_new();
  if (mq_load_text(program, "text", text, strlen(text))) abort();
  return program;
}

/* Frees the text. */
static int holds(char *text, const char *part) {
  const int found = text && strstr(text, part);
  free(text);
  return found;
}

static void print_answer(const MqAnswer *answer, void *context) {
  (void)context;
  printf("verdict %d last %d more %d", (int)mq_verdict(answer), mq_is_last(answer),
         (int)mq_more(answer));
  printf(" %s\n", mq_verdict(answer) == MQ_UNKNOWN ? mq_reason(answer) : "-");
}

static void print_formats(const MqAnswer *answer, void *context) {
  (void)context;
  const MqStyle plain = {false, false, false, false};
  printf("graph %d vals %d witness %d\n", holds(mq_render(answer, MQ_GRAPH, plain), "subgraph"),
         holds(mq_render(answer, MQ_VALS, plain), "val t = up(3);"),
         holds(mq_render(answer, MQ_WITNESS, plain), "val t = {(3, 4)};"));
  printf("brief %d %d %d\n", holds(mq_render_verdict(answer, MQ_TEXT), "yes"),
         holds(mq_render_verdict(answer, MQ_JSON), "\"incomplete\": true"),
         holds(mq_render_verdict(answer, MQ_HTML), ""));
}

static void count_pending(const MqProgress *progress, void *count) {
  const MqAnswer *pending = mq_pending_answer(progress);
  *(int *)count += pending && mq_verdict(pending) == MQ_YES;
}

static void print_constants(void) {
  printf("constants %d %d %d %d %d %d %d %d %d %d\n", MQ_OPEN, MQ_HORN, MQ_AUDIT, MQ_NOT_STARTED,
         MQ_MORE_UNKNOWN, MQ_MORE_EXIST, MQ_NO_MORE, MQ_NO_MORE_IN_BOUNDS, MQ_GRAPH, MQ_VALS);
  for (int encoding = MQ_AUTO; encoding <= MQ_AUDIT; encoding++)
    printf("%s%c", mq_encoding_name((MqEncoding)encoding), encoding < MQ_AUDIT ? ' ' : '\n');
}

static void try_warnings(void) {
  MqProgram *program = load("def a = 1 run a;");
  const MqError *warning = mq_warning(program, 0);
  printf("warning %s %zu %d\n", warning->file, warning->line, mq_warning(program, 1) == NULL);
  mq_program_free(program);
}

static void try_counting(void) {
  int pending = 0;
  const MqListener listener = {print_answer, count_pending, &pending};
  MqProgram *program = load("exists n in 1..2 with n > 0; exists n in 1..9 with n > 0");
  MqOptions options = mq_default_options();
  options.count = 3;
  for (size_t i = 0; i < 2; i++) mq_solve(program, i, &options, &listener);
  printf("pending %d\n", pending > 0);
  mq_give_up_after(program, 1, &options, 2, MQ_OUT_OF_MEMORY, NULL, &listener);
  mq_give_up(program, 1, &options, MQ_NOT_STARTED, NULL, &listener);
  mq_program_free(program);
}

static void try_encodings(void) {
  const MqListener listener = {print_answer, NULL, NULL};
  MqProgram *program = load("def rec down n = if n = 0 then 0 else down (n - 1);"
                            "exists table t with (t, 1) in t;"
                            "exists int n with |- down n => 1;"
                            "check |- down 2 => 0");
  MqOptions options = mq_default_options();
  options.timeout = 60;
  for (size_t i = 0; i < 3; i++) {
    options.encoding = (MqEncoding)(MQ_OPEN + i);
    mq_solve(program, i, &options, &listener);
  }
  mq_program_free(program);
}

static void try_rendering(void) {
  MqProgram *program = load("# One row.\nval up(n) = {n |-> n + 1};\nexists t with t = up(3)");
  const MqOptions options = mq_default_options();
  mq_solve(program, 0, &options, &(MqListener){print_formats, NULL, NULL});
  printf("passage %d %d\n", holds(mq_render_passage(program, 0, MQ_HTML), "One row."),
         holds(mq_render_passage(program, 2, MQ_HTML), ""));
  printf("document %d %s", strstr(mq_document_start(MQ_GRAPH), "digraph") != NULL,
         mq_document_end(MQ_GRAPH));
  mq_program_free(program);
}

int main(void) {
  print_constants();
  try_warnings();
  try_counting();
  try_encodings();
  try_rendering();
  return 0;
}
