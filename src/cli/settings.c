/* Reads the command line into Settings, and prints help and complaints. */
#include "cli/settings.h"

#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char help[] =
    "Usage: matryoshka [OPTION]... FILE...     answer the queries; - is standard input\n"
    "       matryoshka [OPTION]... -e TEXT\n"
    "       matryoshka verify CERTIFICATE...   re-check saved witnesses, without solving\n"
    "       matryoshka repl [FILE]...          ask at a prompt\n"
    "       matryoshka serve [DIR]             ask in a browser; DIR has files to offer\n"
    "\n"
    "Finds and checks the finite tables that a lambda term denotes. For example:\n"
    "  matryoshka -e 'exists table t with |- \\f. f f => {(t, 1)}'\n"
    "\n"
    "Everyday options:\n"
    "  --timeout SECONDS     for each query (default 10)\n"
    "  --rows N, --depth N   bounds, where a query gives none\n"
    "  --count N             up to N distinct witnesses a query\n"
    "  --tables              add the table that each lambda took\n"
    "  --explain             add the derivation\n"
    "  --trace               add the small steps of each `run`\n"
    "  --view tables|types   show values as tables (default) or intersection types\n"
    "  --html FILE           also write one page for the whole run\n"
    "  --keep-going          report a statement's error, and answer the others\n"
    "  --check               report every error and warning, and answer nothing\n"
    "  --help, --version\n"
    "\n"
    "Other formats and files:\n"
    "  --json                JSON Lines, one object an answer\n"
    "  --latex               the tables and derivations as a LaTeX document\n"
    "  --questions           with --html or --latex: no answers, and no `expect`\n"
    "  --dot, --graph        Graphviz: a picture for each answer, or one for the run\n"
    "  --coq                 a Coq file with a theorem for each checked answer\n"
    "  --certificates DIR    a file for each checked answer, for `matryoshka verify`\n"
    "  --emit-smt DIR        the SMT-LIB formula behind each verdict\n"
    "\n"
    "Advanced options:\n"
    "  --jobs N              answer in N worker processes, keeping the order\n"
    "  --shard K/N           answer only every Nth query, from the Kth\n"
    "  --memory MIB          for each query (default 2048)\n"
    "  --steps N             for each `run` (default 10000000)\n"
    "  --audit               run every method that applies; a disagreement is a fault\n"
    "  --encoding NAME       auto (default), unfold, construct, open, horn or literal\n"
    "  --width N             rows in a lambda's table, for the literal encoding\n"
    "  --pool-only           let Z3 choose even a table that a term produces\n"
    "\n"
    "Options of serve, which also obeys --timeout, --memory and --jobs:\n"
    "  --port N              8707 by default; 0 picks a free one\n"
    "  --listen ADDRESS      127.0.0.1 by default\n"
    "  --origin URL          where browsers find it, if behind a proxy\n"
    "  --request-timeout S   seconds for a whole request (default 120)\n"
    "  --queue N             the most requests in hand at once (default 100)\n"
    "\n"
    "Exit status, the first that applies: 2 bad usage or input; 4 internal fault; 1 an `expect`\n"
    "not met or a certificate rejected; 3 an unknown verdict; else 0.\n";

enum { MOST_JOBS = 256, MOST_PORT = 65535, OPTION_COUNT = 32 };
enum { DEFAULT_PORT = 8707, DEFAULT_QUEUE = 100, DEFAULT_REQUEST_SECONDS = 120 };
enum { CODE_OF_VERSION = 256, CODE_OF_OPTIONS }; /* for getopt, past every short option */

Status status_worse(Status a, Status b) {
  static const int severity[] = {
      [STATUS_UNKNOWN] = 1, [STATUS_UNMET] = 2, [STATUS_FAULT] = 3, [STATUS_BAD_INPUT] = 4};
  return severity[a] >= severity[b] ? a : b;
}

G_GNUC_PRINTF(2, 0) static void say(const char *kind, const char *format, va_list arguments) {
  char *message = g_strdup_vprintf(format, arguments);
  fflush(stdout);
  fprintf(stderr, "matryoshka: %s: %s\n", kind, message);
  g_free(message);
}

Status fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say("error", format, arguments);
  va_end(arguments);
  return STATUS_BAD_INPUT;
}

void inform(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  say("note", format, arguments);
  va_end(arguments);
}

const char *input_name(Input input) {
  if (input.is_text) return "<command line>";
  return strcmp(input.argument, "-") == 0 ? "<stdin>" : input.argument;
}

