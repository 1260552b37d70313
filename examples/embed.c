/* Embeds the solver and walks a witness. After `make install`:
 *
 *     cc embed.c $(pkg-config --cflags --libs matryoshka) -o embed
 */
#include <matryoshka.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Tables share their parts, so a walk with no memo must stop at some depth. */
static void print_value(const MqValue *value, int depth) {
  if (mq_value_kind(value) == MQ_INTEGER) {
    char *digits = mq_value_digits(value);
    fputs(digits, stdout);
    free(digits);
    return;
  }
  fputs(depth ? "{" : "{...", stdout);
  for (size_t i = 0; depth && i < mq_row_count(value); i++) {
    fputs(i ? ", (" : "(", stdout);
    print_value(mq_row_input(value, i), depth - 1);
    fputs(", ", stdout);
    print_value(mq_row_output(value, i), depth - 1);
    fputs(")", stdout);
  }
  fputs("}", stdout);
}

static void on_answer(const MqAnswer *answer, void *found) {
  *(bool *)found = mq_verdict(answer) == MQ_YES;
  for (size_t i = 0; i < mq_witness_count(answer); i++) {
    printf("%s = ", mq_witness_name(answer, i));
    print_value(mq_witness_value(answer, i), 4);
    putchar('\n');
  }
}

int main(void) {
  const char *text = "exists table t with |- \\f. f f => {(t, 1)}";
  MqProgram *program = mq_program_new();
  if (!program) return EXIT_FAILURE;
  const MqError *error = mq_load_text(program, "embedded", text, strlen(text));
  const MqOptions options = mq_default_options();
  bool found = false;
  if (error)
    fputs(error->report, stderr);
  else
    mq_solve(program, 0, &options, &(MqListener){on_answer, NULL, &found});
  mq_program_free(program);
  return found ? EXIT_SUCCESS : EXIT_FAILURE;
}
