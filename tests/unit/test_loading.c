/* Loads that keep going or are confined, as a client of the library sees them. */
#include "support/harness.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const MqError *load(MqProgram *program, const char *name, const char *text) {
  return mq_load_text(program, name, text, strlen(text));
}

static void assert_extent(MqExtent extent, const char *expected) {
  char *text = g_strdup_printf("%zu:%zu-%zu:%zu", extent.line, extent.column, extent.end_line,
                               extent.end_column);
  assert_string_equal(text, expected);
  g_free(text);
}

static void assert_rendered(char *text, const char *part) {
  if (!strstr(text, part)) fail_msg("%s lacks %s", text, part);
  free(text);
}

static void errors_have_places_and_extents(void **state) {
  MqProgram *program = mq_program_new();
  mq_program_set_keep_going(program, true);
  const MqError *first =
      load(program, "a", "run λx. x; check\n  1 = oops expect no;\ncheck 1 =\n 1 expect yes;");
  assert_ptr_equal(first, mq_error(program, 0));
  assert_extent(mq_error_extent(first), "2:7-2:11");
  assert_extent(mq_error_statement_extent(first), "1:12-2:21");
  assert_int_equal(mq_error_place(first), 1);
  assert_int_equal(mq_error_expectations(first), 1);
  assert_extent(mq_statement_extent(program, 0), "1:1-1:10");
  assert_extent(mq_statement_extent(program, 1), "3:1-4:14");
  assert_extent(mq_statement_extent(program, 2), "0:0-0:0");
  assert_true(!mq_statement_expects(program, 0) && mq_statement_expects(program, 1));
  assert_rendered(mq_render_error(first, MQ_TEXT), "a:2:7: error: unbound name `oops`");
  assert_rendered(mq_render_error(first, MQ_HTML), "unbound name `oops`");
  assert_rendered(mq_render_passage(program, 1, MQ_JSON), "\"column\"");
  assert_null(mq_render_question(program, 3, MQ_HTML));

  assert_null(load(program, "b", "def a = 1 def b = 2;"));
  assert_extent(mq_error_statement_extent(mq_warning(program, 0)), "1:1-1:20");
  const MqError *second = load(program, "c", "include \"\"; def c = 1;");
  assert_ptr_equal(second, mq_error(program, 1));
  assert_string_equal(mq_definition_name(program, 1), "c");

  mq_program_set_keep_going(program, false);
  assert_string_equal(load(program, "d", "run 1; run a;")->file, "d");
  assert_null(load(program, "e", "run c;"));
  assert_null(mq_error(program, 2));
  assert_string_equal(first->file, "a");
  assert_int_equal(mq_statement_count(program), 3);
  mq_program_free(program);
}

static void cancel_at_once(void *cancel) { mq_cancel_request(cancel); }

static void a_cancelled_load_does_not_keep_going(void **state) {
  MqProgram *program = mq_program_new();
  MqCancel *cancel = mq_cancel_new();
  mq_program_set_keep_going(program, true);
  mq_program_set_timeout(program, 10, cancel);
  mq_program_set_pause(program, cancel_at_once, cancel);
  assert_string_equal(load(program, "a", "run (; run 1;")->message,
                      "cancelled, so nothing was loaded");
  assert_null(mq_error(program, 1));
  assert_int_equal(mq_statement_count(program), 0);
  assert_rendered(mq_render_passage(program, 0, MQ_HTML), "cancelled");
  mq_program_free(program);
  mq_cancel_free(cancel);
}

/* ---- Confinement ---- */

static const char *const folders[] = {"in", "in/sub"};
static const char *const files[][2] = {{"secret.mq", "def secret = 1;"},
                                       {"in/a.mq", "def a = 1;"},
                                       {"in/bad.mq", "\ndef a = (;"},
                                       {"in/self.mq", "include \"sub/../self.mq\";"},
                                       {"in/sub/b.mq", "include \"../a.mq\";"}};
static const char *const links[][2] = {{"in/near", "sub/../a.mq"},
                                       {"in/down", "sub"},
                                       {"in/out", "../secret.mq"},
                                       {"in/gone", "../nothing.mq"},
                                       {"in/up", ".."},
                                       {"in/root", "/"},
                                       {"in/loop", "loop"},
                                       {"in/church", "../secret.mq"}};