const MqError *input_load(MqProgram *program, Input input) {
  if (input.is_text)
    return mq_load_text(program, input_name(input), input.argument, strlen(input.argument));
  return mq_load_file(program, input.argument);
}

/* Each reader returns NULL, or what the option needs instead of the text given. */

static const char *read_size(const char *text, size_t least, size_t most, size_t *size) {
  guint64 number = 0;
  if (!g_ascii_string_to_unsigned(text, 10, least, most, &number, NULL))
    return most == MOST_JOBS   ? "a whole number from 1 to 256"
           : most == MOST_PORT ? "a whole number from 0 to 65535"
           : least             ? "a whole number from 1 to 2147483647"
                               : "a whole number from 0 to 2147483647";
  *size = number;
  return NULL;
}

static const char *read_bound(const char *text, long *bound) {
  size_t size = 0;
  const char *needed = read_size(text, 0, INT_MAX, &size);
  *bound = (long)size;
  return needed;
}

static const char *read_seconds(const char *text, double *seconds) {
  char *end = NULL;
  *seconds = g_ascii_strtod(text, &end);
  return *end || !isfinite(*seconds) || *seconds <= 0 ? "a positive number of seconds" : NULL;
}

static const char *read_listen(const char *text, Settings *settings) {
  settings->serve.listen = text;
  return *text ? NULL : "an address";
}

/* Browsers send an origin in just this form. */
static const char *read_origin(const char *text, Settings *settings) {
  settings->serve.origin = text;
  return g_regex_match_simple("^(?!http:.*:80$|https:.*:443$)https?://[^/?#@ ]+$", text, 0, 0)
             ? NULL
             : "a scheme and a host, such as https://example.org, with no path or default port";
}

static const char *read_shard(const char *text, Settings *settings) {
  char **parts = g_strsplit(text, "/", 2);
  const bool valid = g_strv_length(parts) == 2 &&
                     !read_size(parts[1], 1, INT_MAX, &settings->shards) &&
                     !read_size(parts[0], 1, settings->shards, &settings->shard);
  g_strfreev(parts);
  return valid ? NULL : "K/N, with K from 1 to N";
}

static const char *read_encoding(const char *text, Settings *settings) {
  for (MqEncoding named = MQ_AUTO; mq_encoding_name(named); named++) {
    if (named == MQ_AUDIT || strcmp(text, mq_encoding_name(named)) != 0) continue;
    if (settings->options.encoding != MQ_AUDIT) settings->options.encoding = named;
    return NULL;
  }
  return "auto, unfold, construct, open, horn or literal";
}

static const char *set_format(Settings *settings, MqFormat format) {
  const bool clashes = settings->format != MQ_TEXT && settings->format != format;
  settings->format = format;
  return clashes ? "to be the only one of --json, --dot, --graph, --latex and --coq" : NULL;
}

static const char *read_view(const char *text, Settings *settings) {
  settings->style.types = strcmp(text, "types") == 0;
  return settings->style.types || strcmp(text, "tables") == 0 ? NULL : "tables or types";
}

/* A long option. The one field that is set, beside its name and use, says what it does. */
typedef struct {
  const char *name;
  long *bound; /* these five take a value */
  double *seconds;
  size_t *size, least, most;
  const char **path;
  const char *(*read)(const char *text, Settings *settings);
  bool *flag; /* and these do not */
  MqFormat format;
  MqEncoding encoding;
  enum { USE_ANYWHERE, USE_NOT_SERVING, USE_SERVING } use;
} Option;

