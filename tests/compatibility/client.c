/* A client of the first release. It calls every function of released/matryoshka.h and touches every
 * field, and prints what it sees. It must print expected.txt whichever header it is built against.
 * Structures are initialised by position, as such a client may have done. */
#include <matryoshka.h>

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  char *certificate;
  size_t progress_reports;
} Seen;

static void print_value(const MqValue *value) {
  const MqValueKind kind = mq_value_kind(value);
  char *digits = mq_value_digits(value);
  printf("%d<%s", (int)kind, digits ? digits : "");
  free(digits);
  for (size_t i = 0; i < mq_row_count(value); i++) {
    print_value(mq_row_input(value, i));
    print_value(mq_row_output(value, i));
  }
  for (size_t i = 0; mq_value_part(value, i); i++) print_value(mq_value_part(value, i));
  printf(">");
}

static void print_formats(const MqAnswer *answer) {
  static const char *const marks[] = {"yes",     "\"lambdas\"",    "<section",    "digraph",
                                      "\\query", "\"format\": 1,", "(check-sat)", "val t = "};
  for (int format = MQ_TEXT; format <= MQ_WITNESS; format++) {
    char *text = mq_render(answer, (MqFormat)format, (MqStyle){true, true, false, false});
    printf(" %d%d", mq_has_format(answer, (MqFormat)format), text && strstr(text, marks[format]));
    free(text);
  }
  char *text = mq_render(answer, MQ_TEXT, (MqStyle){false, false, true, true});
  printf(" types %d colour %d\n", strstr(text, "valof(") != NULL, strchr(text, '\033') != NULL);
  free(text);
}

static void on_answer(const MqAnswer *answer, void *context) {
  Seen *seen = context;
  const MqVerdict verdict = mq_verdict(answer);
  printf("line %zu verdict %d expected %d", mq_line(answer), (int)verdict,
         mq_meets_expectation(answer));
  if (verdict == MQ_UNKNOWN) printf(" %s", mq_reason(answer));
  if (verdict == MQ_BOUNDED_NO) printf(" rows %ld", mq_bounds(answer).rows);
  for (size_t i = 0; i < mq_witness_count(answer); i++) {
    printf(" %s=", mq_witness_name(answer, i) ? mq_witness_name(answer, i) : "(separator)");
    print_value(mq_witness_value(answer, i));
  }
  printf("\n");
  if (seen->certificate) return;
  print_formats(answer);
  seen->certificate = mq_render(answer, MQ_CERTIFICATE, (MqStyle){0});
}

static void on_progress(const MqProgress *progress, void *context) {
  ((Seen *)context)->progress_reports += progress->encoding != MQ_AUTO && progress->seconds >= 0;
}

static MqProgram *load(const char *text) {
  MqProgram *program = mq_program_new();
  if (mq_load_text(program, "text", text, strlen(text))) abort();
  return program;
}

static void print_layouts(void) {
  printf("sizes %zu %zu %zu %zu %zu %zu\n", sizeof(MqError), sizeof(MqBounds), sizeof(MqOptions),
         sizeof(MqProgress), sizeof(MqListener), sizeof(MqStyle));
  /* A larger structure, returned by value, would run into the guard. */
  struct {
    MqOptions options;
    char guard[8];
  } box = {.guard = "intact"};
  box.options = mq_default_options();
  const MqOptions o = box.options;
  printf("defaults %ld %ld %ld %g %zu %zu %zu %d %d %d %d %d %s\n", o.bounds.rows, o.bounds.depth,
         o.bounds.width, o.timeout, o.memory, o.count, o.steps, (int)o.encoding, o.pool_only,
         o.keep_smt, o.trace, o.cancel != NULL, box.guard);
}

static void try_loading(void) {
  MqProgram *program = load("def one = 1; run one");
  const MqError *error = mq_load_text(program, "bad", "\nrun (1 +", 9);
  printf("error %s %zu %zu %d %d\n", error->file, error->line, error->column,
         strstr(error->report, error->message) != NULL, error->unfinished);
  printf("missing %d\n", mq_load_file(program, "no such file.mq") != NULL);
  printf("program %zu %s %d\n", mq_statement_count(program), mq_definition_name(program, 0),
         mq_definition_name(program, 1) == NULL);
  mq_program_free(program);
}

static void try_solving(const MqListener *listener) {
  MqOptions options = {
      {2, MQ_UNBOUNDED, MQ_UNBOUNDED}, 60, 512, 1, 100, MQ_AUTO, false, true, true, NULL};
  MqProgram *program =
      load("exists table t with |- \\f. f f => {(t, 1)} and size(t) = 1 and ({}, 1) in t;\n"
           "exists table t with size(t) = 3 expect yes;\n"
           "run 1 + 1;\n"
           "exists int n with n * n = 49 and n > 0");
  for (size_t i = 0; mq_solve(program, i, &options, listener); i++) continue;
  options.encoding = MQ_LITERAL;
  options.count = 2;
  mq_solve(program, 3, &options, listener);
  const MqProgress progress = {MQ_UNFOLD, {2, 8, MQ_UNBOUNDED}, true, {1, 8, MQ_UNBOUNDED}, 3, 0.5};
  for (int loss = MQ_OUT_OF_TIME; loss <= MQ_CRASHED; loss++)
    mq_give_up(program, 1, &options, (MqLoss)loss, &progress, listener);
  MqCancel *cancel = mq_cancel_new();
  options.cancel = cancel;
  mq_cancel_request(cancel);
  mq_solve(program, 0, &options, listener);
  mq_cancel_free(cancel);
  mq_program_free(program);
  program = load("lang refs; exists v with v = (1, @0)");
  options = mq_default_options();
  mq_solve(program, 0, &options, listener);
  mq_program_free(program);
}

static void try_verifying(const MqListener *listener, const char *certificate) {
  const MqOptions options = mq_default_options();
  mq_verify("whole", certificate, strlen(certificate), &options, listener);
  mq_verify("cut", certificate, strlen(certificate) / 2, &options, listener);
  printf("missing %d\n", !mq_verify_file("no such file.json", &options, listener));
}

int main(void) {
  Seen seen = {NULL, 0};
  const MqListener listener = {on_answer, on_progress, &seen};
  printf("version %d\n", strcmp(mq_version(), MQ_VERSION) >= 0);
  print_layouts();
  try_loading();
  try_solving(&listener);
  try_verifying(&listener, seen.certificate);
  printf("progress %d\n", seen.progress_reports > 0);
  printf("documents %d %d %d\n", strstr(mq_document_start(MQ_HTML), "<html") != NULL,
         strstr(mq_document_end(MQ_LATEX), "\\end{document}") != NULL,
         *mq_document_start(MQ_DOT) == '\0');
  free(seen.certificate);
  return 0;
}
