#include "cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NEW_FILE_MODE = 0666, NEW_DIRECTORY_MODE = 0777 };

static bool cannot(Output *output, const char *verb, const char *path) {
  output->status = fail("cannot %s %s: %s", verb, path, g_strerror(errno));
  return false;
}

static bool make_directory(Output *output, const char *path) {
  return !path || g_mkdir_with_parents(path, NEW_DIRECTORY_MODE) == 0 ||
         cannot(output, "create the directory", path);
}

/* A device or a link is written through, not replaced. */
static bool open_page(Output *output, const char *path) {
  struct stat existing;
  if (lstat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
    output->page = fopen(path, "w");
  } else {
    output->page_draft = g_strconcat(path, ".XXXXXX", NULL);
    const int descriptor = g_mkstemp_full(output->page_draft, O_WRONLY, NEW_FILE_MODE);
    output->page = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  }
  if (!output->page) return cannot(output, "write", path);
  fputs(mq_document_start(MQ_HTML), output->page);
  return true;
}

bool output_open(Output *output, const Settings *settings) {
  *output = (Output){.settings = settings};
  if (!make_directory(output, settings->certificates) || !make_directory(output, settings->smt) ||
      (settings->html && !open_page(output, settings->html))) {
    g_free(output->page_draft);
    return false;
  }
  fputs(mq_document_start(settings->format), stdout);
  return true;
}

static void save_file(Output *output, Message message) {
  const size_t skipped = strlen(message.bytes) + 1;
  GError *error = NULL;
  if (g_file_set_contents_full(message.bytes, message.bytes + skipped,
                               (gssize)(message.length - skipped),
                               G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING,
                               NEW_FILE_MODE, &error))
    return;
  output->status = fail("%s", error->message);
  g_error_free(error);
}

/* Whether to show the answer that this witness starts. */
static bool admit(Output *output, Message witness) {
  char *text = g_strndup(witness.bytes, witness.length);
  const bool wanted = output->selection == SHOW_NEW
                          ? !output->showed_one && !g_hash_table_contains(output->shown, text)
                          : output->selection == SHOW_ALL || !g_hash_table_size(output->shown) ||
                                g_strcmp0(text, output->latest) == 0;
  if (wanted) {
    g_hash_table_add(output->shown, g_strdup(text));
    g_free(output->latest);
    output->latest = g_steal_pointer(&text);
    output->showed_one = true;
  }
  g_free(text);
  return wanted;
}

void output_deliver(Output *output, const GString *stream) {
  Message message;
  bool visible = true;
  for (size_t offset = 0; message_next(stream, &offset, &message);) {
    if (message.kind == MESSAGE_WITNESS)
      visible = output->admit ? output->admit(output->context, message) : admit(output, message);
    if (message.kind == MESSAGE_OUTPUT && visible) fwrite(message.bytes, 1, message.length, stdout);
    if (message.kind == MESSAGE_HTML && visible)
      fwrite(message.bytes, 1, message.length, output->page);
    if (message.kind == MESSAGE_FILE) save_file(output, message);
    if (message.kind == MESSAGE_STATUS)
      output->status = status_worse(output->status, (Status)message.bytes[0]);
    if (message.kind == MESSAGE_ERROR) {
      fflush(stdout);
      fwrite(message.bytes, 1, message.length, stderr);
    }
  }
}

void output_flush(Output *output) {
  if (output->broken || (fflush(stdout) == 0 && !ferror(stdout))) return;
  output->broken = true;
  if (errno != EPIPE) cannot(output, "write", "standard output");
}

static void close_page(Output *output) {
  const char *path = output->settings->html;
  fputs(mq_document_end(MQ_HTML), output->page);
  const bool failed = ferror(output->page);
  if (fclose(output->page) != 0 || failed ||
      (output->page_draft && rename(output->page_draft, path) != 0)) {
    cannot(output, "write", path);
    if (output->page_draft) unlink(output->page_draft);
  }
  g_free(output->page_draft);
}

Status output_close(Output *output) {
  fputs(mq_document_end(output->settings->format), stdout);
  output_flush(output);
  if (output->page) close_page(output);
  return output->status;
}