static Option option_at(Settings *settings, size_t index) {
  MqOptions *options = &settings->options;
  ServeSettings *serve = &settings->serve;
  const Option all[] = {{"rows", .bound = &options->bounds.rows},
                        {"depth", .bound = &options->bounds.depth},
                        {"width", .bound = &options->bounds.width},
                        {"timeout", .seconds = &options->timeout},
                        {"memory", .size = &options->memory, 1, INT_MAX},
                        {"steps", .size = &options->steps, 0, INT_MAX},
                        {"count", .size = &options->count, 1, INT_MAX},
                        {"encoding", .read = read_encoding},
                        {"audit", .encoding = MQ_AUDIT},
                        {"pool-only", .flag = &options->pool_only},
                        {"jobs", .size = &settings->jobs, 1, MOST_JOBS},
                        {"shard", .read = read_shard, .use = USE_NOT_SERVING},
                        {"tables", .flag = &settings->style.tables},
                        {"explain", .flag = &settings->style.explain},
                        {"trace", .flag = &options->trace},
                        {"view", .read = read_view},
                        {"keep-going", .flag = &settings->keep_going},
                        {"check", .flag = &settings->check, .use = USE_NOT_SERVING},
                        {"questions", .flag = &settings->questions, .use = USE_NOT_SERVING},
                        {"json", .format = MQ_JSON},
                        {"dot", .format = MQ_DOT, .use = USE_NOT_SERVING},
                        {"graph", .format = MQ_GRAPH, .use = USE_NOT_SERVING},
                        {"latex", .format = MQ_LATEX, .use = USE_NOT_SERVING},
                        {"coq", .format = MQ_COQ, .use = USE_NOT_SERVING},
                        {"html", .path = &settings->html, .use = USE_NOT_SERVING},
                        {"certificates", .path = &settings->certificates, .use = USE_NOT_SERVING},
                        {"emit-smt", .path = &settings->smt, .use = USE_NOT_SERVING},
                        {"port", .size = &serve->port, 0, MOST_PORT, .use = USE_SERVING},
                        {"listen", .read = read_listen, .use = USE_SERVING},
                        {"origin", .read = read_origin, .use = USE_SERVING},
                        {"request-timeout", .seconds = &serve->request_timeout, .use = USE_SERVING},
                        {"queue", .size = &serve->queue, 1, MOST_JOBS, .use = USE_SERVING}};
  _Static_assert(G_N_ELEMENTS(all) == OPTION_COUNT, "each option is counted");
  return all[index];
}

static const char *apply_option(Settings *settings, Option option, const char *value) {
  if (option.bound) return read_bound(value, option.bound);
  if (option.seconds) return read_seconds(value, option.seconds);
  if (option.size) return read_size(value, option.least, option.most, option.size);
  if (option.read) return option.read(value, settings);
  if (option.format != MQ_TEXT) return set_format(settings, option.format);
  if (option.encoding != MQ_AUTO) settings->options.encoding = option.encoding;
  if (option.flag) *option.flag = true;
  if (option.path) *option.path = value;
  return value && !*value ? "a path" : NULL;
}

const char *settings_apply(Settings *settings, const char *name, const char *value) {
  for (size_t i = 0; i < OPTION_COUNT; i++)
    if (strcmp(option_at(settings, i).name, name) == 0)
      return apply_option(settings, option_at(settings, i), value);
  return "to be an option";
}

static void add_input(Settings *settings, const char *argument, bool is_text) {
  const bool may_be_command =
      !is_text && settings->command == COMMAND_SOLVE && settings->inputs->len == 0;
  if (may_be_command && strcmp(argument, "verify") == 0)
    settings->command = COMMAND_VERIFY;
  else if (may_be_command && strcmp(argument, "repl") == 0)
    settings->command = COMMAND_REPL;
  else if (may_be_command && strcmp(argument, "serve") == 0)
    settings->command = COMMAND_SERVE;
  else
    g_array_append_vals(settings->inputs, &(Input){argument, is_text}, 1);
}

static bool wants_colour(void) {
  const char *refusal = getenv("NO_COLOR");
  return isatty(STDOUT_FILENO) && !(refusal && *refusal) && g_strcmp0(getenv("TERM"), "dumb") != 0;
}

/* Scripts may read the first line, so that line has only Matryoshka's version. */
static int print_versions(void) {
  const MqZ3Version z3 = mq_z3_version();
  return printf("matryoshka %s\nZ3 %u.%u.%u\n", mq_version(), z3.major, z3.minor, z3.patch);
}

/* NULL, or why --keep-going, --check or --questions does not go with the rest. */
static const char *marking_conflict(const Settings *settings) {
  const MqFormat format = settings->format;
  const bool saves_answers = settings->certificates || settings->smt;
  if ((settings->command == COMMAND_VERIFY || settings->command == COMMAND_REPL) &&
      (settings->keep_going || settings->check || settings->questions))
    return "--keep-going, --check and --questions do not work with verify or repl";
  if (settings->check && (settings->questions || settings->html || saves_answers ||
                          (format != MQ_TEXT && format != MQ_JSON)))
    return "--check answers nothing, so --json is its only other output";
  const bool is_handout = format == MQ_LATEX || (format == MQ_TEXT && settings->html);
  if (settings->questions && (!is_handout || saves_answers))
    return "--questions needs --html or --latex, and no other output";
  return NULL;
}

