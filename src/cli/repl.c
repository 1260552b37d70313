#include "cli/repl.h"

#include "cli/editor.h"
#include "cli/supervisor.h"
#include <string.h>

static const char help[] =
    "Type a statement and end it with `;`. It may run over several lines. For example:\n"
    "  def twice f x = f (f x);\n"
    "  exists int n with |- twice (\\x. x * x) n => 81;\n"
    "  include \"prelude\";\n"
    "\n"
    ":load FILE   read a file's definitions, and answer its queries\n"
    ":next        show another witness of the last query\n"
    ":explain     show the last query's derivation\n"
    ":tables      show the table that each lambda took in it\n"
    ":reset       forget every definition, and the `lang`\n"
    ":help        show this\n"
    ":quit        leave; so does Ctrl-D\n"
    "\n"
    "Tab completes a name, and Ctrl-C stops a search.\n";

typedef struct {
  Settings settings;
  Output *output;
  MqProgram *program;
  size_t answered;
  size_t count; /* the --count that found the witness last shown */
} Session;

/* False if it was interrupted. */
static bool answer(Session *session, const Settings *settings, size_t from, size_t to) {
  GArray *tasks = g_array_new(FALSE, FALSE, sizeof(Task));
  for (size_t i = from; i < to; i++)
    g_array_append_vals(tasks, &(Task){session->program, i, "repl", i + 1}, 1);
  const bool finished = supervise(settings, tasks, session->output) == 0;
  if (!finished) puts("\nInterrupted.");
  g_array_free(tasks, TRUE);
  return finished;
}

/* Only the last statement's witnesses are remembered, for :next. */
static void after_load(Session *session, const MqError *error) {
  if (error) {
    fflush(stdout);
    fputs(error->report, stderr);
  }
  const size_t count = mq_statement_count(session->program);
  if (count == session->answered) return;
  const bool interrupted = !answer(session, &session->settings, session->answered, count - 1);
  g_hash_table_remove_all(session->output->shown);
  if (!interrupted) answer(session, &session->settings, count - 1, count);
  session->answered = count;
  session->count = session->settings.options.count;
}

static void ask_again(Session *session, const char *command) {
  if (session->answered == 0) {
    puts("There is no query yet.");
    return;
  }
  Output *output = session->output;
  Settings settings = session->settings;
  const bool next = strcmp(command, ":next") == 0;
  settings.style.explain |= strcmp(command, ":explain") == 0;
  settings.style.tables |= strcmp(command, ":tables") == 0;
  output->selection = next ? SHOW_NEW : SHOW_LATEST;
  output->showed_one = false;
  /* The search is the same each time, so the same count finds the latest witness again. */
  settings.options.count = next ? g_hash_table_size(output->shown) + 1 : session->count;
  const bool finished = answer(session, &settings, session->answered - 1, session->answered);
  if (output->showed_one) session->count = settings.options.count;
  if (next && finished && !output->showed_one && g_hash_table_size(output->shown))
    puts("No other witness was found within the bounds and the time limit.");
  output->selection = SHOW_ALL;
}

/* False to leave. */
static bool obey(Session *session, char *command) {
  g_strstrip(command);
  if (g_str_has_prefix(command, ":load ")) {
    after_load(session,
               mq_load_file(session->program, g_strstrip(g_strdelimit(command + 6, "\"", ' '))));
  } else if (!strcmp(command, ":next") || !strcmp(command, ":explain") ||
             !strcmp(command, ":tables")) {
    ask_again(session, command);
  } else if (!strcmp(command, ":reset")) {
    mq_program_free(session->program);
    session->program = mq_program_new();
    session->answered = 0;
  } else if (!strcmp(command, ":help")) {
    fputs(help, stdout);
  } else if (!strcmp(command, ":quit") || !strcmp(command, ":q")) {
    return false;
  } else {
    fail(strcmp(command, ":load") ? "unknown command %s; try :help" : "%s needs a file", command);
  }
  return session->program != NULL;
}

/* The line's last character that is neither a space nor in a comment, or NUL. */
static char last_sign(const char *line) {
  char last = '\0';
  for (bool quoted = false; *line && (quoted || *line != '#'); line++) {
    quoted ^= *line == '"';
    if (!g_ascii_isspace(*line)) last = *line;
  }
  return last;
}

/* A statement is read at its `;`, unless that is inside parentheses, or else at a blank line. */
static void submit(Session *session, Editor *editor, GString *pending, bool may_go_on) {
  const MqError *error = mq_load_text(session->program, "repl", pending->str, pending->len);
  if (error && error->unfinished && may_go_on) return;
  editor_remember(editor, g_strchomp(pending->str));
  g_string_truncate(pending, 0);
  after_load(session, error);
}

static void converse(Session *session, Editor *editor) {
  GString *pending = g_string_new(""), *line = g_string_new("");
  for (bool going = true; going && !session->output->broken; output_flush(session->output)) {
    const EditorEvent event = editor_read(editor, pending->len ? "... " : "mq> ", line);
    const char *start = line->str + strspn(line->str, " \t\r\n");
    going = event != EDITOR_END;
    if (event == EDITOR_INTERRUPTED) {
      g_string_truncate(pending, 0);
    } else if (*start == ':' && g_ascii_isalpha(start[1])) {
      if (pending->len) submit(session, editor, pending, false);
      editor_remember(editor, g_strchomp(line->str));
      going = obey(session, line->str);
    } else if (pending->len || last_sign(start)) {
      g_string_append_len(pending, line->str, (gssize)line->len);
      const bool blank = !*start && (!going || editor_is_interactive(editor));
      if (blank || last_sign(start) == ';') submit(session, editor, pending, !blank);
    }
  }
  g_string_free(pending, TRUE);
  g_string_free(line, TRUE);
}

void repl_run(const Settings *settings, Output *output) {
  Session session = {*settings, output, .program = mq_program_new()};
  session.settings.keep_witnesses = true;
  output->shown = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  Editor *editor = editor_new(&session.program);
  if (editor_is_interactive(editor))
    printf("Matryoshka %s. End a statement with `;`, or type :help.\n", mq_version());
  for (guint i = 0; session.program && i < settings->inputs->len; i++)
    after_load(&session, input_load(session.program, g_array_index(settings->inputs, Input, i)));
  if (session.program) converse(&session, editor);
  editor_free(editor);
  g_hash_table_destroy(output->shown);
  g_free(output->latest);
  mq_program_free(session.program);
  output->status = STATUS_FINE;
}