static int make_files(void **state) {
  *state = g_dir_make_tmp(NULL, NULL);
  bool made = *state && chdir(*state) == 0;
  for (size_t i = 0; made && i < G_N_ELEMENTS(folders); i++) made = mkdir(folders[i], S_IRWXU) == 0;
  for (size_t i = 0; made && i < G_N_ELEMENTS(files); i++)
    made = g_file_set_contents(files[i][0], files[i][1], -1, NULL);
  for (size_t i = 0; made && i < G_N_ELEMENTS(links); i++)
    made = symlink(links[i][1], links[i][0]) == 0;
  return made ? mkfifo("in/fifo", S_IRWXU) : -1;
}

static int remove_files(void **state) {
  int failures = remove("in/fifo");
  for (size_t i = 0; i < G_N_ELEMENTS(files); i++) failures |= remove(files[i][0]);
  for (size_t i = 0; i < G_N_ELEMENTS(links); i++) failures |= remove(links[i][0]);
  for (size_t i = G_N_ELEMENTS(folders); i-- > 0;) failures |= remove(folders[i]);
  failures |= remove(*state);
  g_free(*state);
  return failures;
}

/* `ending` is that of the error's message, or "" if there is to be no error. */
static void assert_include(const char *directory, const char *from, const char *path,
                           const char *ending) {
  MqProgram *program = mq_program_new();
  assert_true(mq_program_confine(program, directory));
  char *text = g_strdup_printf("include \"%s\";", path);
  const MqError *error = load(program, from, text);
  if (error ? !*ending || !g_str_has_suffix(error->message, ending) : *ending)
    fail_msg("%s: %s", path, error ? error->message : "was included");
  assert_true(!mq_definition_name(program, 0) ||
              strcmp(mq_definition_name(program, 0), "secret") != 0);
  g_free(text);
  mq_program_free(program);
}

static void includes_stay_inside(void **state) {
  const char *const inside[] = {"a.mq", "./sub//b.mq", "sub/../a.mq", "down/b.mq",
                                "near", "prelude",     "church"};
  for (size_t i = 0; i < G_N_ELEMENTS(inside); i++) assert_include("in", "text", inside[i], "");
  assert_include("in", "sub/text", "b.mq", "");
  char *absolute = g_build_filename(*state, "secret.mq", NULL);
  const char *const outside[] = {"../secret.mq", "../nothing.mq", "sub/../../secret.mq",
                                 "../in/a.mq",   "out",           "gone",
                                 "up/secret.mq", "up/in/a.mq",    "down/../../secret.mq",
                                 "root/nothing", "/nothing",      absolute};
  for (size_t i = 0; i < G_N_ELEMENTS(outside); i++)
    assert_include("in", "text", outside[i], ": it is outside the directory that may be read");
  assert_include("in", "../text", "secret.mq", "outside the directory that may be read");
  g_free(absolute);
  const char *const irregular[] = {"fifo", "sub", "sub/", ".", ""};
  for (size_t i = 0; i < G_N_ELEMENTS(irregular); i++)
    assert_include("in", "text", irregular[i], ": it is not a regular file");
  assert_include("in", "text", "fifo/a.mq", g_strerror(ENOTDIR));
  assert_include("in", "text", "loop", g_strerror(ELOOP));
  assert_include("in", "text", "-", g_strerror(ENOENT));
  assert_include("in", "text", "self.mq", "includes itself");
  assert_include(NULL, "text", "secret.mq", "only the built-in files may be read here");
  assert_include(NULL, "text", "church", "");

  MqProgram *program = mq_program_new();
  assert_false(mq_program_confine(program, "nowhere"));
  assert_non_null(mq_load_file(program, "secret.mq"));
  assert_true(mq_program_confine(program, "in"));
  assert_null(mq_load_file(program, "sub/b.mq"));
  const MqError *error = load(program, "text", "run 1; include \"bad.mq\";");
  assert_string_equal(error->file, "bad.mq");
  assert_extent(mq_error_extent(error), "2:10-2:11");
  assert_extent(mq_error_statement_extent(error), "1:8-1:24");
  mq_program_free(program);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(errors_have_places_and_extents),
      cmocka_unit_test(a_cancelled_load_does_not_keep_going),
      cmocka_unit_test_setup_teardown(includes_stay_inside, make_files, remove_files)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
