/* Carries out messages, and keeps the exit status. */
#include "cli/output.h"

#include "cli/files.h"
#include "cli/saved_file.h"
#include "cli/signals.h"
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_DIRECTORY_MODE = 0777 };

static bool cannot(Output *output, const char *verb, const char *path) {
  fail("cannot %s %s: %s", verb, path, g_strerror(errno));
  output->failed_to_write = true;
  return false;
}

/* ---- Standard output ---- */

/* A reader that has left, as `head` does, has seen enough. After any other failure, the files that
 * were asked for are still worth making. */
static void note_stdout_failure(Output *output) {
  const Settings *settings = output->settings;
  const bool is_unread = errno == EPIPE || errno == EINTR;
  const bool saves_files = settings->html || settings->certificates || settings->smt;
  output->stdout_error = errno ? errno : EIO;
  output->broken = is_unread || !saves_files;
  if (!is_unread) cannot(output, "write", "standard output");
  if (output->stdout_error == EPIPE && saves_files)
    inform("standard output is a closed pipe, so the run stops, and its files may lack answers");
}

void output_flush(Output *output) {
  if (!output->stdout_error && (fflush(stdout) != 0 || ferror(stdout))) note_stdout_failure(output);
}

static void print(Output *output, const char *bytes, size_t length) {
  output_flush(output);
  if (!output->stdout_error && !write_all(STDOUT_FILENO, bytes, length))
    note_stdout_failure(output);
}

/* ---- Opening and closing ---- */

static bool make_directory(Output *output, const char *path) {
  return !path || g_mkdir_with_parents(path, NEW_DIRECTORY_MODE) == 0 ||
         cannot(output, "create the directory", path);
}

static bool is_an_input(const Settings *settings, const char *path) {
  struct stat target, source;
  if (stat(path, &target) != 0 || !S_ISREG(target.st_mode)) return false;
  for (guint i = 0; i < settings->inputs->len; i++) {
    const Input input = g_array_index(settings->inputs, Input, i);
    if (!input.is_text && stat(input.argument, &source) == 0 && source.st_dev == target.st_dev &&
        source.st_ino == target.st_ino)
      return true;
  }
  return false;
}

static bool open_page(Output *output, const char *path) {
  if (is_an_input(output->settings, path))
    fail("--html would overwrite %s, which is an input", path);
  else if (!page_may_replace(path))
    fail("--html takes the name of the page to write, and %s is not a page", path);
  else
    return page_open(&output->page, path) || cannot(output, "write", path);
  return false;
}

bool output_open(Output *output, const Settings *settings) {
  *output = (Output){.settings = settings};
  if (!make_directory(output, settings->certificates) || !make_directory(output, settings->smt) ||
      (settings->html && !open_page(output, settings->html)))
    return false;
  const char *start = mq_document_start(settings->format);
  print(output, start, strlen(start));
  return true;
}

/* A run that was cut short says nothing, as its count would pass for a mark. */
static void report_tally(const Output *output) {
  const Tally tally = output->tally;
  if (!tally.expectations || output->broken || signals_caught()) return;
  fprintf(stderr, "%zu of %zu expectations met", tally.met, tally.expectations);
  if (tally.unloaded)
    fprintf(stderr, ", not counting %zu input%s that did not load", tally.unloaded,
            tally.unloaded == 1 ? "" : "s");
  fputc('\n', stderr);
}

/* The page comes first, since standard output may be stuck. */
Status output_close(Output *output) {
  const char *path = output->settings->html, *end = mq_document_end(output->settings->format);
  if (path && !page_close(&output->page)) cannot(output, "write", path);
  print(output, end, strlen(end));
  report_tally(output);
  return output->failed_to_write ? STATUS_BAD_INPUT : output->status;
}

/* ---- Messages ---- */

static void carry_out(Output *output, Message message) {
  const Observer *observer = output->observer;
  if (observer && observer->take && observer->take(observer->context, message)) return;
  switch (message.kind) {
  case MESSAGE_NOTE:
    output->hiding = output->admit && !output->admit(output->context, message);
    break;
  case MESSAGE_OUTPUT:
    if (!output->hiding) print(output, message.bytes, message.length);
    break;
  case MESSAGE_HTML:
    if (!output->hiding) page_write(&output->page, message.bytes, message.length);
    break;
  case MESSAGE_ERROR:
    output_flush(output);
    write_all(STDERR_FILENO, message.bytes, message.length);
    break;
  case MESSAGE_UNWRITTEN:
    fprintf(stderr, "%.*s could not be written %s\n", (int)message.length, message.bytes,
            signals_caught() ? "before the interruption" : "within the limits of time and memory");
    output->failed_to_write = true;
    break;
  case MESSAGE_FILE: output->failed_to_write |= !saved_file_write(output->settings, message); break;
  case MESSAGE_STATUS:
    output->status = status_worse(output->status, (Status)message.bytes[0]);
    break;
  case MESSAGE_MET: output->tally.met++; break;
  case MESSAGE_PROGRESS:
  case MESSAGE_CHECKPOINT:
  case MESSAGE_DONE: break;
  }
}

void output_deliver(Output *output, const GString *stream) {
  Message message;
  for (size_t offset = 0; message_next(stream, &offset, &message);) carry_out(output, message);
}