static Status settle_serve(Settings *settings) {
  const GArray *inputs = settings->inputs;
  if (inputs->len > 1 || (inputs->len && g_array_index(inputs, Input, 0).is_text))
    return fail("serve takes at most one folder, and no other input");
  ServeSettings *serve = &settings->serve;
  serve->folder = inputs->len ? g_array_index(inputs, Input, 0).argument : NULL;
  /* A second worker keeps one slow statement from stalling everybody. */
  if (!settings->jobs) settings->jobs = CLAMP(g_get_num_processors(), 2, MOST_JOBS);
  if (serve->request_timeout == 0)
    serve->request_timeout = MAX(DEFAULT_REQUEST_SECONDS, 2 * settings->options.timeout);
  return STATUS_FINE;
}

static Status read_arguments(Settings *settings, int argc, char **argv) {
  const char *latest_of_use[USE_SERVING + 1] = {0};
  struct option known[OPTION_COUNT + 3] = {[OPTION_COUNT] = {"help", no_argument, NULL, 'h'},
                                           {"version", no_argument, NULL, CODE_OF_VERSION}};
  for (int i = 0; i < OPTION_COUNT; i++) {
    const Option option = option_at(settings, (size_t)i);
    const bool takes_value =
        option.bound || option.seconds || option.size || option.path || option.read;
    known[i] = (struct option){option.name, takes_value, NULL, CODE_OF_OPTIONS + i};
  }
  for (int code, index = 0; (code = getopt_long(argc, argv, "-:e:h", known, &index)) != -1;) {
    if (code == 'h' || code == CODE_OF_VERSION) {
      settings->command = COMMAND_NONE;
      code == 'h' ? fputs(help, stdout) : print_versions();
      if (fflush(stdout) == 0 && !ferror(stdout)) return STATUS_FINE;
      return errno == EPIPE ? STATUS_FINE
                            : fail("cannot write standard output: %s", g_strerror(errno));
    }
    if (code == ':') return fail("%s needs a value", argv[optind - 1]);
    if (code == '?' && optopt > 0 && optopt < CODE_OF_VERSION)
      return fail("unknown option -%c; try --help", optopt);
    if (code == '?') return fail("unknown option %s; try --help", argv[optind - 1]);
    if (code == 1 || code == 'e') {
      add_input(settings, optarg, code == 'e');
      continue;
    }
    const Option option = option_at(settings, (size_t)index);
    const char *needed = apply_option(settings, option, optarg);
    latest_of_use[option.use] = option.name;
    if (needed && optarg)
      return fail("--%s needs %s, not \"%s\"", known[index].name, needed, optarg);
    if (needed) return fail("--%s needs %s", known[index].name, needed);
  }
  while (optind < argc) add_input(settings, argv[optind++], false);
  const bool serves = settings->command == COMMAND_SERVE;
  const char *misused = latest_of_use[serves ? USE_NOT_SERVING : USE_SERVING];
  if (misused) return fail("--%s %s with serve", misused, serves ? "does not work" : "works only");
  if (serves) return settle_serve(settings);
  if (!settings->jobs) settings->jobs = 1;
  if (settings->command == COMMAND_REPL && settings->format == MQ_COQ)
    return fail("--coq does not work at the prompt; give it a file");
  if (marking_conflict(settings)) return fail("%s", marking_conflict(settings));
  if (settings->inputs->len || settings->command == COMMAND_REPL) return STATUS_FINE;
  return fail(settings->command == COMMAND_VERIFY ? "verify needs a certificate"
                                                  : "give a file, or a query with -e; try --help");
}

Status settings_parse(Settings *settings, int argc, char **argv) {
  *settings =
      (Settings){COMMAND_SOLVE,
                 g_array_new(FALSE, FALSE, sizeof(Input)),
                 mq_default_options(),
                 MQ_TEXT,
                 .style = {.colour = wants_colour()},
                 .shard = 1,
                 .shards = 1,
                 .serve = {.listen = "127.0.0.1", .port = DEFAULT_PORT, .queue = DEFAULT_QUEUE}};
  const Status status = read_arguments(settings, argc, argv);
  settings->options.keep_smt = settings->smt != NULL;
  settings->keep_going |= settings->check;
  if (status != STATUS_FINE) settings->command = COMMAND_NONE;
  return status;
}
